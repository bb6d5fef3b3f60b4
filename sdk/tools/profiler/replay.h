/* Takes the federates through their measured segments again, and works out from the rules of time
 * management whose act ends whose wait. It has no clock: account.c moves it by the times that were
 * measured, and predict.c by those of a changed run.
 *
 * The grants are those that were measured. So a next message request counts from the start with the
 * time at which it will be granted. That gives the bounds that the executive gives, since whoever
 * has yet to send the message holds the others back at least as far. */
#ifndef TOOL_PROFILER_REPLAY_H
#define TOOL_PROFILER_REPLAY_H

#include "tools/profiler/measurements.h"

/* A federate may wait for a grant and, meanwhile, for a message. */
typedef enum tool_wait_kind { TOOL_GRANT_WAIT, TOOL_OTHER_WAIT, TOOL_WAIT_KINDS } tool_wait_kind;

typedef struct tool_actor {
    const tool_track *track;
    tool_span span; /* the one that it is in */
    bool gone;
    bool blocked[TOOL_WAIT_KINDS];
    bool needs_no_trip; /* its last request was covered by a bound that it had */

    /* The rest is private. */
    tool_span_reader cursor;
    tool_span next;
    bool has_next;
    int64_t next_act; /* as measured */
    bool holds_all, regulating, relays;
    tactus_request_kind kind;
    tac_tag promise, base, output, need, bound;
    tac_time now, lookahead, changed_lookahead;
    uint64_t sent;
} tool_actor;

typedef struct tool_replay {
    const tool_measurements *run;
    tool_actor *actors; /* by track */
    size_t count, other_waits;
    /* The actor `by`, which may be `waiter` itself, has just made an end of a wait. */
    void (*freed)(void *context, size_t waiter, tool_wait_kind kind, size_t by);
    void *context;
} tool_replay;

/* The caller has set `run`, `freed` and `context`. `lookaheads` is null, or has for each federate
 * the one to take in place of its own, or TAC_NO_TIME. */
void tool_replay_open(tool_replay *replay, const tac_time *lookaheads);
void tool_replay_close(tool_replay *replay);

/* Begins the actor's next span. False if it has none, and has therefore gone. */
bool tool_replay_begin(tool_replay *replay, size_t index);
/* The span's work is done: it makes its request, or begins to wait. */
void tool_replay_act(tool_replay *replay, size_t index);
/* Ends a wait that the rules cannot explain. */
void tool_replay_force(tool_replay *replay, size_t index, tool_wait_kind kind);

/* Whether the span ends in a wait for another federate, and of which kind that is. */
static inline bool tool_span_awaits(const tool_span *span)
{
    return span->segment.end >= TAC_AWAITS_GRANT;
}

static inline tool_wait_kind tool_span_wait_kind(const tool_span *span)
{
    return span->segment.end == TAC_AWAITS_GRANT ? TOOL_GRANT_WAIT : TOOL_OTHER_WAIT;
}

#endif
