/* A DEVS model, or a share of one, as a federate. */
#ifndef TACTUS_DEVS_FEDERATE_H
#define TACTUS_DEVS_FEDERATE_H

#include <tactus/devs_simulator.h>
#include <tactus/devs_split.h>

TACTUS_BEGIN_DECLARATIONS

/* How a value is sent. Any type that is not named here is sent as its bytes. */
typedef enum tactus_devs_encoding {
    /* Numbers are big-endian (HLAfloat64BE, HLAinteger32BE and so on), bool is HLAboolean, text is
     * HLAunicodeString, "bytes" is HLAopaqueData, and a job is a record of its two fields. */
    TACTUS_DEVS_STANDARD = 0,
    TACTUS_DEVS_LITTLE_ENDIAN = 1, /* the same, but with little-endian numbers */
    TACTUS_DEVS_ASCII = 2,         /* the same, but text is HLAASCIIstring */
    TACTUS_DEVS_RAW = 3            /* the bytes as they are in memory */
} tactus_devs_encoding;

/* Ties a field of a port's struct to a parameter or an attribute. */
typedef struct tactus_devs_field {
    const char *member; /* its name in the FOM */
    const char *type;   /* this and `size`: as in a port */
    size_t offset, size;
} tactus_devs_field;

/* clang-format off */
#define TACTUS_DEVS_FIELD(member, record, field, type) \
    {(member), #type, offsetof(record, field), sizeof(type)}
/* A list of fields, written in place (C only). */
#define TACTUS_DEVS_FIELDS(...) ((const tactus_devs_field[]){__VA_ARGS__, {NULL, NULL, 0, 0}})
/* clang-format on */

/* Ties a port to an interaction class or to attributes, which the FOM must order by timestamp. Set
 * `size` to sizeof the struct. */
typedef struct tactus_devs_binding {
    size_t size;
    /* One of these two: "port" of the outermost model, or an inner one's as "line.press.out". An
     * output's events are sent, and an input takes those that are received. */
    const char *output, *input;
    /* One of these two, as tactus_get_interaction_class_handle takes it. */
    const char *interaction_class, *object_class;
    /* For an output, the name under which the object is registered; outputs with the same class
     * and name share it. For an input, the only object to listen to. Default: the RTI makes up the
     * name, and an input listens to all. */
    const char *object;
    /* The parameter or attribute for the whole value, or else a list of `fields` that ends with a
     * null member. An event with no value needs neither for an interaction. A field that an update
     * leaves out keeps the object's last value; one that an interaction leaves out is zero. */
    const char *member;
    const tactus_devs_field *fields;
    tactus_devs_encoding encoding;
    double delay; /* of an output: added to each event's time; it counts as lookahead */
} tactus_devs_binding;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_devs_federate_options {
    size_t size;
    /* These five: as in tactus_setup. The roster's default is the federates of the split. */
    const char *address, *federation, *name;
    const char *const *fom_modules;
    const char *const *roster;
    const char *fom_text; /* one more module, as text */
    /* Default: that of the file $TACTUS_FEDERATION_FILE, which `tactus run` sets if it has one. */
    const tactus_devs_split *split;
    const tactus_devs_binding *bindings;
    size_t binding_count;
    /* As tactus_devs_split_declare_lookahead, for the bindings. Default: what the split says. */
    double lookahead;
    /* How long any one wait may last, in seconds. Default: forever. */
    double timeout;
} tactus_devs_federate_options;

/* In place of tactus_devs_start: joins a federation, waits for its roster, and starts the share of
 * the model that the split gives to this federate, composed. Both sets of options may be null.
 *
 * The simulator is then used as any other. A step also waits for its turn in logical time, and may
 * give TimedOut, after which the call can be repeated. The run ends at the federation's end time,
 * or when no federate has anything left to do. If a linked federate fails, is lost or stops early,
 * the run fails with FederateFailed.
 *
 * Fails with InvalidSplit, as tactus_join does, or as tactus_devs_start does. */
TACTUS_API tactus_status tactus_devs_join(tactus_devs_simulator *simulator,
                                          tactus_devs_model *model,
                                          const tactus_devs_options *options,
                                          const tactus_devs_federate_options *federate);

/* Changes the timeout of a simulator that has joined. With zero a step never waits, as an event
 * loop needs (see tactus_get_descriptor). */
TACTUS_API tactus_status tactus_devs_set_timeout(tactus_devs_simulator *simulator, double timeout);

/* The simulator's federate, for the services that it does not use itself, such as the model store.
 * Leave its callbacks and its time alone. Null unless the simulator has joined. */
TACTUS_API tactus_federate *tactus_devs_get_federate(const tactus_devs_simulator *simulator);

/* Prints a finished run's results: as one JSON object a line if `json` is set. */
typedef void tactus_devs_report(tactus_devs_simulator *simulator, const tactus_devs_model *model,
                                bool json, void *context);

/* A number that the command line may set, as --NAME VALUE. */
typedef struct tactus_devs_parameter {
    const char *name;   /* null ends a list */
    const char *symbol; /* this and the next are for --help, and may be null */
    const char *help;
    double *value;      /* holds the default */
    double least, most; /* if both are zero, any finite number will do */
} tactus_devs_parameter;

/* Set `size` to sizeof the struct. Zero in any other field means its default. */
typedef struct tactus_devs_program {
    size_t size;
    const char *summary;                          /* for --help */
    const tactus_devs_options *options;           /* which the command line may override */
    const tactus_devs_federate_options *federate; /* used if the program runs as one */
    double until;                                 /* default: until nothing is left to happen */
    tactus_devs_report *report;
    void *context;
    const tactus_devs_parameter *parameters;
    /* Makes the model, once the parameters are set. Give tactus_devs_main a null one then. */
    tactus_devs_model *(*build)(void *context);
} tactus_devs_program;

/* A whole program for a model, which it frees. It reads a command line (see --help), and runs the
 * model alone or, if $TACTUS_NAME is set as under `tactus run`, as a federate. It prints any
 * failure, and returns the exit status. `program` may be null. The seed is that of --seed, or else
 * $TACTUS_SEED, or else the options'. */
TACTUS_API int tactus_devs_main(tactus_devs_model *model, const tactus_devs_program *program,
                                int argc, char **argv);

TACTUS_END_DECLARATIONS

#endif
