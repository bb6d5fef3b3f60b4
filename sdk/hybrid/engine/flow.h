/* The continuous part in motion. It holds one solver step, [begin, end], which is cut short at the
 * first event in it. What awaits at `end`, a failure too, is only a prediction: an input that comes
 * earlier in the step cancels it. */
#ifndef TAC_HYBRID_FLOW_H
#define TAC_HYBRID_FLOW_H

#include "hybrid/engine/recorder.h"
#include "hybrid/solvers/solver.h"

typedef enum tac_outlook {
    TAC_CLEAR,    /* the next step */
    TAC_CROSSING, /* guards cross between `low` and `high` */
    TAC_DUE,      /* time events, or those that parts' flags and `crossed` call for */
    TAC_FAILURE
} tac_outlook;

/* A guard that has just crossed is on its threshold until it is further from zero than `band`. */
typedef struct tac_guard {
    int8_t side; /* of zero; 0 while on the threshold */
    uint8_t crossing;
    bool leaving; /* still within the band */
    double band;
    double scale;       /* its largest size since it last crossed */
    double fired_at[2]; /* falling, rising */
} tac_guard;

/* What decides the steps to come, besides the states and the parts' data. */
typedef struct tac_guard_watch {
    tac_guard *guards;
    double probe_origin, probe_delay; /* see tac_guards_scan */
    double first_step;
} tac_guard_watch;

typedef struct tac_flow tac_flow;

struct tactus_hybrid_context {
    tac_flow *flow;
    const tac_block *block;
    bool may_emit;
};

struct tac_flow {
    tac_system *system;
    const tactus_hybrid_options *options;
    tac_recorder *recorder;
    /* Takes an A/E converter's output to the DEVS part. */
    void (*emit)(void *context, const tac_block *block, size_t port, tactus_bytes value);
    void *context;

    tac_solver *solver;
    tac_block_list reactive;  /* the parts with guards or events */
    tac_block_list accepting; /* those with accept_step */
    double begin, end;
    tac_outlook outlook;
    bool accepted;  /* the parts have been told of this step */
    bool muted;     /* steps are being taken again, and are recorded already */
    bool restoring; /* and the parts have accepted them already */
    double next_time;

    tac_guard_watch watch;
    tac_guard *guards_at_begin;
    double *low, *high; /* the guards' values at the two ends of a span */
    int8_t *crossed;
    double *inputs_before; /* an event */

    double saved_time, *saved_states;
    tac_guard_watch saved_watch;

    double instant;
    uint64_t rounds; /* of events in that instant */
    bool ended;
    tactus_status failure; /* for good, unless the outlook is a failure */
    tac_error error;
    uint64_t steps, events, rollbacks;
};

/* flow.c. The first five fields are the caller's to set before the start. */
tactus_status tac_flow_start(tac_flow *flow);
void tac_flow_stop(tac_flow *flow);
void tac_flow_release(tac_flow *flow);
/* Pre-simulation: steps until `end` reaches `horizon`, something awaits, or it has taken
 * `most_steps`. No input may come before `horizon` if a part has accept_step. */
void tac_flow_advance(tac_flow *flow, double horizon, uint64_t most_steps);
/* Fails the flow, and gives false, if the present step is unstable up to `time`. */
bool tac_flow_verify(tac_flow *flow, double time);
/* Saves the state if a step has just ended at `now`, to spare a later return some steps. */
void tac_flow_save(tac_flow *flow, double now);
/* Makes the step that holds `time` the present one, by a return to the saved state if need be. */
void tac_flow_return(tac_flow *flow, double time);
/* The same, always from the saved state. */
void tac_flow_replay(tac_flow *flow, double time);

/* Puts the states and outputs at a time in the step into the system. */
void tac_flow_load(tac_flow *flow, double time);
/* Goes on from the system's states, after events have changed them. */
void tac_flow_restart(tac_flow *flow, double time);
void tac_flow_accept(tac_flow *flow, double time);
/* Sets the failure, unless there is one. `block` may be null. */
__attribute__((cold, format(printf, 5, 6))) void tac_flow_fail(tac_flow *flow, tactus_status status,
                                                               const tac_block *block, double time,
                                                               const char *format, ...);
void tac_flow_blame(tac_flow *flow, double time, const tac_culprit *culprit);

static inline bool tac_flow_is_due(const tac_flow *flow, double time)
{
    return flow->outlook != TAC_CLEAR && flow->end <= time;
}

/* events.c: handles what awaits at `end`, or the mailbox at a time before anything is due. */
tactus_status tac_flow_fire(tac_flow *flow);
tactus_status tac_flow_input(tac_flow *flow, double time, tac_mailbox *mailbox);

/* guards.c */
void tac_guards_start(tac_flow *flow);
/* Looks through a new step for crossings and NaNs, and cuts it short at the first. */
void tac_guards_scan(tac_flow *flow);
/* Fills `crossed` for the crossing at `end`. Fails the flow on Zeno behaviour. */
void tac_guards_cross(tac_flow *flow);
/* Takes back what the scan has learned after `time`. */
void tac_guards_rewind(tac_flow *flow, double time);
/* After events: fills `crossed` for the guards that have jumped over zero, and says if any has. */
bool tac_guards_jump(tac_flow *flow, double time);

#endif
