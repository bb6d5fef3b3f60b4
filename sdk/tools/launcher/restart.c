#include "tools/launcher/restart.h"

#include "support/command.h"
#include "support/output.h"
#include "support/process.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* The keeper of a killed attempt becomes a child of ours, and goes once the federates have. Gives
 * whether a stop signal has come. */
static bool wait_for_all(pid_t attempt, const sigset_t *signals, int *wait_status)
{
    bool stopped = false;
    siginfo_t signal;
    for (pid_t ended;
         (ended = waitpid(attempt ? attempt : -1, attempt ? wait_status : NULL, WNOHANG)) >= 0;) {
        if (ended) {
            attempt = 0;
        } else if (sigwaitinfo(signals, &signal) > 0 && signal.si_signo != SIGCHLD) {
            stopped = true;
            if (attempt && signal.si_code != SI_KERNEL) /* a terminal has told it too */
                kill(attempt, signal.si_signo);
        }
    }
    while (sigtimedwait(signals, &signal, &(struct timespec){0}) > 0)
        stopped |= signal.si_signo != SIGCHLD;
    return stopped;
}

static int status_of(const tool_attempts *attempts, int wait_status)
{
    if (!WIFSIGNALED(wait_status))
        return WEXITSTATUS(wait_status);
    tac_error cause;
    tac_error_set(&cause, "the executive was killed by signal %d (%s)", WTERMSIG(wait_status),
                  strsignal(WTERMSIG(wait_status)));
    attempts->killed(cause.message, attempts->context);
    return TAC_EXIT_FAILED;
}

int tool_run_attempts(const tool_attempts *attempts)
{
    bool *is_final =
        mmap(NULL, sizeof *is_final, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (is_final == MAP_FAILED)
        return tac_fail_with(TAC_EXIT_FAILED, "no memory can be mapped: %s", strerror(errno));
    sigset_t signals = tac_stop_signals(), before;
    sigaddset(&signals, SIGCHLD);
    (void)signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &signals, &before);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    int status;
    for (unsigned restarts = 0;; attempts->restarting(++restarts, attempts->context)) {
        (void)fflush(NULL);
        pid_t parent = getpid(), child = fork();
        if (child < 0) {
            status =
                tac_fail_with(TAC_EXIT_FAILED, "no process can be started: %s", strerror(errno));
            break;
        }
        if (child == 0) {
            prctl(PR_SET_PDEATHSIG, SIGKILL);
            sigprocmask(SIG_SETMASK, &before, NULL);
            return getppid() == parent ? attempts->attempt(is_final, attempts->context)
                                       : TAC_EXIT_FAILED;
        }
        int wait_status = 0;
        bool stopped = wait_for_all(child, &signals, &wait_status);
        status = status_of(attempts, wait_status);
        if (status != TAC_EXIT_FAILED || stopped || *is_final ||
            restarts == attempts->most_restarts)
            break;
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    munmap(is_final, sizeof *is_final);
    return status;
}
