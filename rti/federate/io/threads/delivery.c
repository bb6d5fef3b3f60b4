/* Callbacks run without the lock, so one may block on a mutex whose holder is calling a service.
 * The state machine already allows a callback to call services; another thread's calls look the
 * same to it. The exception is a resignation, which no callback may make. */
#include "federate/io/alarm.h"
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/io/stall.h"
#include "federate/io/threads/threads.h"

bool tac_may_call_back(const tactus_federate *federate)
{
    const tac_threads *threads = federate->threads;
    return !threads->delivering && !threads->closing &&
           (!threads->immediate || tac_on_callback_thread(threads));
}

void tac_retire(tactus_federate *federate, tac_membership *member)
{
    tac_threads *threads = federate->threads;
    if (threads)
        threads->resignations++;
    if (threads && threads->calling_back && threads->delivered == member)
        threads->retired = member;
    else
        tac_membership_free(member);
}

static void exchange(tactus_federate *federate, tac_displaced *other)
{
    tac_displaced own = {federate->member, federate->lost, federate->urgent, federate->outbox,
                         federate->callbacks};
    federate->member = other->member;
    federate->lost = other->lost;
    federate->urgent = other->urgent;
    federate->outbox = other->outbox;
    federate->callbacks = other->callbacks;
    *other = own;
}

void tac_begin_shared_callback(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    threads->calling_back = true;
    threads->callback_depth = tac_step_out_to_user(federate);
}

/* The code that made the callback still needs its member. If that has resigned, it gets it back for
 * the rest of the delivery, with no connection and no callbacks. */
void tac_end_shared_callback(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    tac_step_in_from_user(federate, threads->callback_depth);
    threads->calling_back = false;
    if (!threads->retired || federate->member == threads->retired)
        return;
    threads->displaced =
        (tac_displaced){.member = threads->retired, .lost = TACTUS_CONNECTION_LOST};
    exchange(federate, &threads->displaced);
}

tac_outcome tac_deliver_shared(tactus_federate *federate,
                               tac_outcome (*deliver)(tactus_federate *federate))
{
    tac_threads *threads = federate->threads;
    if (!tac_may_call_back(federate))
        return TAC_NOTHING;
    threads->delivering = true;
    threads->delivered = federate->member;
    tac_outcome outcome = deliver(federate);
    threads->delivering = false;
    if (threads->retired) {
        exchange(federate, &threads->displaced);
        tac_buffer_release(&threads->displaced.outbox);
        tac_membership_free(threads->retired);
        threads->retired = NULL;
    }
    if (outcome != TAC_NOTHING) {
        threads->deliveries++;
        tac_client_of(federate)->news = true;
    }
    return outcome;
}

typedef struct waiter {
    bool (*done)(const tac_membership *member);
    uint64_t deliveries, resignations; /* as last seen */
    bool had_ended;
    bool noticed; /* `done` held while another thread was in a callback */
} waiter;

/* What a helper waits for is so just before its callback, and the helper returns after that. */
static bool is_over(tactus_federate *federate, waiter *self)
{
    const tac_threads *threads = federate->threads;
    if (!self->done)
        return threads->deliveries != self->deliveries;
    if (!self->done(federate->member) || federate->member->frozen)
        return false;
    if (!threads->delivering || (self->noticed && threads->deliveries != self->deliveries))
        return true;
    self->noticed = true;
    self->deliveries = threads->deliveries;
    return false;
}

static bool has_ended(const tactus_federate *federate)
{
    return federate->member && federate->member->time.phase == TAC_ENDED;
}

/* The end of the run has no callback, and another thread may have been the one to meet it. */
static bool has_missed_end(const tactus_federate *federate, const waiter *self)
{
    const tac_threads *threads = federate->threads;
    return has_ended(federate) && (!self->had_ended || (!self->done && threads->immediate &&
                                                        !tac_on_callback_thread(threads)));
}

/* Why a thread that has found nothing to deliver must not wait, if there is a reason. */
static tactus_status check_can_wait(tactus_federate *federate, int64_t deadline)
{
    const tac_threads *threads = federate->threads;
    if (federate->lost)
        return tac_explain_loss(federate);
    if (federate->callbacks_disabled && deadline == TAC_NO_DEADLINE &&
        (!(threads->several || threads->immediate) || tac_on_callback_thread(threads)))
        return tac_refuse_endless_wait(federate);
    return TACTUS_OK;
}

/* Only the thread that can deliver reads, or a slow callback would let the queues grow. */
static bool await_callback(tactus_federate *federate, int64_t deadline)
{
    int64_t wake_up = tac_next_wake_up(federate);
    return tac_wait_shared(federate, wake_up < deadline ? wake_up : deadline,
                           tac_may_call_back(federate)) ||
           (wake_up < deadline && tac_deadline_passed(wake_up));
}

tactus_status tac_evoke_shared(tactus_federate *federate, tac_wait_kind kind,
                               bool (*done)(const tac_membership *member), int64_t deadline,
                               tac_outcome *outcome)
{
    tac_threads *threads = federate->threads;
    waiter self = {done, threads->deliveries, threads->resignations, has_ended(federate)};
    for (int late = 0;;) {
        if (done && threads->resignations != self.resignations)
            return TAC_REFUSE(federate, FEDERATE_NOT_EXECUTION_MEMBER,
                              "another thread has resigned the federate");
        if (has_missed_end(federate, &self))
            return tac_end_of_run(federate);
        if (is_over(federate, &self))
            return TACTUS_OK;
        if (threads->closing)
            return tac_explain_closing(federate);
        *outcome = tac_deliver_next(federate);
        if (*outcome == TAC_END)
            return tac_end_of_run(federate);
        if (*outcome != TAC_NOTHING)
            continue;
        TAC_TRY(check_can_wait(federate, deadline));
        /* With other threads at work, that this one waits does not mean that the federate does. */
        if (federate->member && tac_stall_of(federate->member)->inquiry)
            tac_answer_inquiry(
                federate, threads->several || threads->immediate ? TAC_WAIT_NONE : kind, deadline);
        if (tac_flush_output(federate))
            continue;
        late += tac_deadline_passed(deadline);
        if (late > TAC_MOST_LATE_BATCHES ||
            (!await_callback(federate, deadline) && !threads->closing))
            return tac_timed_out(federate);
    }
}
