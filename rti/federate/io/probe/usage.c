/* A reading takes two system calls, which a step of 100 us cannot afford at both of its ends. So
 * long spans are always measured, and short ones are sampled. */
#include "federate/io/probe/usage.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NEGLIGIBLE (10 * TAC_MICROSECOND)
#define LONG_SPAN (300 * TAC_MICROSECOND)
enum { SAMPLE_INTERVAL = 23 }; /* a prime, so that few models' cycles fall in with it */

static void read_queued(tac_usage *usage)
{
    char text[96];
    ssize_t size = usage->statistics < 0 ? 0 : pread(usage->statistics, text, sizeof text - 1, 0);
    text[size > 0 ? size : 0] = '\0';
    const char *second = strchr(text, ' ');
    if (second)
        usage->queued = strtoll(second, NULL, 10);
}

/* What has been off the core since the last reading: nothing, if the thread has ended. */
static tac_off_core take_reading(tac_usage *usage, int64_t now)
{
    int64_t off = now - usage->read_at + usage->running, queued = usage->queued;
    usage->read_at = now;
    struct timespec running;
    if (clock_gettime(usage->clock, &running) != 0)
        return (tac_off_core){0};
    usage->running = running.tv_sec * TAC_SECOND + running.tv_nsec;
    off -= usage->running;
    if (off < NEGLIGIBLE / 2)
        return (tac_off_core){0};
    read_queued(usage);
    return (tac_off_core){off - (usage->queued - queued), usage->queued - queued};
}

void tac_usage_open(tac_usage *usage, int64_t now)
{
    *usage = (tac_usage){.thread = pthread_self(),
                         .statistics = open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC),
                         .span_start = now};
    pthread_getcpuclockid(usage->thread, &usage->clock);
    take_reading(usage, now);
}

void tac_usage_close(tac_usage *usage)
{
    if (usage->statistics >= 0)
        close(usage->statistics);
}

static int64_t within(int64_t value, int64_t most)
{
    return value < 0 ? 0 : value > most ? most : value;
}

static bool is_measured(const tac_usage *usage, int64_t span, bool is_wait)
{
    /* A sample is three spans in a row, of which the first only sets the start. */
    return span >= LONG_SPAN || usage->spans % SAMPLE_INTERVAL < 3 ||
           (is_wait && usage->worked_long);
}

tac_off_core tac_usage_end_span(tac_usage *usage, int64_t now, bool is_wait)
{
    int64_t span = now - usage->span_start;
    usage->span_start = now;
    if (span < NEGLIGIBLE)
        return (tac_off_core){0};
    bool measured = is_measured(usage, span, is_wait);
    usage->spans++;
    usage->worked_long = !is_wait && span >= LONG_SPAN;
    __auto_type shares = &usage->shares[is_wait];
    if (!measured) {
        tac_off_core part = {(int64_t)(shares->asleep * (double)span),
                             (int64_t)(shares->queued * (double)span)};
        usage->estimated.asleep += part.asleep;
        usage->estimated.queued += part.queued;
        usage->has_estimated = true;
        return part;
    }
    tac_off_core part = take_reading(usage, now);
    part.queued = within(part.queued - usage->estimated.queued, span);
    part.asleep = within(part.asleep - usage->estimated.asleep, span - part.queued);
    if (!usage->has_estimated && span < LONG_SPAN) {
        shares->asleep = (double)part.asleep / (double)span;
        shares->queued = (double)part.queued / (double)span;
    }
    usage->estimated = (tac_off_core){0};
    usage->has_estimated = false;
    return part;
}
