/* Checks a DEVS model against its specification, while it runs or from its traces, and draws the
 * specification. Link libtactus-sdk.
 *
 * A verifier holds one specification and checks one run: load, then attach or check traces, then
 * finish. It serves one thread at a time. A null verifier gives InvalidArgument, null or zero. What
 * a call returns lives as long as the verifier, unless its comment says otherwise. The structs that
 * the verifier hands out may grow at their end. */
#ifndef TACTUS_VERIFY_H
#define TACTUS_VERIFY_H

#include <tactus/devs_simulator.h>

TACTUS_BEGIN_DECLARATIONS

typedef struct tactus_verifier tactus_verifier;

/* A verifier with no specification yet; never null. The caller frees it. */
TACTUS_API tactus_verifier *tactus_verifier_new(void);

/* Frees it. A simulator that it is attached to must have been finished or freed. Ignores null. */
TACTUS_API void tactus_verifier_free(tactus_verifier *verifier);

/* Why the last failed call failed. The text lives until the next call on the verifier. */
TACTUS_API const char *tactus_verifier_error_message(const tactus_verifier *verifier);

/* Reads a specification file. Fails with CouldNotOpenFile; with ErrorReadingFile if it is
 * malformed; and with InvalidSpecification if it has an error, after which it can still be drawn.
 * The message is that of the first such problem, with its file and line. */
TACTUS_API tactus_status tactus_verifier_load_file(tactus_verifier *verifier, const char *path);

/* The same for the bytes of such a file. Messages call it `label`. */
TACTUS_API tactus_status tactus_verifier_load_text(tactus_verifier *verifier, const void *text,
                                                   size_t size, const char *label);

typedef enum tactus_spec_severity {
    TACTUS_SPEC_WARNING = 1,  /* such as an unreachable phase; runs can be checked */
    TACTUS_SPEC_ERROR = 2,    /* such as an unknown port or a dangling coupling */
    TACTUS_SPEC_MALFORMED = 3 /* the text cannot be read */
} tactus_spec_severity;

typedef struct tactus_spec_problem {
    tactus_spec_severity severity;
    size_t line;
    const char *message;
} tactus_spec_problem;

/* The specification's problems in order of line, the first 200 or so; null past the last. */
TACTUS_API const tactus_spec_problem *tactus_verifier_problem(const tactus_verifier *verifier,
                                                              size_t position);

/* The most nodes that the reachability graph may have, unless it is set otherwise. */
#define TACTUS_VERIFY_NODE_LIMIT 100000

/* Sets that cap, before the check. A run that needs more fails with LimitExceeded. */
TACTUS_API tactus_status tactus_verifier_set_node_limit(tactus_verifier *verifier, size_t nodes);

/* Checks the run of a simulator that is not started yet. The first violation fails that run with
 * SpecificationViolated, at the end of its step. */
TACTUS_API tactus_status tactus_verifier_attach(tactus_verifier *verifier,
                                                tactus_devs_simulator *simulator);

/* Checks a run from the files that the option `event_file` wrote, a list that ends with null: one,
 * or one from each federate. Fails with CouldNotOpenFile or ErrorReadingFile, and otherwise as
 * tactus_verifier_finish does, which it includes. */
TACTUS_API tactus_status tactus_verifier_check_traces(tactus_verifier *verifier,
                                                      const char *const *paths);

/* Ends the check, and gives its verdict: OK, SpecificationViolated or LimitExceeded. A run in which
 * no model is one that the specification describes is a violation. */
TACTUS_API tactus_status tactus_verifier_finish(tactus_verifier *verifier);

typedef struct tactus_violation {
    double time;
    const char *model; /* its path */
    /* Which rule: "output", "input", "phase", "timing", "call", "component", "removal", "port",
     * "coupling", "select", "delivery" or "value". */
    const char *rule;
    const char *happened;
    size_t line;                /* of the specification, where it comes nearest */
    const char *const *allowed; /* ended by null */
    const char *const *history; /* the last few events, oldest first, ended by null */
} tactus_violation;

/* The first violation; null if there is none. */
TACTUS_API const tactus_violation *tactus_verifier_violation(const tactus_verifier *verifier);

/* A phase or a transition of the specification. */
typedef struct tactus_coverage {
    const char *kind; /* of atomic model */
    const char *text; /* the phase's name, or the transition as the file would have it */
    bool is_transition;
    size_t line;
    uint64_t visits;
} tactus_coverage;

/* Every phase and transition in turn; null past the last. It lives until this is called again. */
TACTUS_API const tactus_coverage *tactus_verifier_coverage(tactus_verifier *verifier,
                                                           size_t position);

typedef struct tactus_verifier_summary {
    uint64_t events; /* that were checked */
    double time;     /* of the last */
    size_t phases, phases_reached;
    size_t transitions, transitions_reached;
    size_t nodes, edges, node_limit; /* of the reachability graph, as far as it is built */
    /* Atomic models that gave no events, or have no graph, and so were not checked. */
    uint64_t unchecked_models;
    bool cut_short; /* a trace ends before its run did */
} tactus_verifier_summary;

/* The counts so far. They live until this is called again. */
TACTUS_API const tactus_verifier_summary *tactus_verifier_summarize(tactus_verifier *verifier);

/* The violation, or else the coverage, as lines for people. It lives until this is called again. */
TACTUS_API const char *tactus_verifier_report(tactus_verifier *verifier);

/* The specification's problems, and the run's violation or coverage, as one line of JSON with no
 * newline. It lives until either report is asked for again. Null if nothing is loaded. */
TACTUS_API const char *tactus_verifier_report_json(tactus_verifier *verifier);

/* Draws the specification, and on it the coverage and the violation if a run was checked. `format`
 * is "svg", "png" or "pdf", for which Graphviz's `dot` is run, or "dot". The picture lives until
 * the next drawing, and a terminator follows it. Fails with SystemError if `dot` does. */
TACTUS_API tactus_status tactus_verifier_render(tactus_verifier *verifier, const char *format,
                                                tactus_bytes *picture);

/* The same into a file, whose ending gives the format. It is replaced whole or not at all. */
TACTUS_API tactus_status tactus_verifier_draw(tactus_verifier *verifier, const char *path);

/* Writes the structure that a coupled model, DEVS or hybrid, has now. A path that ends in .yaml
 * gets a specification with no phases, to go on from; any other is drawn as by
 * tactus_verifier_draw. Fails as that does, with InvalidArgument, or with the status of the first
 * call that the model refused. The message is tactus_devs_model_error_message's. */
TACTUS_API tactus_status tactus_devs_export_structure(const tactus_devs_model *coupled,
                                                      const char *path);

TACTUS_END_DECLARATIONS

#endif
