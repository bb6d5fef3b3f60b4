/* The library's threads for a shared federate. They start with the first connection that needs
 * them, and end when the federate is freed. */
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"
#include "link/shortage.h"
#include "link/thread.h"

#include <sys/eventfd.h>
#include <unistd.h>

#define SHORTEST_ROUND TAC_MILLISECOND
#define LONGEST_ROUND (16 * TAC_MILLISECOND)

void tac_call_courier(tac_threads *threads)
{
    threads->courier_parked = false;
    pthread_cond_signal(&threads->posted);
}

/* Sends the timestamp-ordered messages that wait for a request which may never come. To wake it for
 * each would cost more than batching saves, so it makes rounds for as long as the federate sends,
 * and rarer ones while the federate's own calls send everything. */
static void *run_courier(void *context)
{
    tactus_federate *federate = context;
    tac_threads *threads = federate->threads;
    tac_step_in(federate, 1);
    for (int64_t round = SHORTEST_ROUND; !threads->ending;) {
        uint64_t flushed = federate->flushed;
        tac_sleep(federate, &threads->posted, tac_clock() + round);
        bool busy = federate->flushed != flushed;
        round = !busy ? SHORTEST_ROUND : round < LONGEST_ROUND ? 2 * round : round;
        if (tac_has_unsent(federate)) {
            federate->urgent = true;
            tac_commit(federate);
            tac_tell_log(federate);
        } else if (!busy) {
            for (threads->courier_parked = true; threads->courier_parked && !threads->ending;)
                tac_sleep(federate, &threads->posted, TAC_NO_DEADLINE);
        }
    }
    tac_leave(federate);
    return NULL;
}

static bool has_callbacks_to_run(tactus_federate *federate)
{
    return federate->threads->immediate && federate->link && !federate->threads->closing &&
           !federate->callbacks_disabled && !tac_client_of(federate)->told_lost;
}

static void *run_callbacks(void *context)
{
    tactus_federate *federate = context;
    tac_threads *threads = federate->threads;
    tac_step_in(federate, 1);
    while (!threads->ending) {
        if (!has_callbacks_to_run(federate)) {
            threads->followers++;
            tac_sleep(federate, &threads->changed, TAC_NO_DEADLINE);
            threads->followers--;
            continue;
        }
        /* A program that waits for a grant by itself would otherwise never learn why none comes. */
        if (tactus_evoke_callback(federate, TACTUS_FOREVER) == TACTUS_END_OF_RUN &&
            !federate->callbacks.end_of_run)
            tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING, "%s, and no grant will come",
                         federate->error.message);
        tac_tell_log(federate);
        /* A flood with no callback set would otherwise keep the lock. */
        tac_step_in(federate, tac_step_out(federate));
    }
    tac_leave(federate);
    return NULL;
}

/* The thread begins as one that has stepped out, so that nothing closes before it has run. */
static bool start(tactus_federate *federate, pthread_t *thread, bool *started, void *(*run)(void *))
{
    if (*started)
        return true;
    *started = tac_thread_start(thread, run, federate);
    federate->threads->away += *started;
    return *started;
}

tactus_status tac_start_background(tactus_federate *federate, bool immediate)
{
    tac_threads *threads = federate->threads;
    threads->process = getpid();
    if (threads->bell < 0)
        threads->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (threads->bell < 0 ||
        !start(federate, &threads->courier, &threads->has_courier, run_courier) ||
        (immediate &&
         !start(federate, &threads->callback_thread, &threads->has_callback_thread, run_callbacks)))
        return TAC_REFUSE(federate, SYSTEM_ERROR, "cannot start the federate's threads: %s",
                          TAC_EXPLAIN(errno));
    threads->immediate = immediate;
    tac_client_of(federate)->news = true;
    return TACTUS_OK;
}

void tac_stop_background(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    threads->ending = true;
    pthread_cond_broadcast(&threads->changed);
    pthread_cond_signal(&threads->posted);
    unsigned depth = tac_step_out(federate);
    if (threads->has_courier)
        pthread_join(threads->courier, NULL);
    if (threads->has_callback_thread)
        pthread_join(threads->callback_thread, NULL);
    tac_step_in(federate, depth);
}
