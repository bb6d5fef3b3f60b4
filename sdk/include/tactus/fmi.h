/* Functional Mock-up Units of FMI 2.0 and 3.0: alone, as federates, or as parts of a hybrid model.
 * Link libtactus-sdk.
 *
 * A tactus_fmu makes one run of one archive: load it, set it up, start it, advance it, finish it.
 * It serves one thread at a time. A null argument, or a call out of that order, gives
 * InvalidArgument. An unknown variable gives NameNotFound. An error inside the FMU gives
 * ModelFailed, with the FMU's own message, and so does every later call that needs the FMU.
 *
 * Starting an FMU runs its machine code in this process. Loading it runs none. */
#ifndef TACTUS_FMI_H
#define TACTUS_FMI_H

#include <stdio.h>
#include <tactus/helpers.h>
#include <tactus/hybrid_simulator.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_fmu tactus_fmu;

typedef enum tactus_fmu_kind {
    TACTUS_FMU_ANY_KIND = 0, /* Co-Simulation if the FMU has it, or else Model Exchange */
    TACTUS_FMU_CO_SIMULATION = 1,
    TACTUS_FMU_MODEL_EXCHANGE = 2
} tactus_fmu_kind;

/* FMI 2.0's Real is Float64, and its Integer is Int32. */
typedef enum tactus_fmu_type {
    TACTUS_FMU_FLOAT32 = 0,
    TACTUS_FMU_FLOAT64 = 1,
    TACTUS_FMU_INT8 = 2,
    TACTUS_FMU_UINT8 = 3,
    TACTUS_FMU_INT16 = 4,
    TACTUS_FMU_UINT16 = 5,
    TACTUS_FMU_INT32 = 6,
    TACTUS_FMU_UINT32 = 7,
    TACTUS_FMU_INT64 = 8,
    TACTUS_FMU_UINT64 = 9,
    TACTUS_FMU_BOOLEAN = 10,
    TACTUS_FMU_ENUMERATION = 11,
    TACTUS_FMU_STRING = 12,
    TACTUS_FMU_BINARY = 13,
    TACTUS_FMU_CLOCK = 14
} tactus_fmu_type;

/* What modelDescription.xml says. Absent text is null, and an absent number is NaN. This struct and
 * the next live as long as the FMU, and may grow at their ends. */
typedef struct tactus_fmu_description {
    int version; /* 2 or 3 */
    const char *model_name, *description, *tool;
    bool co_simulation, model_exchange;
    const char *const *platforms; /* the folders under binaries/, ended by null */
    size_t variable_count;
    size_t state_count, indicator_count;
    double start_time, stop_time, step, tolerance;            /* the default experiment */
    bool co_simulation_restores, model_exchange_restores;     /* it can get and set its state */
    bool co_simulation_serializes, model_exchange_serializes; /* and so take part in a save */
} tactus_fmu_description;

/* A unit's definition: a value times `factor`, plus `offset`, is in the SI base units. */
typedef struct tactus_fmu_unit {
    int exponents[8]; /* of kg, m, s, A, K, mol, cd and rad */
    double factor, offset;
} tactus_fmu_unit;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): released fields keep their places */
typedef struct tactus_fmu_variable {
    const char *name;
    tactus_fmu_type type;
    const char *type_name;   /* as the FMU's version spells it: "Real", "Float64" */
    const char *causality;   /* "input", "output", "parameter", "local" and so on */
    const char *variability; /* "continuous", "discrete", "tunable", "fixed" or "constant" */
    const char *start, *unit, *description;
    bool is_array;
    bool is_relative; /* it is a difference, to which the unit's offset does not apply */
    size_t count;     /* of its elements; 1 for a scalar */
    const tactus_fmu_unit *unit_definition; /* null if the FMU gives none */
} tactus_fmu_variable;

