/* The executive's state machine: batches of frames go in, and batches come out. It reads no clock,
 * socket or random source.
 *
 * A connection is a carrier. A session is one numbered and credited sequence of frames, and a
 * connection may carry many. A member is a federate's place in a federation, which a session
 * speaks for and the federation owns. */
#ifndef TAC_FEDEX_CORE_FEDEX_H
#define TAC_FEDEX_CORE_FEDEX_H

#include "base/limit_table.h"
#include "base/log.h"

typedef struct tac_fedex tac_fedex;
typedef struct tac_session tac_session;

/* Carries a session's batch, which is valid only during the call. If `last` is set, the session has
 * broken the protocol, and is freed. */
typedef void tac_fedex_output(void *destination, tactus_bytes batch, bool last);

/* Carries the same batch, which is one large message, to each of the destinations. */
typedef void tac_fedex_share(void *const *destinations, size_t count, tactus_bytes batch);

/* From now on a message of `least` bytes or more goes that way, and enters no outbox. */
void tac_fedex_share_large(tac_fedex *fedex, tac_fedex_share *share, size_t least);

/* Gives nanoseconds from any origin. Only real time asks. */
typedef int64_t tac_fedex_clock(void);
void tac_fedex_set_clock(tac_fedex *fedex, tac_fedex_clock *clock);

void tac_fedex_free(tac_fedex *fedex);

/* In place of the defaults, for connections that open from now on. They must be complete. */
void tac_fedex_set_limits(tac_fedex *fedex, const tactus_limits *limits);

/* A terms frame, to follow each welcome. It is copied. */
void tac_fedex_set_terms(tac_fedex *fedex, tactus_bytes frame);

/* A new connection, and its first session, whose output is given `destination`. */
tac_session *tac_fedex_open(tac_fedex *fedex, void *destination, tactus_link_kind link);
void tac_fedex_receive(tac_session *session, tactus_bytes batch);

/* The session's connection has ended. Every session on it is freed, and their federates are lost.
 * If the link gives a `fault`, it is logged and passed to the output as this one's closing words.
 */
void tac_fedex_close(tac_session *session, const char *fault);

/* Ends a turn: finds the new bounds and credits, and outputs at most one batch per session. */
void tac_fedex_settle(tac_fedex *fedex);

#endif
