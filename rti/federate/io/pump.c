/* A flush reads the link while the ring is full. Every wait must therefore flush first, then look
 * for what it waits for, and then sleep with nothing in between. */
#include "federate/io/pump.h"

#include "base/loan.h"
#include "federate/core/checks.h"
#include "federate/core/delivery.h"
#include "federate/core/inbox.h"
#include "federate/io/alarm.h"
#include "federate/io/connection.h"
#include "federate/io/direct/direct.h"
#include "federate/io/galt/algorithm.h"
#include "federate/io/stall.h"
#include "federate/io/threads/threads.h"
#include "federate/services/report.h"
#include "link/link.h"
#include "link/shortage.h"

static tactus_status connection_status(tactus_federate *federate)
{
    if (!federate->lost)
        return TACTUS_OK;
    federate->error = federate->loss;
    return TACTUS_CONNECTION_LOST;
}

static void note_loss(tactus_federate *federate)
{
    if (federate->link->lost)
        tac_lose(federate, TACTUS_CONNECTION_LOST, "connection lost: %s", federate->link->lost);
}

tac_mesh *tac_mesh_of(const tactus_federate *federate)
{
    return federate->member && federate->member->direct ? federate->member->direct->mesh : NULL;
}

/* Small bodies wait for the next request, or any call that waits, as relayed messages do. */
static void flush_bodies(tactus_federate *federate)
{
    tac_mesh *mesh = tac_mesh_of(federate);
    if (!mesh)
        return;
    mesh->operations->flush(mesh);
    tac_client_of(federate)->bodies_wait = false;
}

static bool receive_bodies(tactus_federate *federate, tac_mesh *mesh)
{
    enum { MOST_BODIES = 1024 };
    int count = 0;
    tactus_bytes label;
    tactus_bytes message;
    for (; count < MOST_BODIES && !federate->lost &&
           mesh->operations->receive(mesh, &label, &message);
         count++) {
        tac_land(federate, 0, label, message);
        tac_check_held(federate);
    }
    if (mesh->deafness)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "%s stops listening on direct routes, and its peers relay to it: %s",
                     tac_own_name(federate->member), TAC_EXPLAIN(mesh->deafness));
    mesh->deafness = 0;
    return count > 0;
}

static inline bool take_next_batch(tactus_federate *federate)
{
    tac_link *link = federate->link;
    tactus_bytes batch;
    if (!link->operations->receive(link, &batch))
        return false;
    federate->loan = link->loan;
    tac_take_batch(federate, batch);
    if (federate->loan)
        federate->loan->end(federate->loan);
    federate->loan = NULL;
    return true;
}

/* Takes one batch, if one has come, and the bodies that have. Bodies go first, so that as few as
 * can be are cancelled by news of a death. Broken routes go last, since most break because the peer
 * has resigned, which the link tells. */
bool tac_receive(tactus_federate *federate)
{
    if (federate->lost)
        return false;
    tac_client_of(federate)->news = true;
    tac_mesh *mesh = tac_mesh_of(federate);
    bool received = mesh && receive_bodies(federate, mesh);
    received |= take_next_batch(federate);
    note_loss(federate);
    if (federate->member && federate->member->direct)
        tac_galt_of(federate->member)->algorithm->settle(federate);
    return received || (mesh && tac_direct_mend(federate)); /* only a batch replaces the mesh */
}

bool tac_progress_at_hand(tactus_federate *federate)
{
    flush_bodies(federate);
    return tac_receive(federate) || federate->lost;
}

bool tac_progress(tactus_federate *federate, int64_t deadline)
{
    if (tac_progress_at_hand(federate))
        return true;
    const tac_mesh *mesh = tac_mesh_of(federate);
    TAC_PROBE(federate, TAC_PROBE_WAIT, NULL);
    bool woken =
        federate->link->operations->wait(federate->link, deadline, mesh ? mesh->descriptor : -1);
    TAC_PROBE(federate, woken ? TAC_PROBE_WAKING : TAC_PROBE_TIMEOUT, NULL);
    return woken;
}

