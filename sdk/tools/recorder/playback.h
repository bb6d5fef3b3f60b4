/* Re-enacts a recording through a tap, in step with the guests. */
#ifndef TOOL_RECORDER_PERFORMANCE_H
#define TOOL_RECORDER_PERFORMANCE_H

#include "tools/recorder/roles.h"

typedef struct tool_performance {
    const tool_recording *recording;
    tool_cast *cast;
    const char *federation;
    tactus_federate *tap; /* open, on a federation with the cast's roster */
    /* The stand-ins are in place, and the guests may come. */
    void (*started)(void *context);
    void (*warning)(const char *message, void *context);
    void *context;
    uint64_t messages; /* set to how many were sent */
} tool_performance;

/* Returns once the recording has been played, and the guests have left. */
tactus_status tool_perform(tool_performance *performance, tac_error *error);

#endif
