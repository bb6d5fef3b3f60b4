/* Where this process stands among those that mpirun, srun or the like has started. */
#ifndef TOOL_LAUNCHER_PLACEMENT_H
#define TOOL_LAUNCHER_PLACEMENT_H

#include "base/error.h"

typedef struct tool_placement {
    size_t rank, count;
    bool one_machine; /* is known to hold all the ranks */
    char job[80];     /* the same in all of them, and fit for a file's name; it may be empty */
} tool_placement;

/* Reads the environment. With no launcher it gives rank 0 of 1. */
bool tool_placement_read(tool_placement *placement, tac_error *error);

/* The rank that runs a federate. Rank 0 has the executive, so it is dealt to last. */
static inline size_t tool_rank_of_federate(const tool_placement *placement, size_t index)
{
    return (index + 1) % placement->count;
}

/* "tcp://HOST:PORT", with a host by which other machines can reach this one. The caller frees it.
 * Gives null and a message if it has only loopback. */
char *tool_outward_address(unsigned port, tac_error *error);

#endif