/* Takes the FMU at one time. It may read variables, and make no other call that changes the FMU. */
typedef void tactus_fmu_observer(tactus_fmu *fmu, void *context);

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_fmu_options {
    size_t size;
    tactus_fmu_kind kind;
    /* These three default to the FMU's default experiment, then to zero, to one second after the
     * start, and to the FMU's fixed internal step or a 500th of the run. */
    const double *start_time;
    const double *stop_time;
    double step;      /* between rows, and between communication points */
    double tolerance; /* relative. Default: the default experiment's, then the solver's own. */

    /* For Model Exchange. Default: CVODE if the library has it. */
    const tactus_hybrid_solver *solver;
    double solver_step; /* RK4's step, or CVODE's longest. Default: `step`. */

    /* A run records a row at the start and after each step. */
    const char *const *variables; /* the columns, ended by null. Default: the outputs. */
    FILE *csv;                    /* it is flushed, and left open */
    tactus_fmu_observer *on_row;
    bool event_rows;          /* a row before and after each event as well */
    tactus_log_function *log; /* the FMU's own messages. By default they go to standard error. */
    void *context;            /* for `on_row` and `log` */
    /* Gives the FMU's whole log, and not only its warnings. So does TACTUS_FMU_LOG=all. */
    bool log_all;
    /* Whether a Co-Simulation of FMI 3.0 stops for its events, and may return early. Default: only
     * if its clocks or `event_rows` need that. A clock's value is then the count of its ticks, and
     * setting a triggered one to any number but zero makes it tick. */
    const bool *event_mode;
} tactus_fmu_options;

/* An FMU with no archive yet; never null. The caller frees it. */
TACTUS_API tactus_fmu *tactus_fmu_new(void);

/* Finishes the run if need be, and frees the FMU. Does nothing for null, or inside an observer. */
TACTUS_API void tactus_fmu_free(tactus_fmu *fmu);

/* Why the last failed call failed. The text lives until the next call on the FMU. */
TACTUS_API const char *tactus_fmu_error_message(const tactus_fmu *fmu);

/* Checks an archive and reads its description. Fails with CouldNotOpenFile, or with
 * ErrorReadingFile: it is malformed, has a path that leaves its folder, or would unpack to more
 * than $TACTUS_FMU_MAX_MIB, by default 100 times its size but from 256 to 4,096 MiB. */
TACTUS_API tactus_status tactus_fmu_load_file(tactus_fmu *fmu, const char *path);

/* The description; null if no archive is loaded. */
TACTUS_API const tactus_fmu_description *tactus_fmu_describe(const tactus_fmu *fmu);

/* The variable at a position; null past the last. */
TACTUS_API const tactus_fmu_variable *tactus_fmu_variable_at(const tactus_fmu *fmu,
                                                             size_t position);

/* The variable of this name or alias; null, with a message that offers a near name, if none. Here
 * and in all other calls, "x[2]" or "A[1,3]" names one element of a numeric array, counted from 1.
 */
TACTUS_API const tactus_fmu_variable *tactus_fmu_find_variable(tactus_fmu *fmu, const char *name);

typedef enum tactus_fmu_dependency {
    TACTUS_FMU_INDEPENDENT = 0,
    TACTUS_FMU_MAY_DEPEND = 1, /* the FMU does not say, so the standard assumes it */
    TACTUS_FMU_DEPENDS = 2
} tactus_fmu_dependency;

/* Whether a variable follows an input or a tunable parameter with no time passing, by the FMU's
 * model structure: during a run, or while the FMU initializes. Any other names are independent. */
TACTUS_API tactus_fmu_dependency tactus_fmu_dependency_of(const tactus_fmu *fmu,
                                                          const char *variable, const char *input,
                                                          bool initializing);

/* Whether tactus_fmu_start would accept these options, which may be null, and find a binary. An FMU
 * with input clocks, or with clocked outputs that `variables` does not leave out, needs event mode.
 */
TACTUS_API tactus_status tactus_fmu_check(tactus_fmu *fmu, const tactus_fmu_options *options);

/* Before the start, replaces a start value, also through an alias. After it, gives an input or a
 * tunable parameter the value that it has from the next advance on. `count` is the variable's, or 1
 * for all its elements. Fails with InvalidArgument if the variable cannot be set now or cannot hold
 * the value. */
TACTUS_API tactus_status tactus_fmu_set(tactus_fmu *fmu, const char *name, const double *values,
                                        size_t count);

