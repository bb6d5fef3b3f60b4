/* Plays a recording back through a tap, in step with the guests. */
#ifndef TOOL_RECORDER_PLAYBACK_H
#define TOOL_RECORDER_PLAYBACK_H

#include "tools/recorder/roles.h"

/* What a replay's speed counts. */
typedef enum tool_replay_clock {
    TOOL_CLOCK_OF_FILE, /* the wall times if the recording has them, or else logical time */
    TOOL_WALL_CLOCK,
    TOOL_LOGICAL_CLOCK
} tool_replay_clock;

typedef struct tool_playback {
    const tool_recording *recording;
    tool_roles *roles;
    const char *federation;
    tactus_federate *tap; /* open, on a federation with the roles' roster */
    double speed;         /* until an operator sets another; zero for as fast as it goes */
    tool_replay_clock clock;
    const char *from; /* as --from takes it; null for the beginning */
    /* The stand-ins are in place, and the guests may come. */
    void (*started)(void *context);
    void (*warning)(const char *message, void *context);
    void *context;
    uint64_t messages; /* set to how many were sent */
} tool_playback;

/* Returns once the recording has been played, and the guests have left. */
tactus_status tool_play_back(tool_playback *playback, tac_error *error);

#endif
