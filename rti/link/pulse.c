#include "link/pulse.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/memory.h"
#include "link/thread.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <semaphore.h>
#include <sys/socket.h>

struct tac_pulse {
    int connection;
    tac_heart heart;
    int64_t interval;
    atomic_bool silent;
    _Atomic int64_t last_beat;
    _Atomic int64_t stopped_for; /* zero once the executive has shown that it did not mind */
    tac_error verdict;
    sem_t stop;
    pthread_t thread;
};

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

/* False if the pulse is stopped meanwhile. */
static bool rest(tac_pulse *pulse)
{
    int64_t next = tac_clock() + pulse->interval;
    struct timespec until = {next / TAC_SECOND, next % TAC_SECOND};
    while (sem_clockwait(&pulse->stop, CLOCK_MONOTONIC, &until))
        if (errno != EINTR)
            return true;
    return false;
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

static void *beat(void *argument)
{
    tac_pulse *pulse = argument;
    tac_silence silence = {0};
    /* The first signs after a stop may have been on their way all along. */
    enum { REASSURING_BEATS = 3 };
    int doubt = 0;
    do {
        int64_t gap = long_gap(pulse);
        if (gap) {
            pulse->stopped_for = gap;
            doubt = REASSURING_BEATS;
        } else if (doubt && silence.silent_beats == 0 && --doubt == 0) {
            pulse->stopped_for = 0;
        }
        pulse->last_beat = time_since_boot();
        if (tac_is_silent(&silence, pulse->heart.own ? tac_heart_beat(pulse->heart)
                                                     : tac_tcp_signs(pulse->connection))) {
            pulse->silent = true;
            shutdown(pulse->connection, SHUT_RDWR);
            break;
        }
    } while (rest(pulse));
    return NULL;
}

static void release(tac_pulse *pulse)
{
    sem_destroy(&pulse->stop);
    free(pulse);
}

tac_pulse *tac_pulse_start(int connection, tac_heart heart, int64_t silence)
{
    tac_pulse *pulse = TAC_NEW(tac_pulse);
    pulse->connection = connection;
    pulse->heart = heart;
    pulse->interval = silence / TAC_BEATS;
    pulse->last_beat = time_since_boot();
    sem_init(&pulse->stop, 0, 0);
    if (tac_thread_start(&pulse->thread, beat, pulse))
        return pulse;
    int failure = errno;
    release(pulse);
    errno = failure;
    return NULL;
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
    sem_post(&pulse->stop);
    pthread_join(pulse->thread, NULL);
    release(pulse);
}
