/* Runs a DEVS model, and tells what happens in it.
 *
 * A simulator makes one run: start it, step or run it, finish it. It serves one thread at a time. A
 * null simulator gives InvalidArgument. Once a run has failed, every step gives the same status and
 * message. An observer or a model may inject and query, but a call that steps or finishes gives
 * CallNotAllowedFromWithinCallback. */
#ifndef TACTUS_DEVS_SIMULATOR_H
#define TACTUS_DEVS_SIMULATOR_H

#include <tactus/devs_model.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_devs_simulator tactus_devs_simulator;

typedef enum tactus_devs_formalism {
    TACTUS_DEVS_PARALLEL = 0, /* all imminent models fire in one step */
    TACTUS_DEVS_CLASSIC = 1   /* SELECT picks one for each step */
} tactus_devs_formalism;

/* Both engines give the same trace. */
typedef enum tactus_devs_engine {
    TACTUS_DEVS_COMPOSED = 0,    /* composes the whole model first */
    TACTUS_DEVS_HIERARCHICAL = 1 /* a coordinator for each coupled model that is not composed */
} tactus_devs_engine;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_devs_options {
    size_t size;
    tactus_devs_formalism formalism;
    tactus_devs_engine engine;
    uint64_t seed;
    /* The steps that may follow from one event with no time passing; one more is a zero-delay loop.
     * Default: 100,000, and 10 more for each atomic model. */
    uint64_t zero_delay_limit;
    /* A file to write the trace to, as CSV; "-" is standard output. */
    const char *trace_file;
    /* Paces the run to the wall clock, at this many units of time a second. A federate gives it to
     * its federation, as tactus_setup does. Default: no pacing. */
    double speed;
    /* A paced instant that begins more than this many seconds late is missed. Default: 0.005. */
    double deadline;
    /* Keeps trace_hash in the statistics. */
    bool hash_trace;
    /* A file to write phases, marked calls and changes of structure to, for `tactus verify`. */
    const char *event_file;
} tactus_devs_options;

/* A simulator with no model yet; never null. The caller frees it. */
TACTUS_API tactus_devs_simulator *tactus_devs_simulator_new(void);

/* Finishes the run if need be, and frees the simulator. Does nothing for null, or inside a step. */
TACTUS_API void tactus_devs_simulator_free(tactus_devs_simulator *simulator);

/* Why the last failed call failed. The text lives until the next call on the simulator. */
TACTUS_API const char *tactus_devs_error_message(const tactus_devs_simulator *simulator);

/* Starts an outermost model at time zero. The model cannot be changed or started again until the
 * simulator is freed. `options` may be null. Fails with the status of the first call that the model
 * refused, with InvalidCoupling, with CouldNotOpenFile, or as a step does. */
TACTUS_API tactus_status tactus_devs_start(tactus_devs_simulator *simulator,
                                           tactus_devs_model *model,
                                           const tactus_devs_options *options);

/* Takes one step: the outputs of the imminent models, and the transitions that follow. Gives
 * EndOfRun if nothing is left to happen. Fails with InvalidTimeAdvance, ZeroDelayLoop, InvalidModel
 * or ModelFailed. */
TACTUS_API tactus_status tactus_devs_step(tactus_devs_simulator *simulator);

/* Takes every step up to and at the time `until`, which may be TACTUS_DEVS_NEVER. It may be called
 * again with a later time. Fails as a step does. */
TACTUS_API tactus_status tactus_devs_run(tactus_devs_simulator *simulator, double until);

/* Makes the running tactus_devs_run return OK after the current step. */
TACTUS_API void tactus_devs_pause(tactus_devs_simulator *simulator);

/* Gives an input to the outermost model's input "port", or to an inner model's as "line.press.in".
 * It arrives in the first step at `time` that is yet to be taken; in classic DEVS that is before
 * any imminent model fires. Fails with NameNotFound, LogicalTimeAlreadyPassed, InvalidLogicalTime,
 * or InvalidArgument if the size is not the port's. */
TACTUS_API tactus_status tactus_devs_inject(tactus_devs_simulator *simulator, double time,
                                            const char *port, const void *value, size_t size);

/* Ends the run: stops the models, closes the trace, and resigns a federate. Gives the run's failure
 * if it has one, a failure to write included. */
TACTUS_API tactus_status tactus_devs_finish(tactus_devs_simulator *simulator);

/* The time of the last step. Once the run is finished, and in `stop`, it is the time that the run
 * has reached: its `until` or the federation's end time, unless it was paused or has failed. */
TACTUS_API double tactus_devs_time(const tactus_devs_simulator *simulator);

/* The time of the next step, as far as this process knows; TACTUS_DEVS_NEVER if there is none. */
TACTUS_API double tactus_devs_next_time(const tactus_devs_simulator *simulator);

/* An atomic model's state, until the simulator is freed. Null if the model does not run here. */
TACTUS_API const void *tactus_devs_state(const tactus_devs_simulator *simulator,
                                         const tactus_devs_model *model);

/* The time since an atomic model's last transition; NaN if the model does not run here. */
TACTUS_API double tactus_devs_elapsed(const tactus_devs_simulator *simulator,
                                      const tactus_devs_model *model);

