/* A wide-area path, as TCP sees it. docs/internals/transient-messages.md has the profiles' basis.
 */
#ifndef BENCH_WAN_H
#define BENCH_WAN_H

#include "injector/random.h"

typedef struct bench_wan_profile {
    const char *name;
    double latency_ms; /* one way */
    double jitter_ms;  /* the mean of an exponential wait, on top of the latency */
    double megabits;   /* a second */
    double loss;       /* the chance for each segment */
} bench_wan_profile;

enum { BENCH_WAN_PROFILE_COUNT = 4, BENCH_SEGMENT_BYTES = 1448 };
extern const bench_wan_profile BENCH_WAN_PROFILES[BENCH_WAN_PROFILE_COUNT];

/* The profile of this name, in any letter case and with or without "wan:" before it, or null. */
const bench_wan_profile *bench_wan_find(const char *name);

/* One direction of one connection. Set the first two fields, and zero the rest. */
typedef struct bench_wan_path {
    const bench_wan_profile *profile;
    bench_random random;
    int64_t busy_until;   /* when the last byte so far has been put on the wire */
    int64_t last_arrival; /* nothing that is sent later comes before it */
    uint64_t losses;      /* of segments, so far */
} bench_wan_path;

/* When `size` bytes that are written at clock time `now` have all arrived. */
int64_t bench_wan_send(bench_wan_path *path, int64_t now, size_t size);

#endif
