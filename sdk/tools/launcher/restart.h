/* Runs a launch again when it fails. Each attempt has a process of its own, since the executive is
 * in it and may be killed too. */
#ifndef TOOL_LAUNCHER_RESTART_H
#define TOOL_LAUNCHER_RESTART_H

#include "base/error.h"

#include <stdbool.h>

typedef struct tool_attempts {
    unsigned most_restarts;
    /* In the child. Gives an exit status, and sets `*is_final` if a restart cannot mend a failure.
     */
    int (*attempt)(bool *is_final, void *context);
    /* In the parent. The attempt has been killed, and could not say so itself. */
    void (*killed)(const char *cause, void *context);
    /* In the parent. No process of the last attempt is left, and restart `number` follows. */
    void (*restarting)(unsigned number, void *context);
    void *context;
} tool_attempts;

/* Returns in each child, and at last in the parent, with the status to exit with. A stop signal to
 * the parent is passed on, and no restart follows it. The process must have no other thread. */
int tool_run_attempts(const tool_attempts *attempts);

#endif
