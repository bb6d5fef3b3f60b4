/* Plays a recording back through a tap, in step with the guests. */
#ifndef TOOL_RECORDER_PLAYBACK_H
#define TOOL_RECORDER_PLAYBACK_H

#include "tools/recorder/roles.h"

typedef struct tool_playback {
    const tool_recording *recording;
    tool_roles *roles;
    const char *federation;
    tactus_federate *tap; /* open, on a federation with the roles' roster */
    /* The stand-ins are in place, and the guests may come. */
    void (*started)(void *context);
    void (*warning)(const char *message, void *context);
    void *context;
    uint64_t messages; /* set to how many were sent */
} tool_playback;

/* Returns once the recording has been played, and the guests have left. */
tactus_status tool_play_back(tool_playback *playback, tac_error *error);

#endif
