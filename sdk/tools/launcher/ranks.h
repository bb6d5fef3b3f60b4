/* The ranks of one run, and what they tell each other. They form a small federation of their own on
 * the run's executive, so their news is encrypted, and the loss of one is noticed, as for any
 * federate. Rank 0 is the host, and the others are its guests. */
#ifndef TOOL_LAUNCHER_RANKS_H
#define TOOL_LAUNCHER_RANKS_H

#include "tools/launcher/federation_file.h"
#include "tools/launcher/rendezvous.h"

#include <tactus/executive.h>

typedef enum tool_rank_news_kind {
    TOOL_RANK_NO_NEWS,
    TOOL_RANK_FEDERATE_ENDED, /* to the host: the federate that the text names has exited with 0 */
    TOOL_RANK_FAILED,         /* the run must stop, and the text says why */
    TOOL_RANK_STOP            /* to a guest: the run is over, and has failed if there is a text */
} tool_rank_news_kind;

typedef enum tool_guest_state {
    TOOL_GUEST_ABSENT,
    TOOL_GUEST_HERE,
    TOOL_GUEST_DONE
} tool_guest_state;

typedef struct tool_ranks {
    tool_placement placement;
    tool_rendezvous rendezvous;
    char *address, *key_file; /* for federates; null in a run of one rank */
    bool key_is_fresh;
    int signals; /* once readable, it ends any wait */
    double patience;
    tactus_federate *member;
    int descriptor; /* readable when there may be news; -1 if there can be none */
    tactus_interaction_class speaks;
    json_t *inbox;
    tool_guest_state *guests; /* the host's, by rank */
    json_t *machines;         /* the host's: where each rank is (relays.h) */
    bool relay_pays;          /* on this rank's machine, once the ranks have met */
} tool_ranks;

/* Reads the environment, if the caller `may_be_rank`. The ranks stay where they are, and are closed
 * whether this succeeds or not. In a run of one rank, the other calls have nothing to do. */
bool tool_ranks_open(tool_ranks *ranks, bool may_be_rank, const char *shared_folder, int signals,
                     tac_error *error);
void tool_ranks_close(tool_ranks *ranks);

/* For the host: gives the options an address and a key, unless they have them. */
bool tool_ranks_prepare(tool_ranks *ranks, tactus_executive_options *options, tac_error *error);

/* For the host: waits for all the guests, and tells them to start the federates of the file. */
bool tool_ranks_gather(tool_ranks *ranks, const tool_federation_file *file, const char *address,
                       const char *key_file, tac_error *error);

/* For a guest: finds the host and waits for its word. Leaves in `file`, a shallow copy with a list
 * of its own, the federates that the host's has. `key_file` serves if the host made no key. */
bool tool_ranks_attend(tool_ranks *ranks, tool_federation_file *file, const char *key_file,
                       tac_error *error);

/* The next piece of news. It never waits. */
tool_rank_news_kind tool_ranks_next(tool_ranks *ranks, tac_error *text);

/* Sends news: a guest's to the host, and the host's to every guest. */
void tool_ranks_tell(tool_ranks *ranks, tool_rank_news_kind kind, const char *text);

/* Waits, for a bounded time, until all the ranks have stopped their federates. A launcher ends them
 * all when one fails, so none may exit before. It must follow a gathering or an attendance. */
void tool_ranks_part(tool_ranks *ranks);

#endif