/* The same from "NAME=VALUE", for any type. An array's elements are separated by spaces, a Binary
 * is hexadecimal, and an enumeration is a number or an item's name. */
TACTUS_API tactus_status tactus_fmu_assign(tactus_fmu *fmu, const char *assignment);

/* Before the start, reads inputs over time from a CSV file with the column "time". Continuous
 * inputs are interpolated, and others hold. Fails with CouldNotOpenFile or ErrorReadingFile. */
TACTUS_API tactus_status tactus_fmu_read_inputs(tactus_fmu *fmu, const char *path);

/* Unpacks the archive under $TMPDIR, initializes the FMU and records the first row. `options` may
 * be null; only its `csv` and `context` are borrowed. Fails with ErrorReadingFile if there is no
 * binary for this platform or it cannot be loaded, and as tactus_hybrid_start does. */
TACTUS_API tactus_status tactus_fmu_start(tactus_fmu *fmu, const tactus_fmu_options *options);

/* Takes one step, to `time`, and records a row. The FMU may end the run before it gets there, and
 * the next call then gives EndOfRun. So does a time past a `stop_time` in the options. Fails with
 * LogicalTimeAlreadyPassed, and as tactus_hybrid_run does. */
TACTUS_API tactus_status tactus_fmu_advance_to(tactus_fmu *fmu, double time);

/* The time that the FMU has reached; NaN before the start. */
TACTUS_API double tactus_fmu_time(const tactus_fmu *fmu);

/* Whether the FMU has ended the run. */
TACTUS_API bool tactus_fmu_has_ended(const tactus_fmu *fmu);

/* The `count` elements of a numeric or Boolean variable, during a run. */
TACTUS_API tactus_status tactus_fmu_get(tactus_fmu *fmu, const char *name, double *values,
                                        size_t count);

/* Any variable's value, as tactus_fmu_assign reads it. The text lives until the next call. */
TACTUS_API tactus_status tactus_fmu_get_text(tactus_fmu *fmu, const char *name, const char **text);

/* Terminates and unloads the FMU, and removes what was unpacked. Gives the run's failure, if any.
 */
TACTUS_API tactus_status tactus_fmu_finish(tactus_fmu *fmu);

/* Starts, advances in steps to the stop time or until the FMU ends the run, and finishes. */
TACTUS_API tactus_status tactus_fmu_run(tactus_fmu *fmu, const tactus_fmu_options *options);

/* Which value of its source an input holds over a step. */
typedef enum tactus_fmu_timing {
    TACTUS_FMU_STEP_START = 0,
    /* For these two the source must be of a lower `level`, or a member of the same federate. */
    TACTUS_FMU_STEP_END = 1,
    TACTUS_FMU_STEP_MEAN = 2 /* of both */
} tactus_fmu_timing;

/* Ties a variable to an attribute. Set `size` to sizeof the struct. */
typedef struct tactus_fmu_connection {
    size_t size;
    const char *variable;
    bool is_input; /* the attribute feeds the variable; otherwise the variable is published */
    const char *object_class;
    const char *attribute;
    /* An output's object, by default named as the federate is. For an input the only object to
     * listen to; by default there must be just one that updates the attribute. */
    const char *object;
    /* An HLA basic type, HLAboolean, HLAASCIIstring, HLAunicodeString or HLAopaqueData; an array is
     * an HLAfixedArray of it. Default: the one that fits the variable's type. */
    const char *encoding;
    /* An output is not read before this round of the start-up, counted from zero. Give it one more
     * than the sources of the inputs that it depends on have. */
    uint32_t first_round;
    /* A number is multiplied by the first, by default 1, and the second is added. */
    const double *factor;
    double offset;
    /* For an input. If its source is another member of the same federate, give that one's name. */
    tactus_fmu_timing timing;
    const char *source_member;
    /* For an input with no factor or offset: whole numbers to replace, as in "0=1 1=0". Others
     * stay. After a ";" another table follows, for the result. */
    const char *map;
} tactus_fmu_connection;

/* Adds a connection, before the start. Fails with InvalidArgument if the variable cannot be fed or
 * is fed already, or if the encoding is unknown, or if it or a factor does not suit the variable.
 */
