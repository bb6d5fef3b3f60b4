/* The executive's state machine: batches of frames go in, and batches come out. It reads no clock,
 * socket or random source. */
#ifndef TAC_FEDEX_FEDEX_H
#define TAC_FEDEX_FEDEX_H

#include "base/limit_table.h"
#include "base/log.h"

#include <tactus/observation.h>

typedef struct tac_fedex tac_fedex;
typedef struct tac_session tac_session; /* one connection */

/* Carries a batch, which is valid only during the call, to a connection. If `last` is set, the
 * connection has broken the protocol; close it once the batch has left. Its session is freed. */
typedef void tac_fedex_output(void *connection, tactus_bytes batch, bool last);

/* `local_socket` is offered to federates for the shared-memory link; it may be empty. */
tac_fedex *tac_fedex_new(const char *local_socket, tac_log log, tac_fedex_output *output);
void tac_fedex_free(tac_fedex *fedex);

/* Lends it a model store (store.h), which must outlive it. With none, those calls are refused. */
struct tac_store;
void tac_fedex_set_store(tac_fedex *fedex, struct tac_store *store);

/* The same for a place to keep saves (save_storage.h). */
struct tac_save_storage;
void tac_fedex_set_save_storage(tac_fedex *fedex, struct tac_save_storage *storage);

/* In place of the defaults, for connections that open from now on. They must be complete. */
void tac_fedex_set_limits(tac_fedex *fedex, const tactus_limits *limits);

/* A terms frame, to follow each welcome. It is copied. */
void tac_fedex_set_terms(tac_fedex *fedex, tactus_bytes frame);

tac_session *tac_fedex_open(tac_fedex *fedex, void *connection, tactus_link_kind link);
void tac_fedex_receive(tac_session *session, tactus_bytes batch);

/* The connection has ended. Its federate is resigned, and the session is freed. If the link gives a
 * `fault`, it is logged and passed to the output as the connection's closing words. */
void tac_fedex_close(tac_session *session, const char *fault);

/* Tells federates that have been blocked for `wait` who holds them back, and reports deadlocks.
 * Call it several times in each such wait, and then settle. Both times are in nanoseconds. */
void tac_fedex_watch_stalls(tac_fedex *fedex, int64_t now, int64_t wait);

/* When the management object model's periodic attributes are next due, as a deadline. Then call
 * tac_fedex_report, and settle. */
int64_t tac_fedex_next_report(const tac_fedex *fedex);
void tac_fedex_report(tac_fedex *fedex, int64_t now);

/* Before the first connection: makes it keep accounts. It must then be ticked after each turn. */
void tac_fedex_start_observing(tac_fedex *fedex, bool keep_values);
/* `now` is in nanoseconds, above zero, and never falls. */
void tac_fedex_tick(tac_fedex *fedex, int64_t now);
/* Copies the accounts. Unpack the copy, which any thread may do, before it is used. */
tactus_observation *tac_fedex_observe(tac_fedex *fedex, int64_t now,
                                      const tactus_observation_options *options);
void tac_observation_unpack(tactus_observation *observation);

/* Ends a turn: finds the new bounds and credits, and outputs at most one batch per connection. */
void tac_fedex_settle(tac_fedex *fedex);

#endif
