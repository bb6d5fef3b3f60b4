/* --save-every and --restart of tactus run. */
#ifndef CLI_LONG_RUN_H
#define CLI_LONG_RUN_H

#include "tools/launcher/ledger.h"

typedef struct cli_long_run {
    char *period, *restarts; /* as they were given */

    /* Set by cli_long_run_prepare. */
    tool_federation_file *file;
    tool_ledger_options options;
    unsigned most_restarts;

    tool_ledger *ledger; /* during an attempt; null unless there is a period */
} cli_long_run;

#define CLI_LONG_RUN_FLAGS(flags)                                                                  \
    {"save-every",    0, POPT_ARG_STRING,                                                          \
     &(flags).period, 0, "save at each multiple of this logical time, and keep the last three",    \
     "TIME"},                                                                                      \
    {                                                                                              \
        "restart", 0, POPT_ARG_STRING, &(flags).restarts, 0,                                       \
            "after a failure start again from the last of those, at most N times; also go on "     \
            "with an "                                                                             \
            "unfinished run",                                                                      \
            "N"                                                                                    \
    }

/* Checks the flags, and that the file's federates can take part in any save that is asked for. If
 * not, it says why. `folder` and `record` are those flags, or null. */
bool cli_long_run_prepare(cli_long_run *self, tool_federation_file *file, const char *folder,
                          const char *record);

/* Calls `action` with the ledger open: once with `checks` or with no --restart, and otherwise for
 * each attempt, in a child process that returns from here too. Gives the exit status. */
int cli_long_run_act(cli_long_run *self, bool checks, bool json,
                     int (*action)(void *context, bool json), void *context);

#endif
