/* Wall time in nanoseconds, for the code that does I/O. The state machines never read it. */
#ifndef TAC_BASE_CLOCK_H
#define TAC_BASE_CLOCK_H

#include <limits.h>
#include <stdint.h>
#include <time.h>

#define TAC_MICROSECOND INT64_C(1000)
#define TAC_MILLISECOND INT64_C(1000000)
#define TAC_SECOND INT64_C(1000000000)

/* Two deadlines that are known without a look at the clock. */
#define TAC_AT_ONCE INT64_C(0)
#define TAC_NO_DEADLINE INT64_MAX

static inline int64_t tac_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * TAC_SECOND + now.tv_nsec;
}

/* Since 1970 UTC. It jumps when the host's clock is set. */
static inline int64_t tac_calendar_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * TAC_SECOND + now.tv_nsec;
}

static inline int64_t tac_deadline_after(double seconds)
{
    if (seconds <= 0)
        return TAC_AT_ONCE;
    return seconds > 1e9 ? TAC_NO_DEADLINE : tac_clock() + (int64_t)(seconds * 1e9);
}

static inline int tac_deadline_passed(int64_t deadline)
{
    return deadline != TAC_NO_DEADLINE && (deadline == TAC_AT_ONCE || tac_clock() >= deadline);
}

/* What is left, rounded up, as poll() takes it. */
static inline int tac_milliseconds_until(int64_t deadline)
{
    if (deadline == TAC_NO_DEADLINE || deadline == TAC_AT_ONCE)
        return deadline == TAC_AT_ONCE ? 0 : -1;
    int64_t left = (deadline - tac_clock() + TAC_MILLISECOND - 1) / TAC_MILLISECOND;
    return left < 0 ? 0 : left > INT_MAX ? INT_MAX : (int)left;
}

#endif
