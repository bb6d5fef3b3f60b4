#include "harness/process_group.h"

#include "base/clock.h"
#include "base/memory.h"

#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOOK_INTERVAL (250 * TAC_MILLISECOND)
/* The survivors of a killed process may complain before its death is reported. */
#define WAIT_FOR_CAUSE (100 * TAC_MILLISECOND)

typedef struct process {
    pid_t id; /* zero once reaped */
    bench_role role;
    char name[32];
} process;

typedef struct complaint {
    atomic_int author;
    tac_error error;
} complaint;

struct bench_process_group {
    TAC_VECTOR(process) processes;
    size_t running[BENCH_SERVER + 1]; /* by role */
    bool dismissed;                   /* the servers have been told to end */
    const char *own_name;             /* set in a member only */
    complaint *complaint;             /* shared */
    enum { NO_FAULT, COMPLAINED, CAUSE_KNOWN } fault;
    tac_error error;
    sigset_t awaited, former_mask;
};

void *bench_share(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        perror("tactus-bench: cannot map shared memory");
        abort();
    }
    return memory;
}

void bench_unshare(void *memory, size_t size)
{
    munmap(memory, size);
}

bench_process_group *bench_process_group_new(void)
{
    bench_process_group *process_group = TAC_NEW(bench_process_group);
    process_group->complaint = bench_share(sizeof *process_group->complaint);
    /* If it were inherited as ignored, the children's exit statuses would be thrown away. */
    (void)signal(SIGCHLD, SIG_DFL);
    sigemptyset(&process_group->awaited);
    sigaddset(&process_group->awaited, SIGCHLD);
    sigaddset(&process_group->awaited, SIGINT);
    sigaddset(&process_group->awaited, SIGTERM);
    sigprocmask(SIG_BLOCK, &process_group->awaited, &process_group->former_mask);
    return process_group;
}

void bench_process_group_free(bench_process_group *process_group)
{
    /* Servers first, so that none lives to report the loss of each worker. */
    for (int role = BENCH_SERVER; role >= BENCH_WORKER; role--)
        for (size_t i = 0; i < process_group->processes.count; i++)
            if (process_group->processes.items[i].id &&
                (int)process_group->processes.items[i].role == role)
                kill(process_group->processes.items[i].id, SIGKILL);
    for (size_t i = 0; i < process_group->processes.count; i++)
        if (process_group->processes.items[i].id)
            waitpid(process_group->processes.items[i].id, NULL, 0);
    sigprocmask(SIG_SETMASK, &process_group->former_mask, NULL);
    bench_unshare(process_group->complaint, sizeof *process_group->complaint);
    TAC_RELEASE(process_group->processes);
    free(process_group);
}

static void become_member(bench_process_group *process_group, const char *name, pid_t parent)
{
    process_group->own_name = name;
    prctl(PR_SET_NAME, name);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    /* Ctrl-C reaches the whole process group, and is the parent's to answer. */
    (void)signal(SIGINT, SIG_IGN);
    sigprocmask(SIG_UNBLOCK, &process_group->awaited, NULL);
}

pid_t bench_process_group_start(bench_process_group *process_group, bench_role role,
                                const char *name, void (*body)(void *context), void *context)
{
    if (process_group->fault)
        return -1;
    (void)fflush(NULL);
    pid_t parent = getpid();
    process started = {.id = fork(), .role = role};
    if (started.id == 0) {
        become_member(process_group, name, parent);
        body(context);
        exit(EXIT_SUCCESS);
    }
    if (started.id < 0) {
        process_group->fault = CAUSE_KNOWN;
        return TAC_FAIL(&process_group->error, -1, "cannot start %s: %s", name, strerror(errno));
    }
    (void)snprintf(started.name, sizeof started.name, "%s", name);
    TAC_PUSH(process_group->processes, started);
    process_group->running[role]++;
    return started.id;
}

void bench_process_group_fail(bench_process_group *process_group, const char *format, ...)
{
    int nobody = 0;
    if (atomic_compare_exchange_strong(&process_group->complaint->author, &nobody, getpid())) {
        char text[sizeof(tac_error)];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        tac_error_set(&process_group->complaint->error, "%s: %s", process_group->own_name, text);
        _exit(EXIT_FAILURE);
    }
    /* To end now would hide the first complaint behind its consequence. */
    for (;;)
        pause();
}

static void judge_exit(bench_process_group *process_group, const process *ended, int status)
{
    bool expected = status == 0 && (ended->role == BENCH_WORKER || process_group->dismissed);
    if (expected || process_group->fault == CAUSE_KNOWN)
        return;
    process_group->fault = CAUSE_KNOWN;
    if (WIFSIGNALED(status)) {
        tac_error_set(&process_group->error, "%s was killed by signal %d (%s)", ended->name,
                      WTERMSIG(status), strsignal(WTERMSIG(status)));
    } else if (ended->id == process_group->complaint->author) {
        process_group->error = process_group->complaint->error;
        process_group->fault = COMPLAINED;
    } else {
        tac_error_set(&process_group->error, "%s ended unexpectedly, with exit status %d",
                      ended->name, WEXITSTATUS(status));
    }
}

static void reap(bench_process_group *process_group)
{
    for (size_t i = 0; i < process_group->processes.count; i++) {
        process *member = &process_group->processes.items[i];
        int status;
        if (!member->id || waitpid(member->id, &status, WNOHANG) <= 0)
            continue;
        judge_exit(process_group, member, status);
        process_group->running[member->role]--;
        member->id = 0;
    }
    if (process_group->running[BENCH_WORKER] || process_group->dismissed || process_group->fault)
        return;
    process_group->dismissed = true;
    for (size_t i = 0; i < process_group->processes.count; i++)
        if (process_group->processes.items[i].id)
            kill(process_group->processes.items[i].id, SIGTERM);
}

/* Sleeps until a child ends or the time is over. Gives the signal that asks to stop, or zero. */
static int attend(bench_process_group *process_group, int64_t nanoseconds)
{
    int received =
        sigtimedwait(&process_group->awaited, NULL, &(struct timespec){.tv_nsec = nanoseconds});
    if (received == SIGCHLD)
        reap(process_group);
    return received == SIGINT || received == SIGTERM ? received : 0;
}

bench_outcome bench_process_group_wait(bench_process_group *process_group, double timeout,
                                       uint64_t (*progress)(void *context), void *context,
                                       tac_error *error)
{
    uint64_t reached = 0;
    int64_t deadline = tac_deadline_after(timeout);
    while (!process_group->fault &&
           process_group->running[BENCH_WORKER] + process_group->running[BENCH_SERVER] > 0) {
        int stop = attend(process_group, LOOK_INTERVAL);
        if (stop)
            return TAC_FAIL(error, BENCH_INTERRUPTED, "interrupted by signal %d (%s)", stop,
                            strsignal(stop));
        uint64_t before = reached;
        reached = progress(context);
        if (reached != before)
            deadline = tac_deadline_after(timeout);
        else if (!process_group->fault && tac_deadline_passed(deadline))
            return TAC_FAIL(error, BENCH_FAILED, "the run made no progress for %g s", timeout);
    }
    bool interrupted = false;
    deadline = tac_clock() + WAIT_FOR_CAUSE;
    while (process_group->fault == COMPLAINED && !tac_deadline_passed(deadline))
        interrupted |= attend(process_group, WAIT_FOR_CAUSE / 4) != 0;
    *error = process_group->error;
    return interrupted ? BENCH_INTERRUPTED : process_group->fault ? BENCH_FAILED : BENCH_COMPLETED;
}
