#include "federate/io/threads/lock.h"

#include "federate/core/checks.h"
#include "federate/io/connection.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"

#include <unistd.h>

static void start_afresh(tac_threads *threads)
{
    *threads = (tac_threads){.bell = -1};
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_mutex_init(&threads->mutex, NULL);
    pthread_cond_init(&threads->changed, &monotonic);
    pthread_cond_init(&threads->posted, &monotonic);
    pthread_condattr_destroy(&monotonic);
}

void tac_threads_new(tactus_federate *federate)
{
    if (federate->threads)
        return;
    federate->threads = TAC_NEW(tac_threads);
    start_afresh(federate->threads);
}

void tac_threads_free(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    tac_tell_log(federate);
    tac_stop_background(federate);
    pthread_mutex_unlock(&threads->mutex);
    pthread_mutex_destroy(&threads->mutex);
    pthread_cond_destroy(&threads->changed);
    pthread_cond_destroy(&threads->posted);
    if (threads->bell >= 0)
        close(threads->bell);
    for (size_t i = 0; i < threads->errors.count; i++)
        free(threads->errors.items[i].error);
    TAC_RELEASE(threads->errors);
    TAC_RELEASE(threads->in_user);
    TAC_RELEASE(threads->lines);
    free(threads);
    federate->threads = NULL;
}

bool tac_forget_parent(tac_threads *threads)
{
    int process = threads->process;
    if (!process || process == getpid())
        return false;
    unsigned depth = threads->owner == pthread_self() ? threads->depth : 0;
    start_afresh(threads);
    if (depth) {
        pthread_mutex_lock(&threads->mutex);
        threads->owner = pthread_self();
        threads->depth = depth;
    }
    return true;
}

static inline void own(tactus_federate *federate, pthread_t self, unsigned depth)
{
    tac_threads *threads = federate->threads;
    atomic_store_explicit(&threads->owner, self, memory_order_relaxed);
    threads->depth = depth;
    federate->in_callback = false;
    for (size_t i = 0; i < threads->in_user.count; i++)
        federate->in_callback |= threads->in_user.items[i] == self;
}

static inline void disown(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    if (threads->followers || threads->watched)
        tac_spread_news(federate);
    if (threads->courier_parked && tac_has_unsent(federate))
        tac_call_courier(threads);
    atomic_store_explicit(&threads->owner, 0, memory_order_relaxed);
}

void tac_enter(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    pthread_t self = pthread_self();
    if (atomic_load_explicit(&threads->owner, memory_order_relaxed) == self) {
        threads->depth++;
        return;
    }
    if (pthread_mutex_trylock(&threads->mutex) != 0) {
        tac_forget_parent(threads); /* the holder may be a thread that only the parent has */
        pthread_mutex_lock(&threads->mutex);
    }
    own(federate, self, 1);
    threads->several = federate->member && (threads->several || threads->last_caller != self);
    threads->last_caller = self;
}

void tac_leave(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    if (threads->depth > 1) {
        threads->depth--;
        return;
    }
    if (threads->lines.count)
        tac_tell_log(federate);
    /* A service can make a callback due with no word from the executive. */
    if ((threads->followers || threads->watched) && !threads->delivering &&
        tac_has_callback_due(federate))
        tac_client_of(federate)->news = true;
    disown(federate);
    pthread_mutex_unlock(&threads->mutex);
}

static tac_error *own_error(tac_threads *threads)
{
    for (size_t i = 0; i < threads->errors.count; i++)
        if (threads->errors.items[i].thread == pthread_self())
            return threads->errors.items[i].error;
    tac_error *error = TAC_NEW(tac_error);
    TAC_PUSH(threads->errors, (tac_thread_error){pthread_self(), error});
    return error;
}

static tactus_status await_news(tactus_federate *federate)
{
    bool came = tac_wait_shared(federate, TAC_NO_DEADLINE, true);
    if (federate->threads->closing)
        return tac_explain_closing(federate);
    return came ? TACTUS_OK : tac_timed_out(federate);
}

