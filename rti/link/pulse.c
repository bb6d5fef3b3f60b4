#include "link/pulse.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"
#include "link/thread.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <semaphore.h>
#include <sys/socket.h>

/* The thread, which lasts from a process's first pulse to its last. */
typedef struct pulse_keeper {
    TAC_VECTOR(tac_pulse *) pulses;
    int64_t wakes_at;
    sem_t bell;
    pthread_t thread;
} pulse_keeper;

struct tac_pulse {
    const tac_pulse_operations *operations;
    void *link;
    pulse_keeper *keeper;
    size_t index;
    int64_t interval, next_beat, next_tending;
    tac_silence silence;
    int doubt;
    atomic_bool hurried, silent;
    _Atomic int64_t last_beat;
    _Atomic int64_t stopped_for; /* zero once the executive has shown that it did not mind */
    int connection;
    tac_heart heart;
    tac_error verdict;
};

/* It is held while the thread works, and so comes before any lock of a link's. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pulse_keeper *current;

static struct tcp_info info_of(int connection)
{
    struct tcp_info info = {0};
    socklen_t size = sizeof info;
    getsockopt(connection, IPPROTO_TCP, TCP_INFO, &info, &size);
    return info;
}

uint64_t tac_tcp_received(int connection)
{
    return info_of(connection).tcpi_bytes_received;
}

uint64_t tac_tcp_taken(int connection)
{
    return info_of(connection).tcpi_bytes_acked;
}

uint64_t tac_tcp_signs(int connection)
{
    uint64_t received = tac_tcp_received(connection);
    return received ? received : (uint64_t)tac_clock();
}

/* Unlike tac_clock, it goes on while the host is suspended. */
static int64_t time_since_boot(void)
{
    struct timespec now;
    clock_gettime(CLOCK_BOOTTIME, &now);
    return now.tv_sec * TAC_SECOND + now.tv_nsec;
}

/* The time since the last beat, if that is enough for the executive to give this end up. */
static int64_t long_gap(const tac_pulse *pulse)
{
    int64_t last = pulse->last_beat;
    int64_t gap = time_since_boot() - last;
    return gap >= (TAC_BEATS - 1) * pulse->interval ? gap : 0;
}

/* Beats fall on multiples of the interval, so that the thread wakes once for all its pulses. */
static int64_t beat_after(int64_t now, int64_t interval)
{
    return ((now + interval / 2) / interval + 1) * interval;
}

static void beat(tac_pulse *pulse)
{
    /* The first signs after a stop may have been on their way all along. */
    enum { REASSURING_BEATS = 3 };
    int64_t gap = long_gap(pulse);
    if (gap) {
        pulse->stopped_for = gap;
        pulse->doubt = REASSURING_BEATS;
    } else if (pulse->doubt && pulse->silence.silent_beats == 0 && --pulse->doubt == 0) {
        pulse->stopped_for = 0;
    }
    pulse->last_beat = time_since_boot();
    if (tac_is_silent(&pulse->silence, pulse->operations->beat(pulse->link))) {
        pulse->silent = true;
        pulse->operations->give_up(pulse->link);
    }
}

/* Returns when the pulse is next due. */
static int64_t attend(tac_pulse *pulse, int64_t now)
{
    if (pulse->silent)
        return TAC_NO_DEADLINE;
    bool beats = now >= pulse->next_beat;
    if (pulse->operations->tend && (beats || pulse->hurried || now >= pulse->next_tending)) {
        pulse->hurried = false;
        pulse->next_tending = pulse->operations->tend(pulse->link);
    }
    if (beats) {
        beat(pulse);
        pulse->next_beat = beat_after(tac_clock(), pulse->interval);
    }
    return pulse->next_beat < pulse->next_tending ? pulse->next_beat : pulse->next_tending;
}

static void *keep(void *argument)
{
    pulse_keeper *keeper = argument;
    pthread_mutex_lock(&lock);
    while (keeper->pulses.count) {
        int64_t now = tac_clock();
        int64_t next = TAC_NO_DEADLINE;
        for (size_t i = 0; i < keeper->pulses.count; i++) {
            int64_t due = attend(keeper->pulses.items[i], now);
            next = due < next ? due : next;
        }
        keeper->wakes_at = next;
        pthread_mutex_unlock(&lock);
        struct timespec until = {next / TAC_SECOND, next % TAC_SECOND};
        sem_clockwait(&keeper->bell, CLOCK_MONOTONIC, &until);
        while (sem_trywait(&keeper->bell) == 0)
            continue;
        pthread_mutex_lock(&lock);
    }
    pthread_mutex_unlock(&lock);
    return NULL;
}

static void before_fork(void)
{
    pthread_mutex_lock(&lock);
}

static void after_fork(void)
{
    pthread_mutex_unlock(&lock);
}

