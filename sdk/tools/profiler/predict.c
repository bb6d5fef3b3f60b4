#include "tools/profiler/predict.h"

#include "tools/profiler/replay.h"

#include <math.h>

/* How long Linux lets a thread keep a core that another wants, roughly. In nanoseconds, as all. */
#define TIME_SLICE 3e6

typedef enum phase {
    QUEUED,  /* for a core */
    RUNNING, /* on one */
    ASLEEP,  /* in its work */
    BLOCKED,
    WAKING /* its wait is over, and the word is on its way */
} phase;

typedef struct simulated_process {
    phase phase;
    double at;              /* of its next event; infinite if that is for another to bring about */
    double running, asleep; /* what is left of its work */
    double queued_at;
    double freed_at[TOOL_WAIT_KINDS];
    bool has_core;
} simulated_process;

typedef struct simulation {
    tool_replay replay;
    const tool_account *account;
    const tool_change *change;
    bool is_ideal; /* only computing takes time */
    simulated_process *processes;
    size_t *free_cores; /* by host */
    double now, computed;
} simulation;

void tool_change_speed(tool_change *change, const tool_measurements *run, size_t federate,
                       double factor)
{
    if (!change->speeds)
        change->speeds = tac_allocate(run->federates.count, sizeof *change->speeds);
    change->speeds[federate] = factor;
}

void tool_change_lookahead(tool_change *change, const tool_measurements *run, size_t federate,
                           tac_time lookahead)
{
    if (!change->lookaheads) {
        change->lookaheads = tac_allocate(run->federates.count, sizeof *change->lookaheads);
        for (size_t i = 0; i < run->federates.count; i++)
            change->lookaheads[i] = TAC_NO_TIME;
    }
    change->lookaheads[federate] = lookahead;
}

void tool_change_release(tool_change *change)
{
    free(change->speeds);
    free(change->lookaheads);
    *change = (tool_change){0};
}

static size_t host_of(const simulation *self, size_t index)
{
    return self->replay.actors[index].track->host;
}

static void run_slice(simulation *self, size_t index)
{
    simulated_process *runner = &self->processes[index];
    double slice = self->is_ideal ? runner->running : fmin(runner->running, TIME_SLICE);
    runner->phase = RUNNING;
    runner->has_core = true;
    runner->running -= slice;
    runner->at = self->now + slice;
}

static void take_core(simulation *self, size_t index)
{
    simulated_process *runner = &self->processes[index];
    size_t *free_cores = &self->free_cores[host_of(self, index)];
    if (runner->has_core || *free_cores) {
        *free_cores -= !runner->has_core;
        run_slice(self, index);
        return;
    }
    runner->phase = QUEUED;
    runner->queued_at = self->now;
    runner->at = INFINITY;
}

static void give_up_core(simulation *self, size_t index)
{
    if (!self->processes[index].has_core)
        return;
    self->processes[index].has_core = false;
    size_t next = TOOL_NOBODY;
    for (size_t i = 0; i < self->replay.count; i++)
        if (self->processes[i].phase == QUEUED && host_of(self, i) == host_of(self, index) &&
            (next == TOOL_NOBODY || self->processes[i].queued_at < self->processes[next].queued_at))
            next = i;
    if (next == TOOL_NOBODY)
        self->free_cores[host_of(self, index)]++;
    else
        run_slice(self, next);
}

/* Sets the work of the span, without the time in which it lacked a core. */
static void plan_work(simulation *self, size_t index)
{
    const tool_actor *actor = &self->replay.actors[index];
    const tac_segment *segment = &actor->span.segment;
    simulated_process *runner = &self->processes[index];
    double measured = (double)(segment->computing + segment->in_rti);
    double work = measured - (double)segment->work_queued;
    double computing =
        measured > 0 && !actor->span.is_startup ? (double)segment->computing / measured : 0;
    if (self->is_ideal) {
        self->computed += runner->running = work * computing;
        return;
    }
    double speed = self->change->speeds ? self->change->speeds[actor->track->federate] : 0;
    double scale = speed > 0 ? computing / speed + 1 - computing : 1;
    /* A join takes about this many: for the link, the greeting, the join and the clock. */
    double round_trips = actor->span.is_startup ? 6 : (double)segment->round_trips;
    runner->running = (work - (double)segment->work_asleep) * scale;
    runner->asleep = (double)segment->work_asleep * scale +
                     round_trips * self->change->delay * 1e9 +
                     (tool_span_awaits(&actor->span) ? 0 : (double)segment->waiting);
}

static void begin_span(simulation *self, size_t index)
{
    if (tool_replay_begin(&self->replay, index)) {
        plan_work(self, index);
        take_core(self, index);
        return;
    }
    self->processes[index].phase = BLOCKED;
    self->processes[index].at = INFINITY;
    give_up_core(self, index);
}

