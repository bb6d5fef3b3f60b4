/* Moves batches between the state machine and the link, and does all of the federate's waiting. */
#ifndef TAC_FEDERATE_IO_PUMP_H
#define TAC_FEDERATE_IO_PUMP_H

#include "federate/core/delivery.h"
#include "federate/io/connection.h"

#define TAC_INTERRUPT_INTERVAL (50 * TAC_MILLISECOND)

/* Past a deadline, what has arrived is still taken; but a flood has no end. */
enum { TAC_MOST_LATE_BATCHES = 64 };

extern const tac_io tac_pump;

/* Adds to what the descriptor for a foreign loop watches, if there is one. */
void tac_watch(tactus_federate *federate, int descriptor);
/* Leaves that descriptor readable if, or as soon as, there is something to evoke or to read. */
void tac_update_descriptor(tactus_federate *federate);
/* Null unless the federate has direct routes. */
struct tac_mesh *tac_mesh_of(const tactus_federate *federate);

/* Takes what has come, and returns whether anything had. */
bool tac_receive(tactus_federate *federate);
/* The same before a wait: it sends small bodies first, and counts a loss as something. */
bool tac_progress_at_hand(tactus_federate *federate);
/* The same, or waits for it. False if the deadline passed first. */
bool tac_progress(tactus_federate *federate, int64_t deadline);
/* Sends the outbox, and returns whether it held anything. */
bool tac_flush_output(tactus_federate *federate);
/* Waits for credit without the lock, which the federate must have. */
tactus_status tac_await_credit(tactus_federate *federate);

static inline bool tac_has_unsent(tactus_federate *federate)
{
    return !federate->lost &&
           (federate->outbox.size || (federate->member && tac_client_of(federate)->bodies_wait));
}

/* As tac_call. */
tactus_status tac_call_until(tactus_federate *federate, int64_t deadline);
/* Runs callbacks until `done` holds. The executive is told `kind` if it looks for a deadlock. */
tactus_status tac_evoke_until(tactus_federate *federate, tac_wait_kind kind,
                              bool (*done)(const tac_membership *member), int64_t deadline);

/* The parts of an evoke: its checks, one callback or the wait for one, and its end. */
tactus_status tac_check_can_evoke(tactus_federate *federate, const char *function, double timeout);
tactus_status tac_evoke_next(tactus_federate *federate, double timeout, tac_outcome *outcome);
tactus_status tac_finish_evoke(tactus_federate *federate, tactus_status status);
/* It reads nothing after it has found nothing to deliver, so that answer can be slept on. */
tac_outcome tac_deliver_next(tactus_federate *federate);
/* As tac_may_deliver, with the news of a loss, unless callbacks are disabled. */
bool tac_has_callback_due(tactus_federate *federate);

/* Each leaves its message, and returns its status. The first runs connection_lost if it may. */
tactus_status tac_explain_loss(tactus_federate *federate);
tactus_status tac_timed_out(tactus_federate *federate);
tactus_status tac_end_of_run(tactus_federate *federate);
tactus_status tac_refuse_endless_wait(tactus_federate *federate);

#endif
