/* What the page draws of a run, in a space that does not grow with it: the whole in slices, and a
 * few steps from its middle as they were. */
#ifndef TOOL_PROFILER_TIMELINE_H
#define TOOL_PROFILER_TIMELINE_H

#include "tools/profiler/account.h"

enum { TOOL_SLICES = 155 };

typedef enum tool_activity {
    TOOL_STARTING,
    TOOL_COMPUTING,
    TOOL_IN_RTI,
    TOOL_WAITING,
    TOOL_ACTIVITIES
} tool_activity;

/* A span's parts in order: activity `i` lasts from `at[i]` to `at[i + 1]`. */
typedef struct tool_stretch {
    size_t federate;
    int64_t at[TOOL_ACTIVITIES + 1];
    tool_cause cause;
} tool_stretch;

typedef struct tool_timeline {
    int64_t length;
    double (*slices)[TOOL_SLICES][TOOL_ACTIVITIES]; /* by federate: the share of each slice */
    int64_t detail_from, detail_to;
    TAC_VECTOR(tool_stretch) detail;
    unsigned *detail_waits; /* by federate */
} tool_timeline;

tool_stretch tool_stretch_of(size_t federate, const tool_span *span, tool_cause cause);

void tool_timeline_open(tool_timeline *timeline, const tool_measurements *run);
/* In the order in which they end. */
void tool_timeline_add(tool_timeline *timeline, const tool_stretch *stretch, bool awaits);
void tool_timeline_release(tool_timeline *timeline);

#endif