static bool is_interrupted(tactus_federate *federate)
{
    bool was_in_callback = federate->in_callback;
    federate->in_callback = true;
    tac_client *connection = tac_client_of(federate);
    bool interrupted = connection->interrupt_check(connection->interrupt_context);
    federate->in_callback = was_in_callback;
    connection->next_interrupt_check = tac_clock() + TAC_INTERRUPT_INTERVAL;
    return interrupted;
}

/* As progress, for a wait that the user's check may cut short. Python runs signal handlers in the
 * check, and a service that one calls may read the link. So no sleep follows a check before the
 * caller has looked again. */
static bool progress_unless_interrupted(tactus_federate *federate, int64_t deadline)
{
    tac_client *connection = tac_client_of(federate);
    if (!connection->interrupt_check || deadline == TAC_AT_ONCE)
        return tac_progress(federate, deadline);
    int64_t pause = connection->next_interrupt_check;
    if (tac_deadline_passed(pause)) {
        if (is_interrupted(federate))
            return false;
        pause = TAC_AT_ONCE;
    }
    return tac_progress(federate, deadline < pause ? deadline : pause) || pause < deadline;
}

/* The same, and it also ends when a paced grant is due. A paced federate has time to sleep, so it
 * does not yield for its bound either. */
static bool await_callback(tactus_federate *federate, int64_t deadline)
{
    const tac_client *connection = tac_client_of(federate);
    int64_t wake_up = tac_next_wake_up(federate);
    if (!federate->member || !federate->member->paced || deadline == TAC_AT_ONCE)
        return progress_unless_interrupted(federate, deadline);
    bool is_grant_first = wake_up < deadline;
    wake_up = is_grant_first ? wake_up : deadline;
    bool checks_first = connection->interrupt_check && connection->next_interrupt_check < wake_up;
    return (checks_first ? progress_unless_interrupted(federate, wake_up)
                         : tac_progress_until_alarm(federate, wake_up)) ||
           (is_grant_first && tac_deadline_passed(wake_up));
}

tactus_status tactus_set_interrupt_check(tactus_federate *federate, tactus_interrupt_check *check,
                                         void *context)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    tac_client *connection = tac_client_of(federate);
    connection->interrupt_check = check;
    connection->interrupt_context = context;
    return TACTUS_OK;
}

static bool has_output(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    return federate->outbox.size || (member && member->direct && tac_direct_relay_next(federate));
}

static void give_up(tactus_federate *federate)
{
    tac_lose(federate, TACTUS_CONNECTION_LOST,
             "connection lost: the executive did not answer in time");
}

/* A send has failed, and the reason may be among what has come. */
static void take_last_words(tactus_federate *federate)
{
    while (!federate->lost && take_next_batch(federate))
        continue;
    note_loss(federate);
}

/* Nothing may stay behind in the federate, which might not call again for a long time. The
 * executive always reads, so a full ring is a short wait. */
static inline void drain(tactus_federate *federate)
{
    tac_link *link = federate->link;
    if (link->lost)
        take_last_words(federate);
    while (!federate->lost && !link->operations->drain(link))
        if (!tac_progress(federate, tac_deadline_after(tac_client_of(federate)->call_timeout)))
            give_up(federate);
}

static void flush(tactus_federate *federate)
{
    tac_link *link = federate->link;
    flush_bodies(federate);
    while (!federate->lost && has_output(federate)) {
        link->operations->send(link, tac_buffer_bytes(&federate->outbox));
        federate->flushed += federate->outbox.size;
        federate->urgent = false;
        /* A send on a ZeroMQ socket can take the wake-up of a thread that waits to read it. */
        tac_client_of(federate)->news |= link->kind == TACTUS_LINK_ZEROMQ;
        tac_buffer_clear(&federate->outbox);
        drain(federate);
    }
}

bool tac_flush_output(tactus_federate *federate)
{
    if (!has_output(federate))
        return false;
    flush(federate);
    return true;
}

static bool send_large(tactus_federate *federate, tactus_bytes earlier, const tactus_bytes *pieces,
                       size_t count)
{
    tac_link *link = federate->link;
    if (federate->lost)
        return true;
    flush_bodies(federate);
    if (earlier.size)
        link->operations->send(link, earlier);
    federate->flushed += earlier.size;
    if (!link->operations->send_large(link, pieces, count))
        return false;
    for (size_t i = 0; i < count; i++)
        federate->flushed += pieces[i].size;
    return true;
}

