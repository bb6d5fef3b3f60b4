/* The private folder through which rank 0 hands its address and key to the others.
 *
 * A rank asks by making a file with a random name, and reads only the answer that has this name.
 * What an earlier run has left is thus never read, whatever the clocks say. */
#ifndef TOOL_LAUNCHER_RENDEZVOUS_H
#define TOOL_LAUNCHER_RENDEZVOUS_H

#include "tools/launcher/placement.h"

#include <jansson.h>

enum { TOOL_TOKEN_SIZE = 33 };

typedef struct tool_rendezvous {
    char *folder; /* an absolute path */
    char token[TOOL_TOKEN_SIZE];
    bool held; /* by this process, as rank 0 */
    int lock;
} tool_rendezvous;

/* Names the folder inside `shared`. The rendezvous is closed whether this succeeds or not. */
bool tool_rendezvous_open(tool_rendezvous *rendezvous, const char *shared,
                          const tool_placement *placement, tac_error *error);

/* Rank 0's also removes the folder. */
void tool_rendezvous_close(tool_rendezvous *rendezvous);

/* For rank 0: takes the folder, unless a live run has it, and empties it. */
bool tool_rendezvous_hold(tool_rendezvous *rendezvous, tac_error *error);

/* For rank 0: makes a fresh secret key there. The caller frees its path; null on failure. */
char *tool_rendezvous_make_key(const tool_rendezvous *rendezvous, tac_error *error);

/* For rank 0: answers every question that is waiting. */
bool tool_rendezvous_answer(const tool_rendezvous *rendezvous, const json_t *answer,
                            tac_error *error);

/* For another rank: asks, and sets `answer`, which the caller releases, if it has come. */
bool tool_rendezvous_ask(const tool_rendezvous *rendezvous, json_t **answer, tac_error *error);

#endif
