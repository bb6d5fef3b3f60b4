/* The critical path is found going forward, so that nothing need be kept of the past: each federate
 * carries the totals of the longest path to where it is, and takes over those of whoever ends its
 * wait. */
#include "tools/profiler/account.h"

#include "base/clock.h"
#include "base/number.h"
#include "tools/profiler/replay.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

/* A waiter yields its core for about this long, which is then no sign of too few cores. */
#define YIELDING (30 * TAC_MICROSECOND)
/* More work than this after a request may hide when its grant came. */
#define OVERLAP (20 * TAC_MICROSECOND)

/* A path's totals: these, and then one for each federate. The last two are parts of those. */
enum { NETWORK, OUTSIDE, QUEUED, FEDERATES };

typedef struct release {
    tool_cause cause;
    int64_t *path;
} release;

typedef struct walker {
    bool has_acted;
    int64_t *path;
    release releases[TOOL_WAIT_KINDS];
    tool_request request;
} walker;

typedef struct walk {
    tool_account *account;
    const tool_account_reader *reader;
    tool_replay replay;
    walker *walkers;
    size_t path_size;
    int64_t now;
    const int64_t *last_path;
} walk;

static size_t federate_of(const walk *self, size_t index)
{
    return self->replay.actors[index].track->federate;
}

static void on_freed(void *context, size_t waiter, tool_wait_kind kind, size_t by)
{
    walk *self = context;
    release *freed = &self->walkers[waiter].releases[kind];
    freed->cause = (tool_cause){federate_of(self, by), self->now};
    memcpy(freed->path, self->walkers[by].path, self->path_size);
}

static void count_work(walk *self, size_t index)
{
    const tool_span *span = &self->replay.actors[index].span;
    const tac_segment *segment = &span->segment;
    int64_t *path = self->walkers[index].path, work = span->work_end - span->start;
    /* After a request, and in a call, the library only speaks with the executive. */
    uint64_t speaking =
        segment->end == TAC_AWAITS_GRANT || segment->round_trips ? segment->in_rti : 0;
    if (speaking > YIELDING)
        speaking -=
            segment->work_queued < speaking - YIELDING ? segment->work_queued : speaking - YIELDING;
    path[NETWORK] += (int64_t)speaking;
    path[FEDERATES + federate_of(self, index)] += work - (int64_t)speaking;
    path[span->is_startup ? OUTSIDE : QUEUED] +=
        span->is_startup ? work : (int64_t)segment->work_queued;
}

/* The part of a latency that the federate spent in line for a core. */
static int64_t queued_in(const tool_actor *actor, int64_t latency)
{
    int64_t most = latency - YIELDING - (int64_t)actor->track->start.round_trip;
    uint64_t queued = actor->span.segment.wait_queued;
    return most <= 0 ? 0 : queued < (uint64_t)most ? (int64_t)queued : most;
}

static void count_latency(tool_federate_account *totals, const tool_actor *actor, int64_t freed_at)
{
    const tool_span *span = &actor->span;
    int64_t latency = span->end - freed_at;
    if (freed_at < span->work_end && span->segment.computing > OVERLAP)
        return;
    if (span->segment.end != TAC_AWAITS_GRANT && !span->segment.waiting)
        return;
    int64_t queued = queued_in(actor, latency);
    if (freed_at < span->work_end && latency - queued > YIELDING)
        queued += (int64_t)span->segment.work_queued < latency - queued - YIELDING
                      ? (int64_t)span->segment.work_queued
                      : latency - queued - YIELDING;
    __auto_type sum = &totals->latencies[span->segment.end - TAC_AWAITS_GRANT];
    sum->total += latency > queued ? (double)(latency - queued) : 0;
    sum->count++;
}

