/* The executive's end of streams. A turn costs nothing for a stream that is idle. */
#ifndef TAC_LINK_STREAM_LISTENER_H
#define TAC_LINK_STREAM_LISTENER_H

#include "link/listener.h"
#include "link/stream/ticket.h"
#include "link/terms.h"

/* Listens on the host of `address`, at the terms' stream port. `*listener` is to be closed even on
 * failure, which is ConnectionFailed or SystemError. */
tactus_status tac_stream_listener_new(const tac_listener_host *host, const tac_address *address,
                                      const tac_terms *terms, tac_listener **listener,
                                      tac_error *error);

/* Fills in all but `first_port`. The ticket holds until it is withdrawn, which does nothing to a
 * stream that has been dialled with it. Unless it has been withdrawn, `moved` is called just before
 * the host hears of the stream, at its first batch. */
tac_stream_offer tac_stream_make_offer(tac_listener *listener, const tac_stream_request *request,
                                       tac_watch moved);
void tac_stream_withdraw(tac_listener *listener, const uint8_t id[8]);

#endif