static void send_direct(tactus_federate *federate)
{
    tac_direct_send(federate);
    tac_client_of(federate)->bodies_wait = true;
}

static tactus_status commit(tactus_federate *federate)
{
    /* A foreign loop waits outside the library, where nothing else would send the batch. */
    bool watched = tac_client_of(federate)->descriptor >= 0;
    if (federate->urgent || watched)
        flush(federate);
    if (watched)
        tac_update_descriptor(federate);
    return connection_status(federate);
}

tactus_status tac_call_until(tactus_federate *federate, int64_t deadline)
{
    TAC_TRY(tac_check_own_process(federate));
    TAC_PROBE(federate, TAC_PROBE_ROUND_TRIP, NULL);
    federate->reply.arrived = false;
    for (flush(federate); !federate->reply.arrived && !federate->lost; flush(federate))
        if (!tac_progress(federate, deadline))
            give_up(federate);
    tactus_status status = commit(federate);
    return status != TACTUS_OK ? status : federate->reply.status;
}

static tactus_status call(tactus_federate *federate)
{
    return tac_call_until(federate, tac_deadline_after(tac_client_of(federate)->call_timeout));
}

/* A federate that is slower than its senders must leave their messages with the executive, where
 * they use up credit. */
static void peek(tactus_federate *federate)
{
    while (federate->member->pool.used_bytes < TAC_CREDIT_WINDOW && tac_receive(federate))
        continue;
}

static bool has_credit(const tactus_federate *federate)
{
    const tac_direct *direct = federate->member ? federate->member->direct : NULL;
    return federate->flushed + federate->outbox.size - federate->credited < TAC_CREDIT_WINDOW &&
           !(direct && direct->congested);
}

static tactus_status await_credit(tactus_federate *federate, bool unlocked)
{
    tac_client *connection = tac_client_of(federate);
    int64_t deadline = tac_deadline_after(connection->send_timeout);
    if (federate->member && federate->member->direct)
        tac_tell_congestion(federate);
    /* Reading meanwhile is what lets two federates flood each other. */
    for (flush(federate); !has_credit(federate) && !federate->lost; flush(federate)) {
        bool progressed = unlocked ? tac_wait_shared(federate, deadline, true)
                                   : progress_unless_interrupted(federate, deadline);
        if (unlocked && federate->threads->closing)
            return tac_explain_closing(federate);
        if (!progressed || (!has_credit(federate) && tac_deadline_passed(deadline))) {
            TAC_TRY(commit(federate));
            return TAC_REFUSE(federate, TIMED_OUT,
                              "nothing was sent: a receiver has been too far behind for %g s",
                              connection->send_timeout);
        }
    }
    return commit(federate);
}

tactus_status tac_await_credit(tactus_federate *federate)
{
    return await_credit(federate, true);
}

/* What a service has looked up would not survive other threads' calls. So on a shared federate it
 * fails as on a timeout, and its entry waits without the lock and calls it again. One that the
 * library itself calls, during a delivery, has no entry. */
static bool leaves_wait_to_entry(tactus_federate *federate, tac_lack lack)
{
    tac_threads *threads = federate->threads;
    if (!threads || (threads->delivering && !threads->calling_back))
        return false;
    threads->lack = lack;
    return true;
}

static tactus_status wait_for_credit(tactus_federate *federate)
{
    if (has_credit(federate))
        return TACTUS_OK;
    return leaves_wait_to_entry(federate, TAC_LACKS_CREDIT) ? TACTUS_TIMED_OUT
                                                            : await_credit(federate, false);
}

static tac_outcome deliver_loss(tactus_federate *federate)
{
    tac_client_of(federate)->told_lost = true;
    if (federate->resigned_by_manager && federate->callbacks.federate_resigned)
        TAC_CALL_BACK(federate, federate_resigned, &federate->loss.message[0]);
    else
        TAC_CALL_BACK(federate, connection_lost, &federate->loss.message[0]);
    return TAC_CALLBACK;
}