TACTUS_API tactus_status tactus_fmu_connect(tactus_fmu *fmu,
                                            const tactus_fmu_connection *connection);

/* The name of the encoding that fits a type; null for a clock or an unknown type. */
TACTUS_API const char *tactus_fmu_default_encoding(tactus_fmu_type type);

/* Values that have not settled in this many rounds of a start-up are taken never to. */
#define TACTUS_FMU_AMPLE_ROUNDS 10000

/* As tactus_fmu_run, as a time-stepped federate: from time zero to the federation's end time, or
 * until this FMU ends the run for all. The start and stop times and `event_rows` in `options` are
 * not used, and get a warning. `setup` may be null; its callbacks and time policy are replaced.
 *
 * First, values go round up to `initial_rounds` times while the FMUs initialize, which settles a
 * chain of that many connections. Give every FMU the same number; a round in which nothing changes
 * costs nothing. An input that still changes afterwards gets a warning, or AlgebraicLoop if the
 * rounds were ample.
 *
 * Fails as the services do, and with CouldNotDecode or CouldNotEncode for a value that does not
 * fit, or FederateFailed if an input's source dies. */
TACTUS_API tactus_status tactus_fmu_run_federate(tactus_fmu *fmu, const tactus_fmu_options *options,
                                                 const tactus_setup *setup,
                                                 uint32_t initial_rounds);

/* The coupling error of one input, in its own unit. It lives until the observer returns, and may
 * grow at its end. */
typedef struct tactus_fmu_estimate {
    const char *variable;
    double error, time; /* the largest of any step, and that step's end */
    double range;       /* from the input's least value to its greatest */
    bool grows;         /* over the run, as an unstable coupling's does */
} tactus_fmu_estimate;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_fmu_coupling {
    size_t size;
    double start_time;       /* the same for all FMUs of a federation */
    uint32_t initial_rounds; /* as for tactus_fmu_run_federate */
    /* It takes each step once the federates of lower levels have sent their values of its end. */
    uint32_t level;
    /* The members are Model Exchange FMUs with one solver. Otherwise they step in their order, and
     * again from saved state until the values that they give each other agree. */
    bool shares_solver;
    double tolerance;         /* of that agreement, relative. Default: 1e-9. */
    uint32_t most_iterations; /* Default: 100. */
    /* At the end of the run, for each numeric input, with the `context` of its FMU's options. */
    void (*on_estimate)(tactus_fmu *fmu, const tactus_fmu_estimate *estimate, void *context);
    /* For a federation's saves: what the caller keeps beside the FMUs, such as sums over their
     * rows. Both functions are given `state`. */
    tactus_devs_save *save;
    tactus_devs_restore *restore;
    void *state;
} tactus_fmu_coupling;

typedef struct tactus_fmu_member {
    tactus_fmu *fmu;
    const char *name;                  /* null for an only member means the federate's */
    const tactus_fmu_options *options; /* may be null */
} tactus_fmu_member;

/* As tactus_fmu_run_federate, for one or more FMUs that are one federate. `coupling` may be null.
 * The message of a failure is on the first member's FMU. It also fails with AlgebraicLoop if the
 * members' values do not converge, and with ModelFailed if one cannot go back. */
TACTUS_API tactus_status tactus_fmu_run_coupled(const tactus_fmu_member *members, size_t count,
                                                const tactus_fmu_coupling *coupling,
                                                const tactus_setup *setup);

/* Adds a Model Exchange FMU to a hybrid coupled model, as tactus_hybrid_add_atomic does. Its
 * numeric and Boolean inputs and outputs are signal ports, named as the variables are but with "/"
 * for "."; an array's are "x[1]", "x[2]" and so on. An input with no source keeps its start value.
 * `assignments` are start values as for tactus_fmu_assign, ended by null; it may be null. Fails as
 * tactus_fmu_load_file, tactus_fmu_assign and tactus_fmu_check do, with the message on the model.
 */
TACTUS_API tactus_status tactus_hybrid_add_fmu(tactus_devs_model *parent, const char *name,
                                               const char *path, const char *const *assignments,
                                               tactus_devs_model **added);

TACTUS_END_DECLARATIONS

#endif
