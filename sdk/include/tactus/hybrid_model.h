/* Hybrid models: continuous atomics and converters, side by side with DEVS models.
 *
 * A hybrid coupled model is a tactus_devs_model, built with the calls and under the rules of
 * <tactus/devs_model.h>. Its ports may be signal ports, which carry a double at every time. A part
 * with signal ports only is a continuous atomic; one from signals to events is an A/E converter;
 * one from events to signals is an E/A converter. */
#ifndef TACTUS_HYBRID_MODEL_H
#define TACTUS_HYBRID_MODEL_H

#include <tactus/devs_model.h>

TACTUS_BEGIN_DECLARATIONS

/* clang-format off */
/* A signal port. An output may feed any number of inputs, those of its own part too. An input has
 * one source. */
#define TACTUS_SIGNAL_PORT(name) {(name), "signal", sizeof(double), NULL}
/* clang-format on */

/* A running part, as its own functions see it. */
typedef struct tactus_hybrid_context tactus_hybrid_context;

/* Where a part's function is evaluated. The struct may grow at its end. */
typedef struct tactus_hybrid_point {
    double time;
    const double *state;
    const double *input; /* by position in the list of inputs; zero at an event port */
    const void *data;    /* parameters and discrete state */
} tactus_hybrid_point;

/* Fills in `result`, and changes nothing else: the solver also calls it at times that it then
 * takes back. A result that is not finite stops the run once the run gets there. */
typedef void tactus_hybrid_function(const tactus_hybrid_point *at, double *result);

/* The same for `count` parts of one kind, whose states, inputs, data and results follow those of
 * the `first` with no gaps. */
typedef void tactus_hybrid_batch_function(const tactus_hybrid_point *first, size_t count,
                                          double *result);

/* Defines the batch function `name` from a tactus_hybrid_function in the same file, which the
 * compiler can then inline. The numbers are the kind's: its states, its input ports, its data's
 * size in bytes, and the function's results. */
#define TACTUS_HYBRID_DEFINE_BATCH(name, function, states, inputs, data_size, results)             \
    static void name(const tactus_hybrid_point *first_, size_t count_, double *result_)            \
    {                                                                                              \
        tactus_hybrid_point at_ = *first_;                                                         \
        for (; count_; count_--, result_ += (results)) {                                           \
            function(&at_, result_);                                                               \
            at_.state += (states);                                                                 \
            at_.input += (inputs);                                                                 \
            at_.data = (const char *)at_.data + (data_size);                                       \
        }                                                                                          \
    }

/* When a guard fires. One that starts on zero, or has just crossed it, must first leave it. */
typedef enum tactus_hybrid_crossing {
    TACTUS_HYBRID_BOTH = 0,
    TACTUS_HYBRID_RISING = 1,  /* it reaches zero from below */
    TACTUS_HYBRID_FALLING = 2, /* it reaches zero from above */
    /* Whenever "guard > 0" changes, however soon, except by the part's own event. FMI's rule. */
    TACTUS_HYBRID_SIGN_CHANGE = 3
} tactus_hybrid_crossing;

/* All that happens to a part at one point. The struct may grow at its end. */
typedef struct tactus_hybrid_event {
    double time;
    double *state; /* this and the next may be changed */
    void *data;
    const double *input;   /* as they were before any part handled this event */
    const int8_t *crossed; /* for each guard: 1 if it fired rising, -1 if falling, or 0 */
    bool timed;            /* the time that `next_time` gave has come */
    const tactus_devs_message *messages; /* on its event inputs */
    size_t count;
} tactus_hybrid_event;

