/* The flat continuous system: every part of a model, directly wired.
 *
 * All that a wire can start from is a slot in one array: the states, then the computed outputs,
 * then the constants. Parts of one kind lie side by side, so one loop or one call evaluates them
 * all. */
#ifndef TAC_HYBRID_SYSTEM_H
#define TAC_HYBRID_SYSTEM_H

#include "base/error.h"
#include "base/map.h"
#include "hybrid/system/part.h"

/* The states are padded with zeros to a multiple of this, for the solver's vector loops. */
enum { TAC_STATE_PADDING = 4 };

/* One signal output of one part. */
typedef struct tac_signal_node {
    struct tac_block *block;
    size_t position;
    size_t level; /* the longest chain of computed outputs that must be evaluated before it */
    size_t slot;
    uint8_t visit;
} tac_signal_node;

/* A part in a run. */
typedef struct tac_block {
    tac_part *part;
    const tactus_hybrid_atomic *kind;
    const tactus_devs_model *model;
    const char *path;
    tac_signal_node *nodes;             /* by output position */
    tac_signal_node **sources;          /* by input position; null if there is none */
    size_t level;                       /* the greatest of its nodes' */
    size_t state, input, output, guard; /* where its own begin in the system's arrays */
    void *data;
    double next_time;
    bool started, wants_event, handled;
    TAC_VECTOR(tactus_devs_message) messages;
} tac_block;

/* Slots that go to neighbouring inputs. */
typedef struct tac_copy {
    double *to;
    const double *from;
    size_t count;
} tac_copy;

/* Neighbouring blocks of one kind, and one of that kind's functions. */
typedef struct tac_batch {
    tactus_hybrid_function *function;
    tactus_hybrid_batch_function *batch_function;
    tactus_hybrid_point first;
    double *result;
    const tac_block *block; /* the first */
    size_t count, result_stride;
    size_t copy_count; /* that gather its inputs; they follow those of the batch before */
} tac_batch;

typedef struct tac_pass {
    TAC_VECTOR(tac_batch) batches;
    TAC_VECTOR(tac_copy) copies;
    /* One for each block that has no batch function. Stepping one point along the arrays instead
     * makes each call wait for the stores before it, and takes twice as long. */
    TAC_VECTOR(tactus_hybrid_point) points;
} tac_pass;

typedef TAC_VECTOR(tac_block *) tac_block_list;

/* A value that is not finite, and where it first showed. */
typedef struct tac_culprit {
    const tac_block *block; /* null if there is none */
    const char *what;       /* "state", "output", "the derivative of state" or "guard" */
    const char *port;       /* of an output */
    size_t index;
    double value;
} tac_culprit;

/* A part whose only output is the source of a port, with no coupling between them. */
typedef struct tac_feed {
    const tactus_devs_model *part;
    tac_port *port;
} tac_feed;

typedef struct tac_system {
    TAC_VECTOR(tac_feed) feeds; /* the caller's to fill, before it is wired */
    const tactus_devs_model *root;
    tac_block_list blocks; /* in the order of the arrays */
    tac_map nodes;         /* the source of each signal port that has one, by port */
    size_t state_count, padded_count, output_end, input_count, guard_count;
    double *values;      /* the slots */
    size_t *input_slots; /* where each input comes from */
    double *inputs, *rates, *guards, *poison;
    char *data;
    tac_pass output_pass, derivative_pass, guard_pass;
    uint64_t evaluations;
} tac_system;

static inline bool tac_computes_outputs(const tactus_hybrid_atomic *kind)
{
    return kind->output || kind->batch_output;
}

/* wires.c: finds the parts, their sources and the order of their outputs. Fails with
 * InvalidCoupling or AlgebraicLoop. Release the system even then. */
tactus_status tac_system_wire(tac_system *system, const tactus_devs_model *root, tac_error *error);
/* The source of the signal port "inner.model.port"; null if there is none. */
const tac_signal_node *tac_system_find_signal(const tac_system *system, const char *name);

/* layout.c: gives everything its place, with the initial states and data. */
void tac_system_lay_out(tac_system *system);
void tac_system_release(tac_system *system);

/* evaluate.c. Each pass works on the states in `values`; the last two need the outputs. */
void tac_system_outputs(tac_system *system, double time);
void tac_system_derivatives(tac_system *system, double time); /* into `rates` */
void tac_system_guards(tac_system *system, double time);      /* into `guards` */
/* The block's present point, with its inputs gathered. */
tactus_hybrid_point tac_system_point(tac_system *system, const tac_block *block, double time);
bool tac_all_finite(const double *values, size_t count);
/* Unless `culprit` names one already, looks for one among the states and outputs, and then among
 * the rates or the guards if asked. */
void tac_system_blame(const tac_system *system, bool rates, bool guards, tac_culprit *culprit);
const tac_block *tac_system_state_owner(const tac_system *system, size_t state);

#endif
