/* What the files behind <tactus/fmi.h> share. */
#ifndef TAC_FMI_FMU_H
#define TAC_FMI_FMU_H

#include "fmi/instance/instance.h"
#include "fmi/run/connection.h"
#include "fmi/run/events.h"
#include "fmi/run/inputs.h"

typedef enum tac_fmu_phase {
    TAC_FMU_EMPTY,
    TAC_FMU_LOADED,
    TAC_FMU_RUNNING,
    TAC_FMU_FINISHED
} tac_fmu_phase;

/* A value that waits for the moment at which the FMU may be given it. */
typedef struct tac_setting {
    tac_buffer value;
    size_t element_count;
    bool waits;
    bool was_out_of_range;
} tac_setting;

/* The options, with their defaults filled in. */
typedef struct tac_fmu_plan {
    tactus_fmu_options options; /* its pointers to values are stale once the run has started */
    const tac_interface *interface;
    double start, stop;
    double limit; /* the stop time that the FMU is told of; infinity if none */
    tactus_hybrid_solver solver;
    bool tolerance_is_given; /* by the user, and not by the default experiment */
} tac_fmu_plan;

typedef TAC_VECTOR(const tac_variable *) tac_variables;

typedef TAC_VECTOR(tactus_fmu *) tac_fmu_list;

/* Model Exchange. */
typedef struct tac_exchange {
    tactus_hybrid_simulator *simulator; /* null for a part of the user's own model */
    double origin;                      /* the FMU's time at the engine's zero */
    tac_fmu_list parts; /* all FMUs of the simulator, on the first of them, which owns it */
    const char *name;   /* among those */
    bool is_joint;      /* its ports are its links to the others */
    bool samples;       /* one of those needs an event at each communication point */
    const tactus_devs_model *part;
    tac_variables input_ports, output_ports; /* an array is there once for each element */
    double event_time, engine_event_time;    /* of the last event */
    double next_time;                        /* of the FMU's own next event */
    double *nominals;                        /* of the states, since the last event */
    bool wants_first_event, wants_end;
    bool has_new_limit; /* a restore has brought the solver of a run with another stop time */
    tac_buffer paths;   /* of its event port and its input ports, each with a zero */
    double *signals;    /* room for its input ports */
} tac_exchange;

/* An FMU at a communication point, to which it can go back. Empty when zeroed. */
typedef struct tac_fmu_snapshot {
    void *state;
    double time;
    tac_variables waiting;
    tac_buffer values; /* of those, as Binary elements */
    TAC_VECTOR(size_t) passed;
    tac_buffer events;
} tac_fmu_snapshot;

struct tactus_fmu {
    tac_fmu_phase phase;
    bool busy; /* an observer may be running */
    tac_error error;
    tactus_status failure; /* the run's */
    tac_error failure_reason;

    tac_archive archive;
    tac_description description;
    tac_fmu_instance instance;
    tac_setting *settings; /* one for each variable */
    tac_variables waiting;
    tac_inputs inputs;
    TAC_VECTOR(tac_fmu_connection) connections;

    tac_fmu_plan plan;
    tac_variables columns;
    double time, row_time;
    double fixed_step; /* the first, of an FMU that cannot vary it */
    bool ended;
    tac_exchange exchange;
    tac_events events;
    tac_buffer value, text, row;
};

#define TAC_FMU_REFUSE(fmu, ...) TAC_FAIL(&(fmu)->error, TACTUS_INVALID_ARGUMENT, __VA_ARGS__)

/* An element has that of its array. */
static inline tac_setting *tac_setting_of(const tactus_fmu *fmu, const tac_variable *variable)
{
    return &fmu->settings[tac_whole_of(variable) - fmu->description.variables];
}

static inline bool tac_fmu_steps_itself(const tactus_fmu *fmu)
{
    return fmu->plan.interface == &fmu->description.co_simulation;
}

/* fmu.c */

/* Refuses a null FMU, one in another phase, and a call from an observer. */
tactus_status tac_fmu_expect(tactus_fmu *fmu, tac_fmu_phase phase);
/* Makes a failure the run's, unless it has one, and gives the run's. */
tactus_status tac_fmu_fail(tactus_fmu *fmu, tactus_status status, const char *message);
/* The same for what a call on the instance gave. */
tactus_status tac_fmu_adopt(tactus_fmu *fmu, tactus_status status);
/* A variable that a run may be able to read. */
tactus_status tac_fmu_find(tactus_fmu *fmu, const char *name, tac_variable **variable);
/* An array is set as a whole, so the values of the other elements must be known before one is
 * queued. This refuses an element if they are not, and does nothing for any other variable. */
