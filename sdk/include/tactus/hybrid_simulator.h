/* Runs a hybrid model, in one process or as federates.
 *
 * A simulator makes one run: start it, run it, finish it. It serves one thread at a time. A null
 * simulator gives InvalidArgument. Once a run has failed, running and finishing give the same
 * status and message. A model or an observer that runs or finishes gets
 * CallNotAllowedFromWithinCallback.
 */
#ifndef TACTUS_HYBRID_SIMULATOR_H
#define TACTUS_HYBRID_SIMULATOR_H

#include <tactus/devs_simulator.h>
#include <tactus/helpers.h>
#include <tactus/hybrid_model.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_hybrid_simulator tactus_hybrid_simulator;

typedef enum tactus_hybrid_solver {
    TACTUS_HYBRID_RK4 = 0,  /* fourth-order Runge-Kutta with a fixed step */
    TACTUS_HYBRID_CVODE = 1 /* SUNDIALS CVODE: adaptive BDF, for stiff problems too */
} tactus_hybrid_solver;

/* What this simulator runs. All but the first make it a federate. */
typedef enum tactus_hybrid_role {
    /* As $TACTUS_HYBRID_ROLE says ("continuous", "discrete" or "whole"); with none, the whole model
     * and no federation. */
    TACTUS_HYBRID_DEFAULT_ROLE = 0,
    TACTUS_HYBRID_CONTINUOUS = 1, /* continuous atomics and converters */
    TACTUS_HYBRID_DISCRETE = 2,   /* the DEVS part */
    TACTUS_HYBRID_WHOLE = 3,
    TACTUS_HYBRID_ALONE = 4 /* the whole model and no federation, whatever the environment says */
} tactus_hybrid_role;

typedef enum tactus_hybrid_cause {
    TACTUS_HYBRID_ROSE = 1, /* a guard fired */
    TACTUS_HYBRID_FELL = 2,
    TACTUS_HYBRID_TIMED = 3, /* a time event */
    TACTUS_HYBRID_INPUT = 4  /* a message from the DEVS part */
} tactus_hybrid_cause;

/* An event of the continuous part. It lives until the observer returns, and may grow at its end. */
typedef struct tactus_hybrid_notice {
    double time;
    const tactus_devs_model *model;
    tactus_hybrid_cause cause;
    size_t index;       /* of the guard, or of the input port */
    tactus_bytes value; /* of an input */
} tactus_hybrid_notice;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_hybrid_options {
    size_t size;
    tactus_hybrid_solver solver;
    double step;               /* RK4's, by default 0.01; CVODE's longest, by default any */
    double relative_tolerance; /* CVODE's. Default: 1e-8. */
    double absolute_tolerance; /* CVODE's, in nominals. Default: the relative one / 100. */
    /* A guard that fires twice in the same direction within this time shows Zeno behaviour.
     * Default: 1e-11 of the time. */
    double zeno_interval;
    const tactus_devs_options *devs; /* for the DEVS part */

    /* The signals to record and to publish, as "tank.level", ended by null. Default: the outermost
     * model's signal outputs or, if it has none, those of every part. */
    const char *const *signals;
    /* Signals are recorded at multiples of this, or by default after every solver step; and before
     * and after each event. */
    double sample_period;
    const char *csv_file;  /* "-" is standard output */
    const char *plot_file; /* an SVG picture, which gnuplot draws when the run is finished */
    /* Observers. These and the files serve only where the continuous part runs. */
    void (*on_sample)(double time, const double *values, size_t count, void *context);
    void (*on_event)(const tactus_hybrid_notice *notice, void *context);
    void *context;

    tactus_hybrid_role role;
    /* How a federate joins: the address, federation, name, FOM modules and roster are used. With no
     * name here or in $TACTUS_NAME it is named after its role, and waits for the other half. */
    const tactus_setup *setup;
    double join_timeout; /* in seconds, for the roster. Default: forever. */
    /* A federate publishes the signals at multiples of this, as the HLAfloat64BE attributes of one
     * object. Default: $TACTUS_HYBRID_PUBLISH, then never. */
    double publish_period;
    /* Takes warnings, such as that RK4 cannot use a tolerance. Default: standard error. */
    tactus_log_function *log;
} tactus_hybrid_options;

