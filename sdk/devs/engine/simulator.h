/* The state of a run, which both engines and the federate share. */
#ifndef TAC_DEVS_SIMULATOR_H
#define TAC_DEVS_SIMULATOR_H

#include "base/resolution.h"
#include "devs/engine/kernel.h"
#include "support/chain.h"

#include <tactus/devs_context.h>

typedef struct tac_hierarchy tac_hierarchy;
typedef struct tac_trace tac_trace;
typedef struct tac_dynamic tac_dynamic;
typedef struct tac_recorder tac_recorder;

typedef enum tac_stage { TAC_NOT_STARTED, TAC_RUNNING, TAC_FINISHED } tac_stage;

/* Beside the public kinds of event in `observed`. */
enum {
    TAC_ON_ROUNDING = 1 << 29, /* transitions take the long way, which rounds their times */
    TAC_ON_WATCH = 1 << 30,
    TAC_ON_ANY = (TACTUS_DEVS_ON_RESULT << 1) - 1
};

typedef struct tac_devs_observer {
    unsigned kinds;
    tactus_devs_observer *function;
    void *context;
} tac_devs_observer;

/* What a federate does in place of a lone simulator, or beside it. */
typedef struct tac_driver {
    /* Takes the next step if it is not after `until`; gives EndOfRun if there is none. */
    tactus_status (*step)(tactus_devs_simulator *simulator, double until);
    /* An atomic model's output is to arrive at the later `time`. */
    void (*output_later)(tactus_devs_context *source, size_t port, double time, tactus_bytes value);
    /* Whether a step at `time` can still be taken. */
    bool (*is_open)(const tactus_devs_simulator *simulator, double time);
    tactus_status (*put)(tactus_devs_context *self, tactus_devs_data_id id, tactus_bytes data);
    tactus_status (*fetch)(tactus_devs_context *self, tactus_devs_data_id id, tactus_bytes *data);
    void (*finish)(tactus_devs_simulator *simulator);
    void (*release)(tactus_devs_simulator *simulator);
} tac_driver;

/* The values of one step. They never move, so a full block is set aside for a larger one. */
typedef struct tac_values {
    char *next, *end, *block;
    TAC_VECTOR(char *) full;
    uint64_t sequence;
} tac_values;

struct tactus_devs_simulator {
    double now;
    uint64_t turn;
    uint64_t rounds; /* taken in this turn, the one under way included */
    uint64_t steps;
    tac_values values;
    unsigned observed;
    bool classic;
    bool emitting;       /* inside an output function */
    bool emitting_plain; /* and no observer wants to know */
    bool halted;         /* paused or failed */
    tac_schedule agenda;
    tac_kernel *kernel; /* the whole run, or null if `hierarchy` is */
    tactus_devs_context *results;
    uint64_t watch_rounds; /* from here on, those that fire are suspected of a loop */

    tac_stage stage;
    bool busy;
    bool starts_in_silence; /* since it is about to be restored */
    tactus_status failure;
    tac_error failure_message, error;
    tactus_devs_options options;
    tac_tree *tree;
    tac_slab slab;
    tac_hierarchy *hierarchy;
    tac_port_list taps;  /* by number; the outermost model's outputs come first */
    tac_map tap_numbers; /* by port */
    tac_map inlets;      /* fanouts of the ports at which values enter a kernel, by port */
    tac_port_list reached, pending_ports;
    tac_model_list imminent, select_choices;
    TAC_VECTOR(tac_devs_observer) observers;
    tac_trace *trace;
    tac_recorder *recorder;
    bool in_transition;        /* known only while transitions are observed */
    tac_dynamic *dynamic;      /* null unless the model has an executive */
    tac_port_list bound_ports; /* at which a federate sends or receives */
    tac_map suspects;
    tac_map data;       /* the model store of a lone simulator */
    uint64_t data_salt; /* keeps apart the data ids of federates that each run a whole model */
    tactus_devs_statistics statistics;
    uint64_t input_steps; /* those in which nothing fired */
    int64_t wall_origin;  /* the wall clock at `start_time` */
    double start_time, paced_time;
    double clear_until;        /* a run has shown that nothing is left to happen up to this time */
    uint64_t first_digest;     /* for saves: of the model as it was launched; zero before that */
    bool keeps_history;        /* of its structure, for saves */
    tac_resolution resolution; /* its federation's */
    const tac_driver *driver;
    void *driver_state;
};

/* Comes before the models start. */
static inline void tac_run_set_resolution(tactus_devs_simulator *simulator, double resolution)
{
    simulator->resolution = tac_resolution_of(resolution);
    if (resolution != 0)
        simulator->observed |= TAC_ON_ROUNDING;
}

/* simulator.c: a start is these two, with a federate's preparations in between. */
tactus_status tac_run_attach(tactus_devs_simulator *simulator, tactus_devs_model *model,
                             const tactus_devs_options *options);