tactus_status tac_fmu_prepare_element(tactus_fmu *fmu, const tac_variable *variable);
/* Sets a value at once. It fails as the instance does. */
tactus_status tac_fmu_put(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value);
void tac_fmu_queue(tactus_fmu *fmu, const tac_variable *variable, tactus_bytes value);
/* Gives the FMU the value that was queued last. It fails as the instance does. */
tactus_status tac_fmu_give(tactus_fmu *fmu, const tac_variable *variable);
/* Gives the FMU the values that wait. It fails as the instance does. */
tactus_status tac_fmu_flush(tactus_fmu *fmu);
/* Leaves the variable's value in `fmu->value`: the one that waits, if any. */
tactus_status tac_fmu_read(tactus_fmu *fmu, const tac_variable *variable);

/* run.c */

tactus_status tac_fmu_make_plan(tactus_fmu *fmu, const tactus_fmu_options *options);
/* Brings the instance into initialization mode, with the start values, which go on waiting. It
 * fails as the instance does. */
tactus_status tac_fmu_open(tactus_fmu *fmu, const char *name);
/* A start in two halves, between which inputs can be set and outputs read. */
tactus_status tac_fmu_begin(tactus_fmu *fmu, const char *name);
tactus_status tac_fmu_end_initialization(tactus_fmu *fmu);
/* Queues what the input file gives at `time`. */
void tac_fmu_take_inputs(tactus_fmu *fmu, double time);
/* The end of step number `index`, or `stop`; NaN if no step is left that the FMU can take. */
double tac_fmu_step_end(const tactus_fmu *fmu, uint64_t index);
/* Whether they differ only by rounding. */
bool tac_fmu_is_same_time(const tactus_fmu *fmu, double time, double other);
/* The length of a Co-Simulation's step to `time`. */
tactus_status tac_fmu_choose_step(tactus_fmu *fmu, double time, double *length);
tactus_status tac_fmu_step(tactus_fmu *fmu, double time);
tactus_status tac_fmu_write_header(tactus_fmu *fmu);
tactus_status tac_fmu_record(tactus_fmu *fmu);

/* To the run's log, or standard error. */
__attribute__((format(printf, 2, 3))) void tac_fmu_warn(const tactus_fmu *fmu, const char *format,
                                                        ...);

/* snapshot.c */

tactus_status tac_fmu_save(tactus_fmu *fmu, tac_fmu_snapshot *snapshot);
tactus_status tac_fmu_restore(tactus_fmu *fmu, const tac_fmu_snapshot *snapshot);
/* Before the FMU is finished. */
void tac_fmu_drop_snapshot(tactus_fmu *fmu, tac_fmu_snapshot *snapshot);

/* image.c: an FMU that runs, in a federation's save. */

struct tac_image;
/* Its own state and what is kept beside it, but not its solver. The FMU may fail in this. */
void tac_image_fmu(struct tac_image *image, tactus_fmu *fmu);
/* The same, for a part whose data is a pointer to the FMU. */
tactus_devs_save tac_fmu_save_part;
tactus_devs_restore tac_fmu_restore_part;

/* joint.c: ends the initialization of FMUs whose inputs' sources are known and whose
 * `exchange.name` is set, and gives them one simulator. The first takes the list. */
tactus_status tac_joint_start(tac_fmu_list fmus);

/* exchange.c */

/* Takes an FMU that has left initialization mode, and gives it a hybrid simulator of its own. */
tactus_status tac_exchange_start(tactus_fmu *fmu);
/* Gives it a new one, at its present time and state. */
tactus_status tac_exchange_restart(tactus_fmu *fmu);
/* Adds it to a model for the next, with the ports of `exchange` and an event port after them. */
tactus_status tac_exchange_add(tactus_devs_model *model, tactus_fmu *fmu,
                               const tactus_devs_port *inputs, const tactus_devs_port *outputs);
/* Starts the model of the FMU's `parts`, and frees it. */
tactus_status tac_exchange_launch(tactus_fmu *fmu, tactus_devs_model *model);
/* Advances all its `parts`. */
tactus_status tac_exchange_advance(tactus_fmu *fmu, double time);
void tac_exchange_release(tac_exchange *exchange);

#endif