tactus_status tac_explain_loss(tactus_federate *federate)
{
    if (tac_client_of(federate)->told_lost || federate->callbacks_disabled)
        return connection_status(federate);
    if (federate->threads)
        tac_deliver_shared(federate, deliver_loss);
    else
        deliver_loss(federate);
    return connection_status(federate);
}

tactus_status tac_timed_out(tactus_federate *federate)
{
    /* Pollers come here all the time, so the message is not formatted. */
    static const char MESSAGE[] =
        "the timeout passed first; `tactus status` shows who is waited for";
    memcpy(federate->error.message, MESSAGE, sizeof MESSAGE);
    return TACTUS_TIMED_OUT;
}

static tactus_status await_input(tactus_federate *federate, int64_t deadline)
{
    uint64_t read = federate->read;
    flush(federate);
    /* A service that is called again would begin its timeout anew. */
    if (federate->read == read && !federate->lost && deadline == TAC_NO_DEADLINE &&
        leaves_wait_to_entry(federate, TAC_LACKS_INPUT))
        return TACTUS_TIMED_OUT;
    bool progressed = federate->read != read || progress_unless_interrupted(federate, deadline);
    TAC_TRY(commit(federate));
    return progressed ? TACTUS_OK : tac_timed_out(federate);
}

tactus_status tac_end_of_run(tactus_federate *federate)
{
    const tac_timeline *time = &federate->member->time;
    return TAC_REFUSE(federate, END_OF_RUN, "the run has reached its end time, %s",
                      TAC_SHOW(tac_public_time(time, time->until)));
}

tactus_status tac_refuse_endless_wait(tactus_federate *federate)
{
    return TAC_REFUSE(federate, CALLBACKS_DISABLED,
                      "the wait would never end: call tactus_enable_callbacks first");
}

bool tac_has_callback_due(tactus_federate *federate)
{
    return !federate->callbacks_disabled &&
           (federate->listings.count || (federate->lost && !tac_client_of(federate)->told_lost) ||
            (federate->member && tac_may_deliver(federate->member)));
}

tac_outcome tac_deliver_next(tactus_federate *federate)
{
    if ((!federate->member && !federate->listings.count) || federate->callbacks_disabled)
        return TAC_NOTHING;
    tac_outcome (*deliver)(tactus_federate *) =
        federate->listings.count ? tac_deliver_listing : tac_deliver;
    tac_outcome outcome =
        federate->threads ? tac_deliver_shared(federate, deliver) : deliver(federate);
    if (__builtin_expect(federate->member && federate->member->said_behind, 0))
        tac_review_undelivered(federate);
    if (federate->urgent && outcome != TAC_NOTHING)
        flush(federate);
    return outcome;
}

static bool is_done(const tac_membership *member, bool (*done)(const tac_membership *member))
{
    return !member || (done(member) && !member->frozen);
}

/* Runs callbacks until `done` holds; with no `done`, until one has run. The link is read only when
 * no callback is due, so that a flood cannot put off a grant or fill the federate's memory. */
static tactus_status evoke(tactus_federate *federate, tac_wait_kind kind,
                           bool (*done)(const tac_membership *member), int64_t deadline,
                           tac_outcome *outcome)
{
    if (federate->threads)
        return tac_evoke_shared(federate, kind, done, deadline, outcome);
    for (int late = 0; !done || !is_done(federate->member, done);) {
        *outcome = tac_deliver_next(federate);
        if (*outcome == TAC_END)
            return tac_end_of_run(federate);
        if (*outcome != TAC_NOTHING && !done)
            break;
        if (*outcome != TAC_NOTHING)
            continue;
        if (federate->lost)
            return tac_explain_loss(federate);
        if (federate->member && tac_stall_of(federate->member)->inquiry)
            tac_answer_inquiry(federate, kind, deadline);
        if (tac_flush_output(federate))
            continue;
        if (federate->callbacks_disabled && deadline == TAC_NO_DEADLINE)
            return tac_refuse_endless_wait(federate);
        late += tac_deadline_passed(deadline);
        if (late > TAC_MOST_LATE_BATCHES || !await_callback(federate, deadline))
            return tac_timed_out(federate);
    }
    return TACTUS_OK;
}

