/* Compares two recordings. How federates' events interleave is chance, so each federate's are
 * compared with those of its namesake, in the order in which it made them. */
#ifndef TOOL_RECORDER_COMPARISON_H
#define TOOL_RECORDER_COMPARISON_H

#include "tools/recorder/description.h"

typedef struct tool_side {
    tool_recording recording;
    tool_codec codec;
    tool_cursor cursor;
    bool ended;
    /* Its part in the earliest difference so far; null if it has none. */
    json_t *json;
    char *text;
} tool_side;

typedef struct tool_comparison {
    tool_side sides[2];
    uint64_t compared, position; /* of all, and among the current federate's */
    const char *federate;

    /* The earliest difference so far; `what` is null if there is none. */
    char *what;
    const char *culprit;
    uint64_t culprit_position;
    tactus_time time;
    uint32_t step;
    tac_error error;
} tool_comparison;

/* Fills a zeroed comparison from two paths. Release it even after a failure. */
tactus_status tool_compare(tool_comparison *self, const char *const *paths);
void tool_comparison_release(tool_comparison *self);

#endif
