/* A link's own wait needs the lock throughout, so a shared federate waits on its descriptors. One
 * thread does so at a time. Whoever uses the link meanwhile may take the wake-up that was meant for
 * it, and so rings its bell. */
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"
#include "link/link.h"
#include "link/tcp/mesh.h"

#include <poll.h>
#include <sys/eventfd.h>

void tac_spread_news(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    tac_client *connection = tac_client_of(federate);
    if (!connection->news)
        return;
    connection->news = false;
    if (threads->followers)
        pthread_cond_broadcast(&threads->changed);
    if (threads->asleep && !threads->rung)
        eventfd_write(threads->bell, 1);
    threads->rung = true;
}

static bool has_work(tactus_federate *federate)
{
    const tac_mesh *mesh = tac_mesh_of(federate);
    return federate->threads->rung || federate->link->operations->has_work(federate->link) ||
           (mesh && poll(&(struct pollfd){mesh->descriptor, POLLIN, 0}, 1, 0) > 0);
}

/* As on the link itself, and for the reasons in link/shm/patience.h. */
static bool yield_for_work(tactus_federate *federate, int64_t deadline)
{
    tac_threads *threads = federate->threads;
    if (!federate->link->operations->has_work || tac_rests(&threads->rest))
        return false;
    unsigned depth = tac_step_out(federate);
    sched_yield();
    tac_step_in(federate, depth);
    for (tac_patience patience = {0}; !has_work(federate);) {
        if (tac_deadline_passed(deadline))
            return false;
        tac_step_out(federate);
        bool yielded = tac_yield(&patience, TAC_FEDERATE_SWITCHES);
        tac_step_in(federate, depth);
        if (!yielded) {
            tac_yielded_in_vain(&threads->rest);
            return threads->rung;
        }
    }
    threads->rest = (tac_rest){0};
    return true;
}

static bool sleep_on_link(tactus_federate *federate, int64_t deadline)
{
    tac_threads *threads = federate->threads;
    tac_link *link = federate->link;
    const tac_mesh *mesh = tac_mesh_of(federate);
    struct pollfd items[] = {{link->descriptors[0], POLLIN, 0},
                             {link->descriptors[1], POLLIN, 0},
                             {mesh ? mesh->descriptor : -1, POLLIN, 0},
                             {threads->bell, POLLIN, 0}};
    bool armed = link->operations->arm(link);
    threads->asleep = true;
    unsigned depth = tac_step_out(federate);
    bool endless = armed && deadline == TAC_NO_DEADLINE;
    int64_t left = armed && !endless ? deadline - tac_clock() : 0; /* a paced grant is exact */
    struct timespec timeout = {left > 0 ? left / TAC_SECOND : 0, left > 0 ? left % TAC_SECOND : 0};
    int count = ppoll(items, TAC_COUNT(items), endless ? NULL : &timeout, NULL);
    tac_step_in(federate, depth);
    threads->asleep = false;
    if (threads->rung)
        eventfd_read(threads->bell, &(eventfd_t){0});
    return !armed || count > 0 || !tac_deadline_passed(deadline);
}

static bool watch(tactus_federate *federate, int64_t deadline)
{
    tac_threads *threads = federate->threads;
    if (deadline == TAC_AT_ONCE)
        return tac_progress(federate, deadline);
    if (tac_progress_at_hand(federate))
        return true;
    tac_spread_news(federate);
    threads->watched = true;
    threads->rung = false;
    bool stirred = yield_for_work(federate, deadline) || sleep_on_link(federate, deadline);
    threads->watched = false;
    tac_client_of(federate)->news = true; /* a follower may have to take over */
    return stirred;
}

static bool follow(tactus_federate *federate, int64_t deadline)
{
    tac_threads *threads = federate->threads;
    if (deadline == TAC_AT_ONCE)
        return false;
    threads->followers++;
    threads->away++;
    bool woken = tac_sleep(federate, &threads->changed, deadline);
    threads->away--;
    threads->followers--;
    tac_client_of(federate)->news |= threads->closing && !threads->away;
    return woken;
}

static bool is_interrupted(tactus_federate *federate)
{
    tac_client *connection = tac_client_of(federate);
    tactus_interrupt_check *check = connection->interrupt_check;
    void *context = connection->interrupt_context;
    unsigned depth = tac_step_out_to_user(federate);
    bool interrupted = check(context);
    tac_step_in_from_user(federate, depth);
    return interrupted;
}

bool tac_wait_shared(tactus_federate *federate, int64_t deadline, bool reads)
{
    /* Each waiting thread has its own checks, and a busy link must not put them off. */
    static _Thread_local int64_t next_check;
    tac_threads *threads = federate->threads;
    if (threads->closing)
        return false;
    if (threads->lines.count) {
        tac_tell_log(federate);
        return true;
    }
    int64_t pause = deadline;
    if (tac_client_of(federate)->interrupt_check && deadline != TAC_AT_ONCE &&
        !tac_on_callback_thread(threads)) {
        if (tac_deadline_passed(next_check)) {
            bool interrupted = is_interrupted(federate);
            next_check = tac_clock() + TAC_INTERRUPT_INTERVAL;
            return !interrupted;
        }
        pause = next_check < deadline ? next_check : deadline;
    }
    TAC_PROBE(federate, TAC_PROBE_WAIT, NULL);
    bool woken = reads && !threads->watched ? watch(federate, pause) : follow(federate, pause);
    TAC_PROBE(federate, woken ? TAC_PROBE_WAKING : TAC_PROBE_TIMEOUT, NULL);
    return woken || pause < deadline;
}

void tac_evict(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    tac_forget_parent(threads);
    threads->closing++;
    tac_client_of(federate)->news = true;
    while (threads->away) {
        threads->followers++;
        tac_sleep(federate, &threads->changed, TAC_NO_DEADLINE);
        threads->followers--;
    }
    threads->closing--;
    tac_client_of(federate)->news = true;
}

tactus_status tac_explain_closing(tactus_federate *federate)
{
    return TAC_REFUSE(federate, NOT_CONNECTED, "another thread has disconnected the federate");
}

tactus_status tac_take_turn(tactus_federate *federate, bool *taken, int64_t deadline)
{
    while (*taken)
        if (!tac_wait_shared(federate, deadline, false))
            return federate->threads->closing ? tac_explain_closing(federate)
                                              : tac_timed_out(federate);
    *taken = true;
    return TACTUS_OK;
}

void tac_end_turn(tactus_federate *federate, bool *taken)
{
    *taken = false;
    tac_client_of(federate)->news = true;
}
