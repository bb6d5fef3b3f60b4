/* The executive's end of a relay's connection, which carries a session in each of its slots.
 *
 * Each of them has its own counts, credit and limits, as if it had a connection to itself. Only its
 * output is packed: bytes that several are to get cross once, behind the set of their slots. The
 * relay holds a session's bytes until they are released, so its federate gets the batches that it
 * would get with no relay. The relay's own session, which is the oldest, has no slot. */
#ifndef TAC_FEDEX_CORE_RELAYED_H
#define TAC_FEDEX_CORE_RELAYED_H

#include "core/executive.h"

void tac_on_relay(tac_session *session, const tac_relay_frame *frame);

/* The rest is for sessions that have a `relay`. */

/* A batch from the relay itself. */
void tac_relayed_receive(tac_session *own, tactus_bytes batch);

/* Takes the outbox, and leaves it as it is. The second also has the relay pass on all it holds. */
void tac_relayed_hold(const tac_session *session);
void tac_relayed_output(const tac_session *session, bool last);

/* The session is to get the frame that the next end is given. */
void tac_relayed_choose(const tac_session *session);
void tac_relays_end_fan_out(tac_fedex *fedex, tactus_bytes frame);

/* Ends a turn: outputs a batch to each relay that has something to pass on. */
void tac_relays_flush(tac_fedex *fedex);

/* Before the session is freed. The relay's own takes the others with it. */
void tac_relayed_close(tac_session *session);

#endif