bool tac_end_call(tactus_federate *federate, tactus_status *status)
{
    tac_threads *threads = federate->threads;
    tac_lack lack = threads->lack;
    threads->lack = TAC_LACKS_NOTHING;
    if (lack != TAC_LACKS_NOTHING && *status == TACTUS_TIMED_OUT) {
        *status = lack == TAC_LACKS_CREDIT ? tac_await_credit(federate) : await_news(federate);
        if (*status == TACTUS_OK)
            return false;
    }
    if (*status != TACTUS_OK)
        memcpy(own_error(threads)->message, federate->error.message,
               strlen(federate->error.message) + 1);
    tac_leave(federate);
    return true;
}

const char *tac_thread_error_message(tactus_federate *federate)
{
    tac_enter(federate);
    const char *message = own_error(federate->threads)->message;
    tac_leave(federate);
    return message;
}

unsigned tac_step_out(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    unsigned depth = threads->depth;
    threads->away++;
    disown(federate);
    pthread_mutex_unlock(&threads->mutex);
    return depth;
}

void tac_step_in(tactus_federate *federate, unsigned depth)
{
    tac_threads *threads = federate->threads;
    pthread_mutex_lock(&threads->mutex);
    own(federate, pthread_self(), depth);
    threads->away--;
    tac_client_of(federate)->news |= threads->closing && !threads->away;
}

unsigned tac_step_out_to_user(tactus_federate *federate)
{
    TAC_PUSH(federate->threads->in_user, pthread_self());
    return tac_step_out(federate);
}

void tac_step_in_from_user(tactus_federate *federate, unsigned depth)
{
    tac_step_in(federate, depth);
    tac_threads *threads = federate->threads;
    pthread_t self = pthread_self();
    size_t at = 0;
    while (threads->in_user.items[at] != self)
        at++;
    threads->in_user.items[at] = threads->in_user.items[--threads->in_user.count];
    own(federate, self, depth);
}

bool tac_sleep(tactus_federate *federate, pthread_cond_t *condition, int64_t deadline)
{
    tac_threads *threads = federate->threads;
    unsigned depth = threads->depth;
    struct timespec until = {deadline / TAC_SECOND, deadline % TAC_SECOND};
    disown(federate);
    int failure = deadline == TAC_NO_DEADLINE
                      ? pthread_cond_wait(condition, &threads->mutex)
                      : pthread_cond_timedwait(condition, &threads->mutex, &until);
    own(federate, pthread_self(), depth);
    return !failure;
}

void tac_defer_log(tactus_log_level level, const char *line, void *context)
{
    tac_threads *threads = ((tactus_federate *)context)->threads;
    TAC_PUSH(threads->lines, (tac_log_entry){level, tac_copy_text(line)});
}

void tac_tell_log(tactus_federate *federate)
{
    tac_threads *threads = federate->threads;
    while (threads->lines.count) {
        __typeof__(threads->lines) lines = threads->lines;
        memset(&threads->lines, 0, sizeof threads->lines);
        tac_log log = {federate->callbacks.log, federate->callbacks.context};
        unsigned depth = tac_step_out_to_user(federate);
        for (size_t i = 0; i < lines.count; i++) {
            tac_log_line(log, lines.items[i].level, "%s", lines.items[i].line);
            free(lines.items[i].line);
        }
        TAC_RELEASE(lines);
        tac_step_in_from_user(federate, depth);
    }
}

tactus_status tactus_allow_threads(tactus_federate *federate)
{
    TAC_TRY(tac_check_outside_callback(federate, __func__));
    if (!federate->threads && federate->link)
        return TAC_REFUSE(federate, ALREADY_CONNECTED, "threads must be allowed before connecting");
    tac_threads_new(federate);
    return TACTUS_OK;
}

tactus_status tactus_lock_federate(tactus_federate *federate)
{
    if (!federate)
        return TACTUS_INVALID_ARGUMENT;
    if (federate->threads)
        tac_enter(federate);
    return TACTUS_OK;
}

tactus_status tactus_unlock_federate(tactus_federate *federate)
{
    if (!federate || (federate->threads && federate->threads->owner != pthread_self()))
        return TACTUS_INVALID_ARGUMENT;
    if (federate->threads)
        tac_leave(federate);
    return TACTUS_OK;
}
