/* Runs another program as a filter, such as Graphviz or gnuplot. There is no shell, and its streams
 * are in memory, so no name of a user's file reaches it and none of its writes fails unseen. */
#ifndef TAC_SUPPORT_SUBPROCESS_H
#define TAC_SUPPORT_SUBPROCESS_H

#include "base/buffer.h"
#include "base/clock.h"

typedef struct tac_filter_failure {
    int start_error; /* an errno, if the program could not be started */
    bool timed_out;
    char said[400]; /* the start of its standard error, also after a success */
} tac_filter_failure;

/* Looks for `words[0]` on the PATH, feeds it `input`, and appends what it writes to `output`. Kills
 * it at the deadline, which may be TAC_NO_DEADLINE. True if it ended with status 0. */
bool tac_run_filter(char *const words[], tactus_bytes input, int64_t deadline, tac_buffer *output,
                    tac_filter_failure *failure);

#endif