tactus_status tac_finish_evoke(tactus_federate *federate, tactus_status status)
{
    if (federate->member && tac_stall_of(federate->member)->said_waiting && !federate->in_callback)
        tac_end_waiting(federate);
    tac_client_of(federate)->updates = 0;
    if (federate->urgent || tac_client_of(federate)->descriptor >= 0)
        commit(federate);
    return status;
}

tactus_status tac_evoke_until(tactus_federate *federate, tac_wait_kind kind,
                              bool (*done)(const tac_membership *member), int64_t deadline)
{
    tac_outcome outcome = TAC_NOTHING;
    return tac_finish_evoke(federate, evoke(federate, kind, done, deadline, &outcome));
}

tactus_status tac_check_can_evoke(tactus_federate *federate, const char *function, double timeout)
{
    TAC_TRY(tac_check_outside_callback(federate, function));
    if (!federate->link)
        return tac_check_connected(federate);
    return tac_check_timeout(federate, timeout);
}

tactus_status tac_evoke_next(tactus_federate *federate, double timeout, tac_outcome *outcome)
{
    /* Reading the clock costs about what a callback does, so it waits until it is needed. */
    *outcome = tac_deliver_next(federate);
    if (*outcome == TAC_NOTHING)
        return evoke(federate, TAC_WAIT_CALLBACK, NULL, tac_deadline_after(timeout), outcome);
    return *outcome == TAC_END ? tac_end_of_run(federate) : TACTUS_OK;
}

tactus_status tactus_evoke_callback(tactus_federate *federate, double timeout)
{
    TAC_TRY(tac_check_can_evoke(federate, __func__, timeout));
    return tac_finish_evoke(federate, tac_evoke_next(federate, timeout, &(tac_outcome){0}));
}

/* What waits on the link has arrived too. A flood has no end, so only so much of it is taken. */
static tactus_status evoke_arrived(tactus_federate *federate)
{
    uint64_t enough = federate->read + TAC_CREDIT_WINDOW;
    for (;;) {
        tac_outcome outcome = tac_deliver_next(federate);
        if (outcome == TAC_CALLBACK)
            continue;
        if (outcome != TAC_NOTHING)
            return outcome == TAC_END ? tac_end_of_run(federate) : TACTUS_OK;
        if (federate->urgent && !federate->lost && has_output(federate))
            flush(federate);
        else if (federate->callbacks_disabled || federate->read >= enough || !tac_receive(federate))
            return TACTUS_OK;
    }
}

tactus_status tactus_evoke_multiple_callbacks(tactus_federate *federate, double timeout)
{
    TAC_TRY(tac_check_can_evoke(federate, __func__, timeout));
    tac_outcome outcome = TAC_NOTHING;
    tactus_status status = tac_evoke_next(federate, timeout, &outcome);
    if (status == TACTUS_OK && outcome == TAC_CALLBACK)
        status = evoke_arrived(federate);
    return tac_finish_evoke(federate, status);
}

static tactus_status hold_callbacks(tactus_federate *federate, bool disabled)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    federate->callbacks_disabled = disabled;
    tac_client_of(federate)->news = true;
    return tac_finish_evoke(federate, TACTUS_OK);
}

tactus_status tactus_disable_callbacks(tactus_federate *federate)
{
    return hold_callbacks(federate, true);
}

tactus_status tactus_enable_callbacks(tactus_federate *federate)
{
    return hold_callbacks(federate, false);
}

const tac_io tac_pump = {
    .commit = commit,
    .call = call,
    .wait_for_credit = wait_for_credit,
    .peek = peek,
    .await_input = await_input,
    .begin_direct = tac_direct_begin,
    .send_direct = send_direct,
    .send_large = send_large,
    .drain = drain,
    .check_own_process = tac_check_own_process,
    .host_name = tac_host_name,
    .begin_callback = tac_begin_shared_callback,
    .end_callback = tac_end_shared_callback,
    .defer_log = tac_defer_log,
    .retire = tac_retire,
    .now = tac_clock,
};
