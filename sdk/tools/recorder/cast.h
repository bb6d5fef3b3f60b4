/* Who plays whom in a replay: for which federates there are stand-ins, and which are awaited. */
#ifndef CLI_CAST_H
#define CLI_CAST_H

#include "support/words.h"
#include "tools/recorder/recording.h"

/* A federate that joins the replay itself, and how far the tap has seen it come. */
typedef struct cli_guest {
    const char *name;
    uint32_t recorded; /* its first handle in the recording; zero if it has none */
    bool strayed;      /* from the recording, which thus no longer paces the replay for it */
    bool joined, ready, left, lost;
    uint64_t calls, messages;
    tactus_time time;
} cli_guest;

typedef enum cli_role { CLI_ABSENT, CLI_STAND_IN, CLI_GUEST } cli_role;

typedef struct cli_place {
    cli_role role;
    bool first;       /* of its name, which may have joined several times */
    cli_guest *guest; /* for the role of that name */
} cli_place;

typedef struct cli_cast {
    TAC_VECTOR(cli_place) places; /* by recorded handle; item zero is absent */
    cli_words roster;             /* that gives each federate its recorded handle */
    cli_words awaited;
    cli_guest *guests; /* one for each of those */
} cli_cast;

/* Each of the three is a list of names with commas, or null. Fails with InvalidArgument. Release
 * the cast even then. */
tactus_status cli_cast_choose(cli_cast *cast, const cli_recording *recording, const char *only,
                              const char *except, const char *wait_for, tac_error *error);
void cli_cast_release(cli_cast *cast);

/* Null if no guest has the name. */
cli_guest *cli_cast_guest(const cli_cast *cast, const char *name);

static inline const cli_place *cli_cast_place(const cli_cast *cast, uint32_t handle)
{
    return &cast->places.items[handle < cast->places.count ? handle : 0];
}

#endif