static tool_cause count_wait(walk *self, size_t index)
{
    const tool_actor *actor = &self->replay.actors[index];
    const tool_span *span = &actor->span;
    size_t own = federate_of(self, index);
    tool_federate_account *totals = &self->account->federates[own];
    int64_t *path = self->walkers[index].path, from = span->work_end;
    tool_wait_kind kind = tool_span_wait_kind(span);
    const release *freed = &self->walkers[index].releases[kind];
    tool_cause cause = {TOOL_NOBODY, from};
    if (!tool_span_awaits(span)) {
        path[FEDERATES + own] += span->end - from;
        return cause;
    }
    self->account->waits++;
    if (actor->blocked[kind]) {
        self->account->unexplained_waits++;
        tool_replay_force(&self->replay, index, kind);
    } else if (kind != TOOL_GRANT_WAIT || !actor->needs_no_trip) {
        cause = freed->cause;
        count_latency(totals, actor, cause.at);
    }
    if (cause.at > from) {
        memcpy(path, freed->path, self->path_size);
        uint64_t held = (uint64_t)(cause.at - from);
        totals->waited_for[cause.federate] += held;
        self->account->federates[cause.federate].held_others += held;
        from = cause.at;
    }
    int64_t latency = span->end > from ? span->end - from : 0, queued = queued_in(actor, latency);
    path[NETWORK] += latency - queued;
    path[FEDERATES + own] += queued;
    path[QUEUED] += queued;
    totals->queued += (uint64_t)queued;
    return cause;
}

static void count_request(walk *self, size_t index, tool_cause cause)
{
    const tool_span *span = &self->replay.actors[index].span;
    const tac_segment *segment = &span->segment;
    tool_request *request = &self->walkers[index].request;
    tool_federate_account *totals = &self->account->federates[federate_of(self, index)];
    request->computing += segment->computing;
    request->in_rti += segment->in_rti;
    request->waiting += segment->waiting;
    if (segment->end == TAC_ENDS_IN_REQUEST) {
        request->kind = (tactus_request_kind)segment->kind;
        request->requested = segment->time;
        request->asked_at = span->end;
        totals->flushes |= request->kind == TACTUS_REQUEST_FLUSH_QUEUE;
    }
    if (segment->end != TAC_AWAITS_GRANT)
        return;
    bool is_granted = !(segment->flags & TAC_SEGMENT_PAST_THE_END);
    request->federate = federate_of(self, index);
    request->number = totals->grant_latency.count + 1;
    request->granted = is_granted ? segment->time : TAC_NO_TIME;
    request->ended_by = cause.federate;
    request->is_empty = segment->flags & TAC_SEGMENT_EMPTY_GRANT;
    totals->grants += is_granted;
    totals->empty_grants += is_granted && request->is_empty;
    tac_histogram_add(&totals->grant_latency, (uint64_t)(span->end - request->asked_at));
    tac_histogram_add(&totals->step_work, request->computing);
    self->reader->request(self->reader->context, request);
    *request = (tool_request){.start = span->end};
}

static void end_span(walk *self, size_t index)
{
    const tool_span *span = &self->replay.actors[index].span;
    const tac_segment *segment = &span->segment;
    tool_federate_account *totals = &self->account->federates[federate_of(self, index)];
    tool_cause cause = count_wait(self, index);
    self->reader->span(self->reader->context, federate_of(self, index), span, cause);
    if (span->is_startup) {
        totals->starting = totals->starting ? totals->starting : segment->computing;
        self->walkers[index].request.start = span->end;
        return;
    }
    totals->computing += segment->computing;
    totals->in_rti += segment->in_rti;
    totals->waiting += segment->waiting;
    totals->queued += segment->work_queued;
    if (segment->flags & TAC_SEGMENT_REGULATING && segment->lookahead < totals->lookahead)
        totals->lookahead = segment->lookahead;
    if (segment->headroom && segment->headroom - 1 < totals->headroom)
        totals->headroom = segment->headroom - 1;
    count_request(self, index, cause);
}

/* By clocks that differ, a wait may seem to end a little before the act that ended it. */
static int64_t next_event(const walk *self, size_t index, int64_t clock_error)
{
    const tool_actor *actor = &self->replay.actors[index];
    if (!self->walkers[index].has_acted)
        return actor->span.work_end;
    bool blocked =
        tool_span_awaits(&actor->span) && actor->blocked[tool_span_wait_kind(&actor->span)];
    return actor->span.end + (blocked ? 2 * clock_error + 1 : 0);
}

