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

struct bench_crew {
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

bench_crew *bench_crew_new(void)
{
    bench_crew *crew = TAC_NEW(bench_crew);
    crew->complaint = bench_share(sizeof *crew->complaint);
    /* If it were inherited as ignored, the children's exit statuses would be thrown away. */
    (void)signal(SIGCHLD, SIG_DFL);
    sigemptyset(&crew->awaited);
    sigaddset(&crew->awaited, SIGCHLD);
    sigaddset(&crew->awaited, SIGINT);
    sigaddset(&crew->awaited, SIGTERM);
    sigprocmask(SIG_BLOCK, &crew->awaited, &crew->former_mask);
    return crew;
}

void bench_crew_free(bench_crew *crew)
{
    /* Servers first, so that none lives to report the loss of each worker. */
    for (int role = BENCH_SERVER; role >= BENCH_WORKER; role--)
        for (size_t i = 0; i < crew->processes.count; i++)
            if (crew->processes.items[i].id && (int)crew->processes.items[i].role == role)
                kill(crew->processes.items[i].id, SIGKILL);
    for (size_t i = 0; i < crew->processes.count; i++)
        if (crew->processes.items[i].id)
            waitpid(crew->processes.items[i].id, NULL, 0);
    sigprocmask(SIG_SETMASK, &crew->former_mask, NULL);
    bench_unshare(crew->complaint, sizeof *crew->complaint);
    TAC_RELEASE(crew->processes);
    free(crew);
}

static void become_member(bench_crew *crew, const char *name, pid_t parent)
{
    crew->own_name = name;
    prctl(PR_SET_NAME, name);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    /* Ctrl-C reaches the whole process group, and is the parent's to answer. */
    (void)signal(SIGINT, SIG_IGN);
    sigprocmask(SIG_UNBLOCK, &crew->awaited, NULL);
}

pid_t bench_crew_start(bench_crew *crew, bench_role role, const char *name,
                       void (*body)(void *context), void *context)
{
    if (crew->fault)
        return -1;
    (void)fflush(NULL);
    pid_t parent = getpid();
    process started = {.id = fork(), .role = role};
    if (started.id == 0) {
        become_member(crew, name, parent);
        body(context);
        exit(EXIT_SUCCESS);
    }
    if (started.id < 0) {
        crew->fault = CAUSE_KNOWN;
        return TAC_FAIL(&crew->error, -1, "cannot start %s: %s", name, strerror(errno));
    }
    (void)snprintf(started.name, sizeof started.name, "%s", name);
    TAC_PUSH(crew->processes, started);
    crew->running[role]++;
    return started.id;
}

void bench_crew_fail(bench_crew *crew, const char *format, ...)
{
    int nobody = 0;
    if (atomic_compare_exchange_strong(&crew->complaint->author, &nobody, getpid())) {
        char text[sizeof(tac_error)];
        va_list arguments;
        va_start(arguments, format);
        (void)vsnprintf(text, sizeof text, format, arguments);
        va_end(arguments);
        tac_error_set(&crew->complaint->error, "%s: %s", crew->own_name, text);
        _exit(EXIT_FAILURE);
    }
    /* To end now would hide the first complaint behind its consequence. */
    for (;;)
        pause();
}

static void judge_exit(bench_crew *crew, const process *ended, int status)
{
    bool expected = status == 0 && (ended->role == BENCH_WORKER || crew->dismissed);
    if (expected || crew->fault == CAUSE_KNOWN)
        return;
    crew->fault = CAUSE_KNOWN;
    if (WIFSIGNALED(status)) {
        tac_error_set(&crew->error, "%s was killed by signal %d (%s)", ended->name,
                      WTERMSIG(status), strsignal(WTERMSIG(status)));
    } else if (ended->id == crew->complaint->author) {
        crew->error = crew->complaint->error;
        crew->fault = COMPLAINED;
    } else {
        tac_error_set(&crew->error, "%s ended unexpectedly, with exit status %d", ended->name,
                      WEXITSTATUS(status));
    }
}

static void reap(bench_crew *crew)
{
    for (size_t i = 0; i < crew->processes.count; i++) {
        process *member = &crew->processes.items[i];
        int status;
        if (!member->id || waitpid(member->id, &status, WNOHANG) <= 0)
            continue;
        judge_exit(crew, member, status);
        crew->running[member->role]--;
        member->id = 0;
    }
    if (crew->running[BENCH_WORKER] || crew->dismissed || crew->fault)
        return;
    crew->dismissed = true;
    for (size_t i = 0; i < crew->processes.count; i++)
        if (crew->processes.items[i].id)
            kill(crew->processes.items[i].id, SIGTERM);
}

/* Sleeps until a child ends or the time is over. Gives the signal that asks to stop, or zero. */
static int attend(bench_crew *crew, int64_t nanoseconds)
{
    int received = sigtimedwait(&crew->awaited, NULL, &(struct timespec){.tv_nsec = nanoseconds});
    if (received == SIGCHLD)
        reap(crew);
    return received == SIGINT || received == SIGTERM ? received : 0;
}

bench_outcome bench_crew_wait(bench_crew *crew, double timeout, uint64_t (*progress)(void *context),
                              void *context, tac_error *error)
{
    uint64_t reached = 0;
    int64_t deadline = tac_deadline_after(timeout);
    while (!crew->fault && crew->running[BENCH_WORKER] + crew->running[BENCH_SERVER] > 0) {
        int stop = attend(crew, LOOK_INTERVAL);
        if (stop)
            return TAC_FAIL(error, BENCH_INTERRUPTED, "interrupted by signal %d (%s)", stop,
                            strsignal(stop));
        uint64_t before = reached;
        reached = progress(context);
        if (reached != before)
            deadline = tac_deadline_after(timeout);
        else if (!crew->fault && tac_deadline_passed(deadline))
            return TAC_FAIL(error, BENCH_FAILED, "the run made no progress for %g s", timeout);
    }
    bool interrupted = false;
    deadline = tac_clock() + WAIT_FOR_CAUSE;
    while (crew->fault == COMPLAINED && !tac_deadline_passed(deadline))
        interrupted |= attend(crew, WAIT_FOR_CAUSE / 4) != 0;
    *error = crew->error;
    return interrupted ? BENCH_INTERRUPTED : crew->fault ? BENCH_FAILED : BENCH_COMPLETED;
}