/* Runs the atomic models whose `place` is the given one. */
tactus_status tac_run_launch(tactus_devs_simulator *simulator, uint32_t place);
/* Checks that the simulator has a run that is neither finished nor failed. */
tactus_status tac_run_check(tactus_devs_simulator *simulator);
/* Checks that the call does not come from a model or an observer. */
tactus_status tac_run_check_idle(tactus_devs_simulator *simulator);
/* Makes a failure whose message is in `error` the run's own. OK passes through. */
tactus_status tac_run_adopt(tactus_devs_simulator *simulator, tactus_status status);
/* The run's failure, with its message put in `error`; or OK. */
tactus_status tac_run_status(tactus_devs_simulator *simulator);
/* Fails the run, unless it has failed already. `model` may be null. */
__attribute__((cold, format(printf, 4, 5))) void tac_run_fail(tactus_devs_simulator *simulator,
                                                              tactus_status status,
                                                              const tactus_devs_model *model,
                                                              const char *format, ...);
/* Copies as much of a result as the caller's struct, which starts with its size, has room for. */
tactus_status tac_copy_result(void *given, const void *result, size_t size, const char *what,
                              tac_error *error);

/* step.c: the root coordinator, and the pieces from which a federate makes its own. */
/* Classic DEVS: the imminent model that fires next, and the rank with which it competes. */
tactus_devs_context *tac_run_select(tactus_devs_simulator *simulator, uint64_t *turn);
/* Moves to `time`, if that is a new instant, and waits for the wall clock. */
void tac_run_enter(tactus_devs_simulator *simulator, double time);
/* A paced instant has begun so many seconds late. To enter it then waits no more. */
void tac_run_count_deadline(tactus_devs_simulator *simulator, double time, double lateness);
/* Notes that every step up to `time` is taken, so that the models stop there. */
void tac_run_reach(tactus_devs_simulator *simulator, double time);
/* Counts a round, in a new turn if `turn` is a later one. Gives false on a zero-delay loop. */
bool tac_run_count_round(tactus_devs_simulator *simulator, uint64_t turn);
/* Reports the results, and makes the transitions. */
void tac_run_complete_step(tactus_devs_simulator *simulator);
void tac_run_report_results(tactus_devs_simulator *simulator);

/* agenda.c: values that arrive later, or from outside. `origin` is the output that emitted the
 * value, or the input that is to take it. */
void tac_agenda_add(tactus_devs_simulator *simulator, double time, tac_port *origin, uint64_t rank,
                    tactus_bytes value);
void tac_agenda_deliver(tactus_devs_simulator *simulator);
/* Drops the value that has this link in a junction's arrivals. */
void tac_agenda_cancel(tactus_devs_simulator *simulator, tac_chain *link);

/* context.c */
void tac_streams_release(tactus_devs_context *part);

/* routes.c */
void tac_routes_tap(tactus_devs_simulator *simulator, tac_port *output);
uint32_t tac_routes_tap_number(const tactus_devs_simulator *simulator, const tac_port *output);
/* Finds the shortcuts. Call it after the last tap is set, and before the calls below. */
void tac_routes_prepare(tactus_devs_simulator *simulator);
/* Fills `reached` with the atomic inputs and the taps that a value at `port` gets to. */
void tac_routes_reach(tactus_devs_simulator *simulator, tac_port *port);
/* Wires the outputs of every part, and sizes the bags. */
void tac_routes_wire(tactus_devs_simulator *simulator);
/* An output's fanout, which is found anew if it is stale. */
const tac_fanout *tac_routes_outlet(tactus_devs_context *part, size_t port);
/* The parts that a value from outside their kernel gets to, from `port` on. */
const tac_fanout *tac_routes_inlet(tactus_devs_simulator *simulator, tac_port *port);

/* observe.c. The event's time, turn and round are filled in. */
void tac_notify(tactus_devs_simulator *simulator, tactus_devs_event event);

/* values.c */
void tac_values_grow(tac_values *values, size_t room);
void tac_values_drop_full(tac_values *values);

/* A sealed copy, which lives until the end of the step. */
TAC_INLINE const void *tac_values_add(tac_values *values, tac_seal seal, const void *value,
                                      size_t size)
{
    size_t room = sizeof seal + tac_slab_round(size);
    if (TAC_UNLIKELY(values->end - values->next < (ptrdiff_t)room))
        tac_values_grow(values, room);
    tac_seal *head = (tac_seal *)values->next;
    values->next += room;
    *head = seal;
    if (size)
        memcpy(head + 1, value, size);
    return head + 1;
}

TAC_INLINE void tac_values_clear(tac_values *values)
{
    if (TAC_UNLIKELY(values->full.count))
        tac_values_drop_full(values);
    values->next = values->block;
}

TAC_INLINE void tac_run_set_emitting(tactus_devs_simulator *simulator, bool emitting)
{
    simulator->emitting = emitting;
    simulator->emitting_plain = emitting && !(simulator->observed & TACTUS_DEVS_ON_OUTPUT);
}

#endif
