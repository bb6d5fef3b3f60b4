/* The roles in a replay: for which federates there are stand-ins, and which are awaited. */
#ifndef TOOL_RECORDER_ROLES_H
#define TOOL_RECORDER_ROLES_H

#include "support/words.h"
#include "tools/recorder/recording.h"

/* A federate that joins the replay itself, and how far the tap has seen it come. */
typedef struct tool_guest {
    const char *name;
    uint32_t recorded; /* its first handle in the recording; zero if it has none */
    bool strayed;      /* from the recording, which thus no longer paces the replay for it */
    bool joined, ready, left, lost;
    uint32_t handle; /* in the replay */
    bool subscribes;
    int64_t last_call; /* by the replay's own clock */
    uint64_t calls, messages;
    tactus_time time;
} tool_guest;

typedef enum tool_role { TOOL_ABSENT, TOOL_STAND_IN, TOOL_GUEST } tool_role;

typedef struct tool_place {
    tool_role role;
    bool first;        /* of its name, which may have joined several times */
    tool_guest *guest; /* for the role of that name */
} tool_place;

typedef struct tool_roles {
    TAC_VECTOR(tool_place) places; /* by recorded handle; item zero is absent */
    tac_words roster;              /* that gives each federate its recorded handle */
    tac_words awaited;
    tool_guest *guests; /* one for each of those */
} tool_roles;

/* Each of the three is a list of names with commas, or null. Fails with InvalidArgument. Release
 * the roles even then. */
tactus_status tool_roles_choose(tool_roles *roles, const tool_recording *recording,
                                const char *only, const char *except, const char *wait_for,
                                tac_error *error);
void tool_roles_release(tool_roles *roles);

/* Null if no guest has the name. */
tool_guest *tool_roles_guest(const tool_roles *roles, const char *name);

static inline const tool_place *tool_roles_place(const tool_roles *roles, uint32_t handle)
{
    return &roles->places.items[handle < roles->places.count ? handle : 0];
}

#endif
