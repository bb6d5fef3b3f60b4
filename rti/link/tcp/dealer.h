/* The federate's end of the TCP link: a ZeroMQ DEALER. */
#ifndef TAC_LINK_DEALER_H
#define TAC_LINK_DEALER_H

#include "link/address.h"
#include "link/keys.h"
#include "link/link.h"

/* Tries until the deadline, since the executive may start later. Fails with TimedOut,
 * Unauthorized or SystemError. */
tactus_status tac_dealer_connect(const tac_address *address, const tac_keys *keys, int64_t deadline,
                                 tac_link **link, tac_error *error);

#endif