/* A kind of part. Set `size` to sizeof the struct. A null function does nothing. */
typedef struct tactus_hybrid_atomic {
    size_t size;
    const char *name;                /* of the kind, such as "tank" */
    const tactus_devs_port *inputs;  /* signal and event ports, ended by TACTUS_DEVS_END */
    const tactus_devs_port *outputs; /* likewise */
    size_t state_count;              /* continuous states */
    size_t data_size;

    /* f: the rate of each state. Required if there are states. */
    tactus_hybrid_function *derivatives;
    /* g: each signal output, by position in the list of outputs. Null means that the output at a
     * position is the state at that position. */
    tactus_hybrid_function *output;
    /* `output` reads no input, so the part breaks an algebraic loop. Its inputs are NaN there. */
    bool no_feedthrough;
    /* Or in more detail: whether an output needs an input. By default each needs all. */
    bool (*depends)(const void *data, size_t output, size_t input);
    /* The value of each input that has no source. If this is null, every input needs one. */
    const double *default_inputs;

    /* State events: `guards` gives `guard_count` values, whose zeros are located. */
    size_t guard_count;
    tactus_hybrid_function *guards;
    const tactus_hybrid_crossing *crossings; /* one for each guard; null means both ways */
    /* The time of the next time event, or TACTUS_DEVS_NEVER. It is asked after each event. */
    double (*next_time)(const void *data);
    /* Runs when a guard fires, a time event is due or messages come. */
    void (*on_event)(const tactus_hybrid_event *event, tactus_hybrid_context *self);
    /* It also runs when an event elsewhere has made one of the part's signal inputs jump. */
    bool watches_inputs;

    /* Faster forms of `derivatives` and `output`, for a kind of which a model has hundreds. Either
     * form alone is enough. */
    tactus_hybrid_batch_function *batch_derivatives;
    tactus_hybrid_batch_function *batch_output;

    /* Runs after each solver step, when no earlier time will be evaluated again. True asks for an
     * event. With such a part, a federate integrates no more than one step ahead. */
    bool (*accept_step)(const tactus_hybrid_point *at);
    /* Why the part has given a NaN, for the run's message; null if it does not know. */
    const char *(*explain)(const void *data);

    /* Each run works on a copy of the initial data and state. These two begin and end that copy's
     * life, only in the process that has the continuous part. */
    void (*start)(void *data, double *state, tactus_hybrid_context *self);
    void (*stop)(void *data);
    /* Frees what the initial data owns, when the model is freed. */
    void (*release)(void *initial_data);

    /* For a federation's saves: as in tactus_devs_atomic, of the data. */
    tactus_devs_save *save;
    tactus_devs_restore *restore;

    /* The usual size of each state, by which CVODE scales its absolute tolerance. It is asked at
     * the start and after each event. Null, or a value that is zero or not finite, means 1. */
    void (*nominals)(const void *data, double *result);
} tactus_hybrid_atomic;

/* Adds a part to a coupled model, as tactus_devs_add_atomic does. `data` is `kind->data_size` bytes
 * and `state` is `kind->state_count` values; null means zeros. Fails with InvalidModel if the kind
 * lacks a function that it needs. */
TACTUS_API tactus_status tactus_hybrid_add_atomic(tactus_devs_model *parent, const char *name,
                                                  const tactus_hybrid_atomic *kind,
                                                  const void *data, const double *state,
                                                  tactus_devs_model **added);

/* The model's copy of a part's kind; null for any other model. */
TACTUS_API const tactus_hybrid_atomic *tactus_hybrid_model_kind(const tactus_devs_model *model);

/* Emits a copy of the value on the event output at position `port`. It reaches the DEVS part at the
 * event's time. Fails with InvalidModel, and fails the run, outside `on_event`, if there is no such
 * event output, or if the size is not the port's. */
TACTUS_API tactus_status tactus_hybrid_emit(tactus_hybrid_context *self, size_t port,
                                            const void *value, size_t size);

/* Fails the run with ModelFailed and a message made as by printf. */
TACTUS_API __attribute__((format(printf, 2, 3))) void tactus_hybrid_fail(
    tactus_hybrid_context *self, const char *format, ...);

/* Ends the run, with no failure, once all that happens at this time has happened. */
TACTUS_API void tactus_hybrid_end_run(tactus_hybrid_context *self);

TACTUS_END_DECLARATIONS

#endif
