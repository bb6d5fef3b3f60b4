/* Runs Graphviz's dot, with no shell and no file of the user's in reach of its arguments. */
#include "base/clock.h"
#include "verify/picture/picture.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60, CHUNK = 65536 };

static int spawn(const char *format, const int streams[3], pid_t *process)
{
    char option[16];
    (void)snprintf(option, sizeof option, "-T%s", format);
    char *words[] = {"dot", option, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int i = 0; i < 3; i++)
        posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    /* The caller's thread may block signals, and Ctrl-C must still end the program. */
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    int failure = posix_spawnp(process, "dot", &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* Gives false if the time runs out first. */
static bool read_to_end(int pipe_end, tac_buffer *picture)
{
    int64_t deadline = tac_clock() + PATIENCE_SECONDS * (int64_t)TAC_SECOND;
    for (int64_t left; (left = deadline - tac_clock()) > 0;) {
        struct pollfd readable = {.fd = pipe_end, .events = POLLIN};
        if (poll(&readable, 1, (int)(left / 1000000) + 1) <= 0)
            continue;
        ssize_t size = read(pipe_end, tac_buffer_reserve(picture, CHUNK), CHUNK);
        if (size > 0)
            picture->size += (size_t)size;
        else if (size == 0 || errno != EINTR)
            return true;
    }
    return false;
}

static tactus_status collect(pid_t process, int output, int errors, tac_buffer *picture,
                             tac_error *error)
{
    bool ended = read_to_end(output, picture);
    if (!ended)
        kill(process, SIGKILL);
    /* A host that reaps its own children leaves no status, and then the picture has to tell. */
    int status = 0;
    while (waitpid(process, &status, 0) < 0 && errno == EINTR)
        continue;
    if (!ended)
        return TAC_FAIL(error, TACTUS_TIMED_OUT,
                        "Graphviz did not lay the picture out in %d s; write a .dot file instead",
                        PATIENCE_SECONDS);
    if (status == 0 && picture->size)
        return TACTUS_OK;
    char said[256] = "";
    if (pread(errors, said, sizeof said - 1, 0) > 0)
        said[strcspn(said, "\n")] = '\0';
    return TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "Graphviz's dot failed: %s",
                    *said ? said : "it gave no reason");
}

tactus_status tac_graphviz(tactus_bytes dot, const char *format, tac_buffer *picture,
                           tac_error *error)
{
    int input = memfd_create("dot-input", MFD_CLOEXEC);
    int errors = memfd_create("dot-errors", MFD_CLOEXEC);
    int output[2] = {-1, -1};
    pid_t process = 0;
    bool ready = input >= 0 && errors >= 0 && pipe2(output, O_CLOEXEC) == 0 &&
                 pwrite(input, dot.data, dot.size, 0) == (ssize_t)dot.size;
    int failure = ready ? spawn(format, (int[]){input, output[1], errors}, &process) : errno;
    close(output[1]);
    tactus_status status;
    if (ready && !failure)
        status = collect(process, output[0], errors, picture, error);
    else
        status = TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "Graphviz's dot cannot be run: %s",
                          failure == ENOENT ? "it is not on the PATH; install the package graphviz"
                                            : strerror(failure));
    close(output[0]);
    close(errors);
    close(input);
    return status;
}
