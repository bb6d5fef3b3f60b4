/* The line that ties logical time to the wall clock. The executive keeps it, in nanoseconds of its
 * own clock, and each federate holds its grants by a copy. Every moment is reckoned from one
 * origin, so lateness does not add up. */
#ifndef TAC_TIME_PACE_H
#define TAC_TIME_PACE_H

#include "base/time_value.h"

#include <math.h>

/* A grant that is later than this is an overrun. */
#define TAC_OVERRUN_NANOSECONDS INT64_C(5000000)
/* Over seventy years. No moment or offset is larger, so that sums of them cannot overflow. */
#define TAC_FARTHEST_MOMENT (INT64_MAX / 4)

typedef struct tac_pace {
    double speed; /* units of logical time a second; zero for none */
    bool paused;
    bool slips;   /* an overrun moves the line, and is not caught up */
    bool started; /* the next two are set */
    double origin;
    int64_t start; /* the moment of the origin */
} tac_pace;

static inline bool tac_is_speed(double speed)
{
    return speed >= 0 && isfinite(speed);
}

static inline double tac_time_amount(tactus_time_type type, tac_time time)
{
    return type == TACTUS_TIME_INT64 ? (double)time : tac_time_double(time);
}

static inline bool tac_pace_runs(const tac_pace *pace)
{
    return pace->speed > 0 && pace->started && !pace->paused;
}

/* These two need a pace that runs. */

static inline int64_t tac_moment_of(const tac_pace *pace, double time)
{
    double offset = ceil((time - pace->origin) / pace->speed * 1e9);
    return pace->start +
           (int64_t)fmax(fmin(offset, (double)TAC_FARTHEST_MOMENT), -(double)TAC_FARTHEST_MOMENT);
}

static inline double tac_time_at(const tac_pace *pace, int64_t moment)
{
    return pace->origin + (double)(moment - pace->start) / 1e9 * pace->speed;
}

#endif