/* Whether this build of the library has the solver. */
TACTUS_API bool tactus_hybrid_has_solver(tactus_hybrid_solver solver);

/* A simulator with no model yet; never null. The caller frees it. */
TACTUS_API tactus_hybrid_simulator *tactus_hybrid_simulator_new(void);

/* Finishes the run if need be, and frees the simulator. Does nothing for null, or inside a run. */
TACTUS_API void tactus_hybrid_simulator_free(tactus_hybrid_simulator *simulator);

/* Why the last failed call failed. The text lives until the next call on the simulator. */
TACTUS_API const char *tactus_hybrid_error_message(const tactus_hybrid_simulator *simulator);

/* The simulator of the DEVS part, on which to observe, inject and query. Do not start, step, run,
 * finish or free it. */
TACTUS_API tactus_devs_simulator *tactus_hybrid_devs(tactus_hybrid_simulator *simulator);

/* Splits an outermost model into its DEVS part and one flat continuous system, and starts both at
 * time zero. `options` may be null. Fails as tactus_devs_start and tactus_join do, and with
 * InvalidCoupling (an input with no source or two), AlgebraicLoop, NameNotFound (a signal),
 * NotInThisBuild (CVODE) or InvalidSplit (the other half is missing, or has another model). */
TACTUS_API tactus_status tactus_hybrid_start(tactus_hybrid_simulator *simulator,
                                             tactus_devs_model *model,
                                             const tactus_hybrid_options *options);

/* Runs up to and at the time `until`, or the federation's end time if that is earlier. It may be
 * called again with a later time, which changes no result. Fails as tactus_devs_run does, and with
 * ZenoBehaviour, NotFinite, SolverFailed or FederateFailed; the message names a model and a time.
 */
TACTUS_API tactus_status tactus_hybrid_run(tactus_hybrid_simulator *simulator, double until);

/* Ends the run: stops the models, closes the CSV file, draws the plot and resigns a federate. Gives
 * the run's failure if it has one, a failure to write or draw included. */
TACTUS_API tactus_status tactus_hybrid_finish(tactus_hybrid_simulator *simulator);

/* The time that the run has reached. */
TACTUS_API double tactus_hybrid_time(const tactus_hybrid_simulator *simulator);

/* Whether a part, or the other half by finishing, has ended the run. */
TACTUS_API bool tactus_hybrid_has_ended(const tactus_hybrid_simulator *simulator);

/* The value at any signal port, such as "tank.level", between runs. Fails with NameNotFound, also
 * where the continuous part does not run. */
TACTUS_API tactus_status tactus_hybrid_get_signal(tactus_hybrid_simulator *simulator,
                                                  const char *name, double *value);

/* A part's continuous states, between runs. Null if the model is no part that runs here. */
TACTUS_API const double *tactus_hybrid_state(const tactus_hybrid_simulator *simulator,
                                             const tactus_devs_model *model);

/* The name of the recorded signal at a position; null past the last. */
TACTUS_API const char *tactus_hybrid_signal_name(const tactus_hybrid_simulator *simulator,
                                                 size_t position);

typedef struct tactus_hybrid_statistics {
    size_t size;
    uint64_t parts, states;
    uint64_t steps, evaluations; /* of the solver and of f, those that were taken back included */
    uint64_t events;             /* points at which parts handled events or inputs */
    uint64_t rollbacks;          /* a federate's returns to its saved state */
} tactus_hybrid_statistics;

/* Fills in as much of `statistics` as its `size` says. */
TACTUS_API tactus_status tactus_hybrid_get_statistics(tactus_hybrid_simulator *simulator,
                                                      tactus_hybrid_statistics *statistics);

TACTUS_END_DECLARATIONS

#endif
