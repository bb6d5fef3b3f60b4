/* Turns readings of a federate's clock into the profiler's. The two may differ by any offset, and
 * drift apart. All is in nanoseconds. */
#ifndef TOOL_PROFILER_CLOCK_MAP_H
#define TOOL_PROFILER_CLOCK_MAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TOOL_MOST_CLOCK_SAMPLES = 128 };

typedef struct tool_clock_sample {
    int64_t sent; /* by the federate's clock */
    int64_t gap;  /* from there to its arrival by ours: the offset, and the time on the way */
} tool_clock_sample;

/* Empty when zeroed. It keeps the least gap in each window, and the windows grow with the run. */
typedef struct tool_clock_map {
    tool_clock_sample samples[TOOL_MOST_CLOCK_SAMPLES];
    size_t count;
    unsigned doublings;
    int64_t error; /* once finished: how far off a result may be; zero if the clocks are one */
} tool_clock_map;

void tool_clock_map_add(tool_clock_map *map, int64_t sent, int64_t arrived);
/* `round_trip` is the shortest of the link. The way there is taken to be half of it. */
void tool_clock_map_finish(tool_clock_map *map, int64_t round_trip);
int64_t tool_clock_map_convert(const tool_clock_map *map, int64_t reading);

#endif
