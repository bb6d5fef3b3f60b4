#include "support/quarantine.h"

#include "base/folder.h"
#include "support/command.h"
#include "support/held_lines.h"
#include "support/output.h"
#include "support/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Gives the stop signal that came, or zero. */
static int wait_for(pid_t child, const sigset_t *signals, int *wait_status)
{
    int stop = 0;
    while (waitpid(child, wait_status, WNOHANG) == 0) {
        int number = sigwaitinfo(signals, NULL);
        if (number > 0 && number != SIGCHLD) {
            stop = number;
            kill(child, SIGKILL);
        }
    }
    return stop;
}

static int explain(const char *what, int stop, int wait_status, bool returned)
{
    int number = stop ? stop : WIFSIGNALED(wait_status) ? WTERMSIG(wait_status) : 0;
    if (stop || number == SIGPIPE)
        (void)raise(number);
    if (number)
        return tac_fail_with(TAC_EXIT_FAILED, "%s: the run was ended by signal %d (%s)", what,
                             number, strsignal(number));
    if (!returned)
        return tac_fail_with(TAC_EXIT_FAILED, "%s: its code ended the process, with status %d",
                             what, WEXITSTATUS(wait_status));
    return WEXITSTATUS(wait_status);
}

int tac_quarantine(const char *what, int (*action)(void *context), void *context)
{
    bool *returned =
        mmap(NULL, sizeof *returned, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (returned == MAP_FAILED)
        return tac_fail_with(TAC_EXIT_FAILED, "no memory can be mapped: %s", strerror(errno));
    sigset_t signals = tac_stop_signals(), before;
    sigaddset(&signals, SIGCHLD);
    (void)signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &before);
    tac_claimed_folder folder;
    tac_error error;
    tac_held_lines_begin();
    pid_t parent = getpid(), child = -1;
    if (tac_claim_folder(&folder, "tactus-fmu", &error) == TACTUS_OK && (child = fork()) < 0)
        tac_error_set(&error, "no process can be started: %s", strerror(errno));
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        setenv("TMPDIR", folder.path, true);
        free(folder.path);
        sigprocmask(SIG_SETMASK, &before, NULL);
        int status = getppid() == parent ? action(context) : TAC_EXIT_FAILED;
        *returned = true;
        return status;
    }
    int wait_status = 0, stop = child > 0 ? wait_for(child, &signals, &wait_status) : 0;
    tac_held_lines_end();
    tac_remove_claimed_folder(&folder);
    sigprocmask(SIG_SETMASK, &before, NULL);
    bool has_returned = *returned;
    munmap(returned, sizeof *returned);
    return child < 0 ? tac_fail_with(TAC_EXIT_FAILED, "%s", error.message)
                     : explain(what, stop, wait_status, has_returned);
}
