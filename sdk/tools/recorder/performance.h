/* Re-enacts a recording through a tap, in step with the guests. */
#ifndef CLI_PERFORMANCE_H
#define CLI_PERFORMANCE_H

#include "tools/recorder/cast.h"

typedef struct cli_performance {
    const cli_recording *recording;
    cli_cast *cast;
    const char *federation;
    tactus_federate *tap; /* open, on a federation with the cast's roster */
    /* The stand-ins are in place, and the guests may come. */
    void (*started)(void *context);
    void (*warning)(const char *message, void *context);
    void *context;
    uint64_t messages; /* set to how many were sent */
} cli_performance;

/* Returns once the recording has been played, and the guests have left. */
tactus_status cli_perform(cli_performance *performance, tac_error *error);

#endif
