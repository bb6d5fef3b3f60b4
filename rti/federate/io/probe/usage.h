/* Tells how much of a span of wall time a thread spent asleep, and in line for a core. */
#ifndef TAC_FEDERATE_IO_PROBE_USAGE_H
#define TAC_FEDERATE_IO_PROBE_USAGE_H

#include "base/clock.h"

#include <pthread.h>
#include <stdbool.h>

typedef struct tac_off_core {
    int64_t asleep, queued;
} tac_off_core;

typedef struct tac_usage {
    pthread_t thread;
    clockid_t clock;
    int statistics; /* the scheduler's; -1 if it keeps none, and then no time counts as queued */
    int64_t read_at, running, queued; /* the last reading */
    int64_t span_start;
    tac_off_core estimated; /* for the spans since that reading */
    bool has_estimated, worked_long;
    unsigned spans;
    struct {
        double asleep, queued;
    } shares[2]; /* in the last short span of work, and of waiting, that was measured */
} tac_usage;

/* Follows the calling thread from `now`. */
void tac_usage_open(tac_usage *usage, int64_t now);
void tac_usage_close(tac_usage *usage);

/* Ends a span, and begins the next. Any thread may call it. */
tac_off_core tac_usage_end_span(tac_usage *usage, int64_t now, bool is_wait);

#endif