typedef struct tactus_devs_statistics {
    size_t size;
    uint64_t atomics; /* that run here */
    uint64_t steps;
    /* The hierarchical engine's messages: (*, t) to a simulator or a coordinator; (x, t) for each
     * hop of an event, up or down; and (done, t) in answer. */
    uint64_t internal_messages, external_messages, done_messages;
    uint64_t federation_messages; /* interactions and updates that a federate has sent */
    /* A digest of the trace. Those of a split run's federates add up, modulo 2^64, to that of the
     * whole. */
    uint64_t trace_hash;
    uint64_t deadlines, missed_deadlines; /* paced instants, and those that began late */
    double worst_lateness;                /* in seconds */
} tactus_devs_statistics;

/* Fills in as much of `statistics` as its `size` says. */
TACTUS_API tactus_status tactus_devs_get_statistics(tactus_devs_simulator *simulator,
                                                    tactus_devs_statistics *statistics);

/* Kinds of event, as bits. */
enum {
    TACTUS_DEVS_ON_START = 1 << 0,     /* an atomic model has its first state */
    TACTUS_DEVS_ON_OUTPUT = 1 << 1,    /* it emits a value */
    TACTUS_DEVS_ON_INPUT = 1 << 2,     /* it is about to take a value in a transition */
    TACTUS_DEVS_ON_INTERNAL = 1 << 3,  /* it has made an internal transition */
    TACTUS_DEVS_ON_EXTERNAL = 1 << 4,  /* an external one */
    TACTUS_DEVS_ON_CONFLUENT = 1 << 5, /* a confluent one */
    TACTUS_DEVS_ON_RESULT = 1 << 6,    /* a value leaves the outermost model */
    TACTUS_DEVS_ON_TRANSITION =
        TACTUS_DEVS_ON_INTERNAL | TACTUS_DEVS_ON_EXTERNAL | TACTUS_DEVS_ON_CONFLUENT,
    TACTUS_DEVS_ON_CALL = 1 << 7, /* an atomic model marks a call */
    /* Changes of structure, in order. The whole first structure is reported so before any start. */
    TACTUS_DEVS_ON_ADD = 1 << 8,        /* a model is added, at the end of its parent's order */
    TACTUS_DEVS_ON_REMOVE = 1 << 9,     /* one is removed with all in it, after its couplings */
    TACTUS_DEVS_ON_ADD_INPUT = 1 << 10, /* this and the next three: a coupled model's port */
    TACTUS_DEVS_ON_ADD_OUTPUT = 1 << 11,
    TACTUS_DEVS_ON_REMOVE_INPUT = 1 << 12,
    TACTUS_DEVS_ON_REMOVE_OUTPUT = 1 << 13,
    TACTUS_DEVS_ON_COUPLE = 1 << 14, /* this and the next: inside the event's model */
    TACTUS_DEVS_ON_UNCOUPLE = 1 << 15,
    TACTUS_DEVS_ON_PRIORITY = 1 << 16, /* a model moves to the front of its parent's order */
    TACTUS_DEVS_ON_SELECT = 1 << 17,   /* a coupled model's SELECT function is set */
    TACTUS_DEVS_ON_STRUCTURE = (TACTUS_DEVS_ON_SELECT << 1) - TACTUS_DEVS_ON_ADD,
    TACTUS_DEVS_ON_SETTLED = 1 << 18, /* the executives are done with this step */
    TACTUS_DEVS_ON_END = 1 << 19 /* finished: `time` is the last step's, `next_time` the next's */
};

/* All of it lives until the observer returns. The struct may grow at its end. */
typedef struct tactus_devs_event {
    unsigned kind;
    /* Steps are ordered by (time, turn, round), which is the same however the model is run. In
     * Parallel DEVS the turn is zero. In classic DEVS it is the greatest rank that has fired in the
     * instant, and rounds count from that firing. */
    double time;
    uint64_t turn, round;
    uint64_t rank; /* of the model; for a result, of the model that emitted it */
    const tactus_devs_model *model;
    const void *state;            /* null for a result */
    const tactus_devs_port *port; /* this and the next: for outputs, inputs and results */
    tactus_bytes value;
    double elapsed; /* since the model's previous transition */
    /* After a start or a transition, the time of the model's next internal one. For an output, the
     * time at which it arrives. */
    double next_time;
    bool from_outside;    /* an input was injected, or came from a model that is not in the tree */
    const char *function; /* of a call */
    /* Of a coupling, which starts at `port`. */
    const tactus_devs_model *source, *target;
    const tactus_devs_port *target_port;
} tactus_devs_event;

typedef void tactus_devs_observer(const tactus_devs_event *event, void *context);

/* Adds an observer for the kinds of event in `kinds`, before the start or between steps. Each
 * model's events come in order, and so do the steps. Events that nobody observes cost nothing. */
TACTUS_API tactus_status tactus_devs_observe(tactus_devs_simulator *simulator, unsigned kinds,
                                             tactus_devs_observer *observer, void *context);

/* Writes a port's value as traces show it, in the manner of snprintf. */
TACTUS_API size_t tactus_devs_format_value(const tactus_devs_port *port, tactus_bytes value,
                                           char *text, size_t capacity);

/* Merges the trace files of a split run, a list that ends with null, into the one that a single
 * process writes. `output` is a path, or "-" for standard output. The simulator need not be
 * started: it only holds the message. Fails with CouldNotOpenFile or ErrorReadingFile. */
TACTUS_API tactus_status tactus_devs_merge_traces(tactus_devs_simulator *simulator,
                                                  const char *const *inputs, const char *output);

TACTUS_END_DECLARATIONS

#endif