/* The child has no thread, and leaves its parent's links alone. */
static void after_fork_in_child(void)
{
    current = NULL;
    after_fork();
}

static void guard_forks(void)
{
    pthread_atfork(before_fork, after_fork, after_fork_in_child);
}

static void free_keeper(pulse_keeper *keeper)
{
    TAC_RELEASE(keeper->pulses);
    sem_destroy(&keeper->bell);
    free(keeper);
}

/* Returns zero, or an errno. */
static int start_keeper(void)
{
    pulse_keeper *keeper = TAC_NEW(pulse_keeper);
    sem_init(&keeper->bell, 0, 0);
    int failure = tac_thread_start(&keeper->thread, keep, keeper) ? 0 : errno;
    if (failure)
        free_keeper(keeper);
    else
        current = keeper;
    return failure;
}

/* Frees the pulse if it fails. */
static tac_pulse *enlist(tac_pulse *pulse, int64_t silence)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, guard_forks);
    pulse->interval = silence > TAC_MILLISECOND ? silence / TAC_BEATS : TAC_MILLISECOND;
    pulse->last_beat = time_since_boot();
    pulse->next_beat = beat_after(tac_clock(), pulse->interval);
    pulse->next_tending = TAC_NO_DEADLINE;
    pthread_mutex_lock(&lock);
    int failure = current ? 0 : start_keeper();
    if (!failure) {
        pulse->keeper = current;
        pulse->index = current->pulses.count;
        TAC_PUSH(current->pulses, pulse);
        if (pulse->next_beat < current->wakes_at)
            sem_post(&current->bell);
    }
    pthread_mutex_unlock(&lock);
    if (!failure)
        return pulse;
    free(pulse);
    errno = failure;
    return NULL;
}

tac_pulse *tac_pulse_keep(const tac_pulse_operations *operations, void *link, int64_t silence)
{
    tac_pulse *pulse = TAC_NEW(tac_pulse);
    pulse->operations = operations;
    pulse->link = link;
    return enlist(pulse, silence);
}

static uint64_t beat_connection(void *link)
{
    const tac_pulse *pulse = link;
    return pulse->heart.own ? tac_heart_beat(pulse->heart) : tac_tcp_signs(pulse->connection);
}

static void shut_connection(void *link)
{
    shutdown(((tac_pulse *)link)->connection, SHUT_RDWR);
}

tac_pulse *tac_pulse_start(int connection, tac_heart heart, int64_t silence)
{
    static const tac_pulse_operations OPERATIONS = {beat_connection, shut_connection, NULL};
    tac_pulse *pulse = TAC_NEW(tac_pulse);
    pulse->operations = &OPERATIONS;
    pulse->link = pulse;
    pulse->connection = connection;
    pulse->heart = heart;
    return enlist(pulse, silence);
}

void tac_pulse_hurry(tac_pulse *pulse)
{
    pulse->hurried = true;
    sem_post(&pulse->keeper->bell);
}

/* The executive tells a federate why it drops it, but over TCP that is lost if it stands behind a
 * flood which a stopped federate could not take. */
const char *tac_pulse_verdict(tac_pulse *pulse)
{
    if (!pulse)
        return TAC_EXECUTIVE_GONE;
    int64_t stopped_for = pulse->silent ? 0 : long_gap(pulse); /* the thread may not have run yet */
    stopped_for = stopped_for ? stopped_for : pulse->stopped_for;
    double silence = (double)(pulse->interval * TAC_BEATS) / TAC_SECOND;
    if (stopped_for)
        tac_error_set(
            &pulse->verdict,
            "this federate was stopped for about %.1f s, and the executive drops one when "
            "no heartbeat has come from it for %g s (`--heartbeat 0` lets a federate "
            "sit in a debugger)",
            (double)stopped_for / TAC_SECOND, silence);
    else if (pulse->silent)
        tac_error_set(&pulse->verdict,
                      "no heartbeat has come from the executive for %g s: it is frozen or gone, or "
                      "the network is cut",
                      silence);
    else
        return TAC_EXECUTIVE_GONE;
    return pulse->verdict.message;
}

void tac_pulse_stop(tac_pulse *pulse)
{
    if (!pulse)
        return;
    pulse_keeper *keeper = pulse->keeper;
    pthread_mutex_lock(&lock);
    tac_pulse *last = keeper->pulses.items[--keeper->pulses.count];
    last->index = pulse->index;
    keeper->pulses.items[last->index] = last;
    bool ends = keeper->pulses.count == 0;
    if (ends)
        current = NULL;
    pthread_mutex_unlock(&lock);
    free(pulse);
    if (!ends)
        return;
    sem_post(&keeper->bell);
    pthread_join(keeper->thread, NULL);
    free_keeper(keeper);
}
