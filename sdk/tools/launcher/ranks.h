/* The ranks of one run, and what they tell each other. They form a small federation of their own on
 * the run's executive, so their news is encrypted, and the loss of one is noticed, as for any
 * federate. Rank 0 is the host, and the others are its guests. */
#ifndef CLI_RANKS_H
#define CLI_RANKS_H

#include "tools/launcher/federation_file.h"
#include "tools/launcher/meeting.h"

#include <tactus/executive.h>

typedef enum cli_rank_news_kind {
    CLI_RANK_NO_NEWS,
    CLI_RANK_FEDERATE_ENDED, /* to the host: the federate that the text names has exited with 0 */
    CLI_RANK_FAILED,         /* the run must stop, and the text says why */
    CLI_RANK_STOP            /* to a guest: the run is over, and has failed if there is a text */
} cli_rank_news_kind;

typedef enum cli_guest_state { CLI_GUEST_ABSENT, CLI_GUEST_HERE, CLI_GUEST_DONE } cli_guest_state;

typedef struct cli_ranks {
    cli_placement placement;
    cli_meeting meeting;
    char *address, *key_file; /* for federates; null in a run of one rank */
    bool key_is_fresh;
    int signals; /* once readable, it ends any wait */
    double patience;
    tactus_federate *member;
    int descriptor; /* readable when there may be news; -1 if there can be none */
    tactus_interaction_class speaks;
    json_t *inbox;
    cli_guest_state *guests; /* the host's, by rank */
} cli_ranks;

/* Reads the environment, if the caller `may_be_rank`. The ranks stay where they are, and are closed
 * whether this succeeds or not. In a run of one rank, the other calls have nothing to do. */
bool cli_ranks_open(cli_ranks *ranks, bool may_be_rank, const char *shared_folder, int signals,
                    tac_error *error);
void cli_ranks_close(cli_ranks *ranks);

/* For the host: gives the options an address and a key, unless they have them. */
bool cli_ranks_prepare(cli_ranks *ranks, tactus_executive_options *options, tac_error *error);

/* For the host: waits for all the guests, and tells them to start the federates of the file. */
bool cli_ranks_gather(cli_ranks *ranks, const cli_federation_file *file, const char *address,
                      const char *key_file, tac_error *error);

/* For a guest: finds the host and waits for its word. Leaves in `file`, a shallow copy with a list
 * of its own, the federates that the host's has. `key_file` serves if the host made no key. */
bool cli_ranks_attend(cli_ranks *ranks, cli_federation_file *file, const char *key_file,
                      tac_error *error);

/* The next piece of news. It never waits. */
cli_rank_news_kind cli_ranks_next(cli_ranks *ranks, tac_error *text);

/* Sends news: a guest's to the host, and the host's to every guest. */
void cli_ranks_tell(cli_ranks *ranks, cli_rank_news_kind kind, const char *text);

/* Waits, for a bounded time, until all the ranks have stopped their federates. A launcher ends them
 * all when one fails, so none may exit before. It must follow a gathering or an attendance. */
void cli_ranks_part(cli_ranks *ranks);

#endif
