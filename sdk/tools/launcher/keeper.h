/* The keeper: a process that starts programs and sees to it that none outlives its owner.
 *
 * A process cannot clean up after its own SIGKILL, so a second one must. The keeper has a session
 * of its own and adopts every orphan below it. When it is asked to, or when its owner's end of
 * their socket closes, it sends SIGTERM to all of them, and SIGKILL to those that linger. */
#ifndef TOOL_LAUNCHER_KEEPER_H
#define TOOL_LAUNCHER_KEEPER_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct tool_program {
    const char *path;
    char *const *arguments;
    char *const *environment;
    const char *directory;
    int output, errors; /* become its standard output and error; its input is empty */
    pid_t pid;          /* for the keeper's own use */
} tool_program;

typedef struct tool_keeper {
    pid_t pid;
    int socket; /* readable when there is news */
} tool_keeper;

typedef struct tool_keeper_news {
    size_t program;  /* its index */
    int start_error; /* an errno if it could not be started, and then it may also end */
    int wait_status; /* otherwise, how it ended */
} tool_keeper_news;

/* Starts the keeper, which starts the programs; the caller may then release them, and close their
 * descriptors. Gives false, with errno set, on failure. */
bool tool_keeper_start(tool_keeper *keeper, tool_program *programs, size_t count);

/* Waits for the next piece of news. Gives false once the keeper has gone. */
bool tool_keeper_read(tool_keeper *keeper, tool_keeper_news *news);

/* Asks it to stop everything and go. A second call cuts the time of grace short. */
void tool_keeper_stop(tool_keeper *keeper);

/* Waits until the keeper, and all that it kept, is gone. */
void tool_keeper_release(tool_keeper *keeper);

#endif
