#include "support/subprocess.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CHUNK = 65536 };

static int spawn(char *const words[], const int streams[3], pid_t *process)
{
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
    int failure = posix_spawnp(process, words[0], &actions, &attributes, words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* Gives false if the time runs out first. */
static bool read_to_end(int pipe_end, int64_t deadline, tac_buffer *output)
{
    for (int64_t now; (now = tac_clock()) < deadline;) {
        struct pollfd readable = {.fd = pipe_end, .events = POLLIN};
        int milliseconds = deadline == TAC_NO_DEADLINE ? -1 : (int)((deadline - now) / 1000000) + 1;
        if (poll(&readable, 1, milliseconds) <= 0)
            continue;
        ssize_t size = read(pipe_end, tac_buffer_reserve(output, CHUNK), CHUNK);
        if (size > 0)
            output->size += (size_t)size;
        else if (size == 0 || errno != EINTR)
            return true;
    }
    return false;
}

bool tac_run_filter(char *const words[], tactus_bytes input, int64_t deadline, tac_buffer *output,
                    tac_filter_failure *failure)
{
    int source = memfd_create("filter-input", MFD_CLOEXEC);
    int errors = memfd_create("filter-errors", MFD_CLOEXEC);
    int ends[2] = {-1, -1};
    pid_t process = 0;
    errno = ENOSPC; /* a short write sets none */
    bool ready = source >= 0 && errors >= 0 && pipe2(ends, O_CLOEXEC) == 0 &&
                 pwrite(source, input.data, input.size, 0) == (ssize_t)input.size;
    *failure = (tac_filter_failure){ready ? spawn(words, (int[]){source, ends[1], errors}, &process)
                                          : errno};
    close(ends[1]);
    /* A host that reaps its own children leaves no status, and then the output has to tell. */
    int status = 0;
    if (ready && !failure->start_error) {
        failure->timed_out = !read_to_end(ends[0], deadline, output);
        if (failure->timed_out)
            kill(process, SIGKILL);
        while (waitpid(process, &status, 0) < 0 && errno == EINTR)
            continue;
        (void)!pread(errors, failure->said, sizeof failure->said - 1, 0);
    }
    close(ends[0]);
    close(errors);
    close(source);
    return !failure->start_error && !failure->timed_out && status == 0;
}
