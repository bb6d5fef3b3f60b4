/* The private folder through which rank 0 hands its address and key to the others.
 *
 * A rank asks by making a file with a random name, and reads only the answer that has this name.
 * What an earlier run has left is thus never read, whatever the clocks say. */
#ifndef CLI_MEETING_H
#define CLI_MEETING_H

#include "tools/launcher/placement.h"

#include <jansson.h>

enum { CLI_TOKEN_SIZE = 33 };

typedef struct cli_meeting {
    char *folder; /* an absolute path */
    char token[CLI_TOKEN_SIZE];
    bool held; /* by this process, as rank 0 */
    int lock;
} cli_meeting;

/* Names the folder inside `shared`. The meeting is closed whether this succeeds or not. */
bool cli_meeting_open(cli_meeting *meeting, const char *shared, const cli_placement *placement,
                      tac_error *error);

/* Rank 0's also removes the folder. */
void cli_meeting_close(cli_meeting *meeting);

/* For rank 0: takes the folder, unless a live run has it, and empties it. */
bool cli_meeting_hold(cli_meeting *meeting, tac_error *error);

/* For rank 0: makes a fresh secret key there. The caller frees its path; null on failure. */
char *cli_meeting_make_key(const cli_meeting *meeting, tac_error *error);

/* For rank 0: answers every question that is waiting. */
bool cli_meeting_answer(const cli_meeting *meeting, const json_t *answer, tac_error *error);

/* For another rank: asks, and sets `answer`, which the caller releases, if it has come. */
bool cli_meeting_ask(const cli_meeting *meeting, json_t **answer, tac_error *error);

#endif