static bool take_step(walk *self, int64_t clock_error)
{
    size_t index = TOOL_NOBODY;
    self->now = INT64_MAX;
    for (size_t i = 0; i < self->replay.count; i++)
        if (!self->replay.actors[i].gone && next_event(self, i, clock_error) < self->now)
            self->now = next_event(self, index = i, clock_error);
    if (index == TOOL_NOBODY)
        return false;
    walker *next = &self->walkers[index];
    next->has_acted = !next->has_acted;
    if (next->has_acted) {
        count_work(self, index);
        tool_replay_act(&self->replay, index);
    } else {
        end_span(self, index);
        self->now = self->replay.actors[index].span.end;
        tool_replay_begin(&self->replay, index);
        self->last_path = next->path;
    }
    return true;
}

static void share_path(const walk *self)
{
    const tool_measurements *run = self->replay.run;
    tool_account *account = self->account;
    const int64_t *path = self->last_path;
    double exiting = (double)(run->length - run->last_departure);
    double total = exiting + (double)path[NETWORK];
    for (size_t i = 0; i < account->count; i++)
        total += (double)path[FEDERATES + i];
    for (size_t i = 0; i < account->count; i++)
        account->federates[i].path =
            ((double)path[FEDERATES + i] + (i == run->last_to_exit ? exiting : 0)) / total;
    account->network = (double)path[NETWORK] / total;
    account->outside = ((double)path[OUTSIDE] + exiting) / total;
    account->queued = (double)path[QUEUED] / total;
}

/* A difference of two times has their rounding errors: 0.3 - 0.2 is not 0.1. */
static void round_headroom(tool_federate_account *totals, tactus_time_type type)
{
    if (totals->headroom == TAC_NO_TIME)
        return;
    if (type == TACTUS_TIME_FLOAT64) {
        char text[TAC_NUMBER_TEXT_SIZE];
        (void)snprintf(text, sizeof text, "%.8g", tac_time_double(totals->headroom));
        totals->headroom = tac_double_time(fmin(strtod(text, NULL), DBL_MAX));
        if (tac_time_double(totals->headroom) < tac_time_double(totals->lookahead) * (1 + 1e-7))
            totals->headroom = totals->lookahead;
    }
}

void tool_account_make(tool_account *account, const tool_measurements *run,
                       const tool_account_reader *reader)
{
    size_t count = run->federates.count, width = FEDERATES + count;
    *account = (tool_account){tac_allocate(count, sizeof *account->federates), count};
    for (size_t i = 0; i < count; i++) {
        account->federates[i].lookahead = account->federates[i].headroom = TAC_NO_TIME;
        account->federates[i].waited_for = tac_allocate(count, sizeof(uint64_t));
    }
    walk self = {account, reader, {.run = run, .freed = on_freed, .context = &self}};
    self.walkers = tac_allocate(run->tracks.count, sizeof *self.walkers);
    self.path_size = width * sizeof(int64_t);
    int64_t *paths = tac_allocate(run->tracks.count * (1 + TOOL_WAIT_KINDS), self.path_size);
    int64_t clock_error = 0, *spare = paths;
    self.last_path = paths;
    for (size_t i = 0; i < run->tracks.count; i++, spare += width) {
        self.walkers[i].path = spare;
        for (size_t kind = 0; kind < TOOL_WAIT_KINDS; kind++)
            self.walkers[i].releases[kind].path = spare += width;
        if (run->tracks.items[i]->clock.error > clock_error)
            clock_error = run->tracks.items[i]->clock.error;
    }
    tool_replay_open(&self.replay, NULL);
    for (size_t i = 0; i < run->tracks.count; i++)
        tool_replay_begin(&self.replay, i);
    while (take_step(&self, clock_error))
        continue;
    share_path(&self);
    for (size_t i = 0; i < count; i++)
        round_headroom(&account->federates[i], run->time_type);
    tool_replay_close(&self.replay);
    free(paths);
    free(self.walkers);
}

void tool_account_release(tool_account *account)
{
    for (size_t i = 0; i < account->count; i++)
        free(account->federates[i].waited_for);
    free(account->federates);
}