/* When the word that has ended the span's wait reaches the federate. */
static double waking_time(const simulation *self, size_t index)
{
    const tool_actor *actor = &self->replay.actors[index];
    tool_wait_kind kind = tool_span_wait_kind(&actor->span);
    if (self->is_ideal || (kind == TOOL_GRANT_WAIT && actor->needs_no_trip))
        return self->now;
    __auto_type measured = &self->account->federates[actor->track->federate]
                                .latencies[actor->span.segment.end - TAC_AWAITS_GRANT];
    double latency = measured->count ? measured->total / (double)measured->count
                                     : (double)actor->track->start.round_trip;
    return fmax(self->now,
                self->processes[index].freed_at[kind] + latency + self->change->delay * 1e9);
}

static void wake(simulation *self, size_t index)
{
    self->processes[index].phase = WAKING;
    self->processes[index].at = waking_time(self, index);
}

static void on_freed(void *context, size_t waiter, tool_wait_kind kind, size_t by)
{
    simulation *self = context;
    const tool_span *span = &self->replay.actors[waiter].span;
    bool is_at_hand =
        by == waiter && kind == TOOL_OTHER_WAIT && span->segment.end == TAC_AWAITS_MESSAGE;
    self->processes[waiter].freed_at[kind] = is_at_hand ? -INFINITY : self->now;
    if (self->processes[waiter].phase == BLOCKED && tool_span_wait_kind(span) == kind)
        wake(self, waiter);
}

static void act(simulation *self, size_t index)
{
    const tool_actor *actor = &self->replay.actors[index];
    simulated_process *runner = &self->processes[index];
    tool_replay_act(&self->replay, index);
    bool awaits = tool_span_awaits(&actor->span);
    if (awaits && actor->blocked[tool_span_wait_kind(&actor->span)]) {
        runner->phase = BLOCKED;
        runner->at = INFINITY;
    } else if (awaits && waking_time(self, index) > self->now) {
        wake(self, index);
    } else {
        begin_span(self, index);
        return;
    }
    give_up_core(self, index);
}

static void handle_event(simulation *self, size_t index)
{
    simulated_process *runner = &self->processes[index];
    if (runner->phase == WAKING) {
        begin_span(self, index);
    } else if (runner->running > 0) {
        give_up_core(self, index);
        take_core(self, index);
    } else if (runner->asleep > 0) {
        runner->phase = ASLEEP;
        runner->at = self->now + runner->asleep;
        runner->asleep = 0;
        give_up_core(self, index);
    } else {
        act(self, index);
    }
}

/* All are blocked, so the rules have missed something. The wait that ended first in the measured
 * run ends now. False if all have gone. */
static bool break_deadlock(simulation *self)
{
    const tool_actor *actors = self->replay.actors;
    size_t first = TOOL_NOBODY;
    for (size_t i = 0; i < self->replay.count; i++)
        if (!actors[i].gone &&
            (first == TOOL_NOBODY || actors[i].span.end < actors[first].span.end))
            first = i;
    if (first == TOOL_NOBODY)
        return false;
    tool_wait_kind kind = tool_span_wait_kind(&actors[first].span);
    tool_replay_force(&self->replay, first, kind);
    on_freed(self, first, kind, TOOL_NOBODY);
    return true;
}

static void simulate(simulation *self, const tool_measurements *run)
{
    self->replay = (tool_replay){.run = run, .freed = on_freed, .context = self};
    tool_replay_open(&self->replay, self->change->lookaheads);
    size_t count = self->replay.count;
    self->processes = tac_allocate(count, sizeof *self->processes);
    self->free_cores = tac_allocate(run->hosts.count, sizeof *self->free_cores);
    for (size_t i = 0; i < run->hosts.count; i++)
        self->free_cores[i] = self->change->cores ? self->change->cores : run->hosts.items[i].cores;
    for (size_t i = 0; i < count; i++)
        self->processes[i].phase = WAKING;
    for (;;) {
        size_t next = 0;
        for (size_t i = 1; i < count; i++)
            next = self->processes[i].at < self->processes[next].at ? i : next;
        if (isfinite(self->processes[next].at)) {
            self->now = self->processes[next].at;
            handle_event(self, next);
        } else if (!break_deadlock(self)) {
            break;
        }
    }
    tool_replay_close(&self->replay);
    free(self->processes);
    free(self->free_cores);
}

double tool_simulate(const tool_measurements *run, const tool_account *account,
                     const tool_change *change)
{
    simulation self = {.account = account, .change = change};
    simulate(&self, run);
    return (self.now + (double)(run->length - run->last_departure)) / 1e9;
}

/* What the simulation misses of the measured run, such as other programs' use of the cores, shrinks
 * with the run. It is not taken to grow, since a delay would then multiply it. */
double tool_predict(const tool_measurements *run, const tool_account *account,
                    const tool_change *change, double unchanged)
{
    double measured = (double)run->length / 1e9, changed = tool_simulate(run, account, change);
    return changed > unchanged ? measured + changed - unchanged : measured * changed / unchanged;
}

double tool_parallelism(const tool_measurements *run, const tool_account *account)
{
    simulation self = {
        .account = account, .change = &(tool_change){.cores = SIZE_MAX}, .is_ideal = true};
    simulate(&self, run);
    return self.now > 0 ? fmax(self.computed / self.now, 1) : 1;
}
