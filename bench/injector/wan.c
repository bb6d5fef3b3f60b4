#include "injector/wan.h"

#include "injector/trace.h"

#include <strings.h>

/* Linux waits this much longer than a round trip before it sends a segment again unasked. */
#define TIMEOUT_MARGIN_MS 200
/* So many later segments make the receiver report a gap at once. */
enum { DUPLICATE_THRESHOLD = 3 };

const bench_wan_profile BENCH_WAN_PROFILES[BENCH_WAN_PROFILE_COUNT] = {
    {"metro", 1, 0.1, 1000, 1e-5},
    {"continental", 20, 1, 200, 1e-4},
    {"intercontinental", 75, 3, 100, 1e-3},
    {"satellite", 280, 10, 20, 5e-3},
};

const bench_wan_profile *bench_wan_find(const char *name)
{
    if (strncasecmp(name, "wan:", 4) == 0)
        name += 4;
    for (size_t i = 0; i < BENCH_WAN_PROFILE_COUNT; i++)
        if (strcasecmp(name, BENCH_WAN_PROFILES[i].name) == 0)
            return &BENCH_WAN_PROFILES[i];
    return NULL;
}

/* How much later a segment arrives for having been lost, perhaps more than once. */
static double recovery_ms(bench_wan_path *path, size_t segments_behind)
{
    double round_trip = 2 * path->profile->latency_ms, timeout = round_trip + TIMEOUT_MARGIN_MS;
    double stall = 0;
    bool reported = segments_behind >= DUPLICATE_THRESHOLD;
    do {
        path->losses++;
        stall += reported ? round_trip : timeout;
        timeout *= reported ? 1 : 2;
        reported = false;
    } while (bench_random_unit(&path->random) <= path->profile->loss);
    return stall;
}

static double wire_ms(const bench_wan_profile *profile, size_t size)
{
    return (double)size * 8 / (profile->megabits * 1000);
}

/* The rest of a write goes on flowing while a segment is recovered, which hides that much. */
static double stall_ms(bench_wan_path *path, size_t size)
{
    double longest = 0;
    for (size_t behind = (size + BENCH_SEGMENT_BYTES - 1) / BENCH_SEGMENT_BYTES; behind-- > 0;)
        if (bench_random_unit(&path->random) <= path->profile->loss)
            longest = fmax(longest, recovery_ms(path, behind) -
                                        wire_ms(path->profile, behind * BENCH_SEGMENT_BYTES));
    return longest;
}

int64_t bench_wan_send(bench_wan_path *path, int64_t now, size_t size)
{
    const bench_wan_profile *profile = path->profile;
    if (path->busy_until < now)
        path->busy_until = now;
    path->busy_until += llround(wire_ms(profile, size) * TAC_MILLISECOND);
    double jitter = -profile->jitter_ms * log(bench_random_unit(&path->random));
    double flight = (profile->latency_ms + jitter + stall_ms(path, size)) * TAC_MILLISECOND;
    int64_t arrival = path->busy_until + llround(fmin(flight, BENCH_LONGEST_DELAY));
    if (path->last_arrival < arrival)
        path->last_arrival = arrival;
    return path->last_arrival;
}
