/* Waiting and running callbacks on a federate that threads share. All of it needs the lock. */
#ifndef TAC_FEDERATE_IO_THREADS_THREADS_H
#define TAC_FEDERATE_IO_THREADS_THREADS_H

#include "federate/io/threads/lock.h"

/* wait.c */

/* Wakes the waiters, if anything has happened that may concern them. */
void tac_spread_news(tactus_federate *federate);
/* Waits for news without the lock; only if `reads` does it take any from the link. False if the
 * deadline or the user's check came first, or the connection is closing. */
bool tac_wait_shared(tactus_federate *federate, int64_t deadline, bool reads);
/* Ends the other threads' waits, and waits for them and for any callback to return. */
void tac_evict(tactus_federate *federate);
tactus_status tac_explain_closing(tactus_federate *federate);
/* Waits until `*taken` is false, and sets it. */
tactus_status tac_take_turn(tactus_federate *federate, bool *taken, int64_t deadline);
void tac_end_turn(tactus_federate *federate, bool *taken);

/* delivery.c */

/* Whether the calling thread may run a callback now. */
bool tac_may_call_back(const tactus_federate *federate);
/* Runs `deliver` if it may. */
tac_outcome tac_deliver_shared(tactus_federate *federate,
                               tac_outcome (*deliver)(tactus_federate *federate));
/* As tac_evoke_until. With no `done` it waits for one callback, on whichever thread that runs. */
tactus_status tac_evoke_shared(tactus_federate *federate, tac_wait_kind kind,
                               bool (*done)(const tac_membership *member), int64_t deadline,
                               tac_outcome *outcome);
/* Entries of tac_io. */
void tac_begin_shared_callback(tactus_federate *federate);
void tac_end_shared_callback(tactus_federate *federate);
void tac_retire(tactus_federate *federate, tac_membership *member);

/* background.c */

/* Readies the federate for a new connection, and starts the threads that it lacks. */
tactus_status tac_start_background(tactus_federate *federate, bool immediate);
void tac_stop_background(tactus_federate *federate);
void tac_call_courier(tac_threads *threads);

static inline bool tac_on_callback_thread(const tac_threads *threads)
{
    return threads->has_callback_thread && threads->callback_thread == pthread_self();
}

#endif
