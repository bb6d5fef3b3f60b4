/* Keeps a number of runs going, each in a fork, until this rank has made its share. */
#include "base/clock.h"
#include "support/process.h"
#include "tools/sweep/sweep.h"

#include <errno.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOOK_INTERVAL (TAC_SECOND / 5)

typedef struct sweep_job {
    pid_t process;
    size_t run;
    int64_t deadline;
    bool timed_out;
} sweep_job;

typedef struct schedule {
    tool_sweep *sweep;
    TAC_VECTOR(sweep_job) jobs;
    sigset_t signals;
    size_t next;
    int64_t next_look; /* for the records of other ranks */
    bool stopping;
    tac_error *error;
} schedule;

static size_t count_jobs(const tool_sweep *sweep)
{
    cpu_set_t cores;
    if (sweep->jobs)
        return sweep->jobs;
    if (sweep->placement.count > 1 || sched_getaffinity(0, sizeof cores, &cores) != 0)
        return 1;
    return (size_t)CPU_COUNT(&cores);
}

static void tell(const tool_sweep *sweep, size_t run)
{
    if (sweep->placement.rank == 0)
        sweep->progress(sweep, run, sweep->context);
}

static void stop(schedule *self)
{
    self->stopping = true;
    for (size_t i = 0; i < self->jobs.count; i++)
        kill(self->jobs.items[i].process, SIGTERM);
}

/* The stop signals stay blocked in the fork, whose launch takes any that has come. */
static void start(schedule *self, size_t run)
{
    const tool_sweep *sweep = self->sweep;
    char *folder = tool_sweep_run_folder(sweep, run);
    tac_remove_folder(folder);
    int made = mkdir(folder, 0777);
    free(folder);
    pid_t parent = getpid(), process = made == 0 ? fork() : -1;
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        close(sweep->lock);
        _exit(getppid() != parent || !tool_sweep_make_run(sweep, run));
    }
    if (process < 0) {
        tac_error_set(self->error, "a run cannot be started in %s: %s", sweep->folder,
                      strerror(errno));
        stop(self);
        return;
    }
    TAC_PUSH(self->jobs,
             (sweep_job){process, run,
                         sweep->timeout ? tac_clock() + (int64_t)(sweep->timeout * TAC_SECOND)
                                        : TAC_NO_DEADLINE});
}

static void finish(schedule *self, const sweep_job *job, int wait_status)
{
    tool_sweep *sweep = self->sweep;
    if (!tool_sweep_take_record(sweep, job->run)) {
        if (self->stopping)
            return;
        tac_error cause;
        if (job->timed_out)
            tac_error_set(&cause, "it was stopped after %g s", sweep->timeout);
        else if (WIFSIGNALED(wait_status))
            tac_error_set(&cause, "it was killed by signal %d", WTERMSIG(wait_status));
        else
            tac_error_set(&cause, "it was interrupted, or could not write its record");
        tac_error_set(self->error, "the records in %s cannot be read", sweep->folder);
        if (!tool_sweep_write_record(sweep, job->run, NULL, cause.message, self->error) ||
            !tool_sweep_take_record(sweep, job->run)) {
            stop(self);
            return;
        }
    }
    tell(sweep, job->run);
}

static void tend_jobs(schedule *self)
{
    for (size_t i = self->jobs.count; i-- > 0;) {
        sweep_job job = self->jobs.items[i];
        int status = 0;
        if (waitpid(job.process, &status, WNOHANG) != 0) {
            TAC_REMOVE(self->jobs, i);
            finish(self, &job, status);
        } else if (!job.timed_out && tac_deadline_passed(job.deadline)) {
            self->jobs.items[i].timed_out = true;
            kill(job.process, SIGTERM);
        }
    }
}

/* A rank makes its runs in order, so the search of its share ends at the first that is missing. */
static void look_at_other_ranks(schedule *self)
{
    tool_sweep *sweep = self->sweep;
    size_t ranks = sweep->placement.count;
    for (size_t rank = 1; rank < ranks; rank++)
        for (size_t run = rank; run < sweep->count; run += ranks) {
            if (sweep->records[run])
                continue;
            if (!tool_sweep_take_record(sweep, run))
                break;
            tell(sweep, run);
        }
    self->next_look = tac_clock() + LOOK_INTERVAL;
}

static void wait_for_news(schedule *self)
{
    int number = sigtimedwait(&self->signals, NULL, &(struct timespec){.tv_nsec = LOOK_INTERVAL});
    if (number > 0 && number != SIGCHLD) {
        tac_error_set(self->error, "interrupted; the same command goes on from here");
        stop(self);
    }
    tend_jobs(self);
    if (self->sweep->placement.rank == 0 && tac_deadline_passed(self->next_look))
        look_at_other_ranks(self);
}

bool tool_sweep_run(tool_sweep *sweep, tac_error *error)
{
    schedule self = {sweep, .signals = tac_stop_signals(), .next = sweep->placement.rank,
                     .error = error};
    sigset_t before;
    sigaddset(&self.signals, SIGCHLD);
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    sigprocmask(SIG_BLOCK, &self.signals, &before);
    tell(sweep, SIZE_MAX);
    for (size_t most = count_jobs(sweep);; wait_for_news(&self)) {
        for (; !self.stopping && self.next < sweep->count && self.jobs.count < most;
             self.next += sweep->placement.count)
            if (!sweep->records[self.next])
                start(&self, self.next);
        if (!self.jobs.count &&
            (self.stopping || sweep->placement.rank || sweep->done == sweep->count))
            break;
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    TAC_RELEASE(self.jobs);
    return !self.stopping;
}
