/* The executive's end of ZeroMQ links. */
#ifndef TAC_LINK_TCP_LISTENER_H
#define TAC_LINK_TCP_LISTENER_H

#include "link/listener.h"
#include "link/terms.h"

/* Listens, and sets the address's port if it was zero. Fails with ConnectionFailed or SystemError.
 * The caller closes the listener, on failure too. `streams` makes the offers that federates ask
 * for. */
tactus_status tac_tcp_listener_new(const tac_listener_host *host, tac_address *address,
                                   const tac_terms *terms, tac_listener *streams,
                                   tac_listener **listener, tac_error *error);

#endif
