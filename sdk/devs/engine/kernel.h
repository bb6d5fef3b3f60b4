/* A kernel is a composed model: any number of atomic parts that act as one atomic model. Its parts
 * are wired straight to one another, so no event passes through a coupled model. The whole model, a
 * composite under a coordinator, and a federate's share are all kernels.
 *
 * A step is an output, any number of inputs, and a transition, all at the simulator's time. */
#ifndef TAC_DEVS_KERNEL_H
#define TAC_DEVS_KERNEL_H

#include "devs/engine/schedule.h"
#include "devs/engine/select.h"

typedef struct tac_kernel tac_kernel;

/* Comes just before every value, and settles its place in a bag. */
typedef struct tac_seal {
    uint64_t rank;     /* of the model that emitted it; zero for one from outside */
    uint64_t sequence; /* even, plus one if the value has waited on the agenda */
} tac_seal;

typedef struct tac_hop {
    tactus_devs_context *to;
    uint32_t port;
} tac_hop;

/* Where the values of one port go, in order of rank and then of port. */
typedef struct tac_fanout {
    tac_hop *routes;
    uint32_t count;
    uint32_t size; /* of the port's values; UINT32_MAX for any */
} tac_fanout;

/* A fanout whose couplings have changed. Its size keeps it off the short way of tactus_devs_emit.
 */
#define TAC_STALE_FANOUT ((tac_fanout){NULL, UINT32_MAX, UINT32_MAX})

/* A running atomic model: one cache line. Its outputs' fanouts come before it in memory, the first
 * one last, and its state comes after it. */
struct tactus_devs_context {
    tac_scheduled scheduled;
    tactus_devs_message *bag;
    uint32_t count, capacity;
    const tac_kind *kind;
    double last_time;
    tac_kernel *kernel;
    tactus_devs_model *model;
};

typedef struct tac_parts {
    tactus_devs_context **items;
    size_t count;
} tac_parts;

struct tac_kernel {
    tactus_devs_simulator *simulator;
    tac_schedule schedule;
    /* Each list has room for every part and one more. */
    tac_parts due;       /* in Parallel DEVS, parts with a time advance of zero skip the heap */
    tac_parts firing;    /* in this step */
    tac_parts receivers; /* of this step's inputs, unless they are firing */
    size_t part_count, capacity;
    bool due_is_unsorted;
    bool bags_are_unsorted; /* as they may be after input from outside */
    /* Takes the values that leave the kernel, as a part takes inputs. Their port is the tap's. */
    tactus_devs_context boundary;
};

TAC_INLINE void *tac_state_of(tactus_devs_context *part)
{
    return part + 1;
}

TAC_INLINE tac_fanout *tac_fanout_of(tactus_devs_context *part, size_t port)
{
    return (tac_fanout *)part - 1 - port;
}

TAC_INLINE const tac_seal *tac_seal_of(const void *value)
{
    return (const tac_seal *)value - 1;
}

/* bag.c */
void tac_bag_resize(tactus_devs_context *part, size_t capacity);
void tac_bag_sort(tactus_devs_context *part);
void tac_bag_add(tactus_devs_context *part, tactus_devs_message message);
/* Sorts parts by rank, with `scratch` as room for as many. */
void tac_parts_sort(tac_parts *parts, tactus_devs_context **scratch);

/* Both live in the simulator's slab; tac_kernel_release frees the rest. */
tac_kernel *tac_kernel_new(tactus_devs_simulator *simulator);
tactus_devs_context *tac_kernel_add_part(tac_kernel *kernel, tactus_devs_model *atomic);
void tac_kernel_release(tac_kernel *kernel);

/* Enters a started part's first internal transition. */
void tac_kernel_schedule(tac_kernel *kernel, tactus_devs_context *part, double time);

/* The composed model's time advance, as the time at which it ends. */
double tac_kernel_next_time(const tac_kernel *kernel);

/* Classic DEVS: appends the imminent parts, in no order. */
void tac_kernel_list_imminent(tac_kernel *kernel, tac_model_list *imminent);

/* Classic DEVS: the part that fires if `scope` has the turn. `scope` holds an imminent part. */
tactus_devs_context *tac_kernel_select(tac_kernel *kernel, const tactus_devs_model *scope);

/* The output function: of the `selected` part, or in Parallel DEVS (null) of all imminent ones. */
void tac_kernel_output(tac_kernel *kernel, tactus_devs_context *selected);

/* An input, with a sealed value. */
void tac_kernel_input(tac_kernel *kernel, const tac_fanout *fanout, const void *value, size_t size);

/* The internal, external or confluent transition, by what went before it in the step. */
void tac_kernel_transition(tac_kernel *kernel);

/* Takes whole steps of the outermost kernel up to `until`, and returns before any that needs more
 * than the kernel: an arrival, a SELECT function, or the watch for a loop. */
void tac_kernel_run(tac_kernel *kernel, double until);

#endif
