/* A specification in memory: a DEVS graph for each kind of atomic model, and for each coupled model
 * the structure that it has in each phase of its executive. It also holds one run's coverage. */
#ifndef TAC_VERIFY_SPEC_H
#define TAC_VERIFY_SPEC_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/map.h"
#include "verify/spec/clause.h"

#include <tactus/verify.h>

#define TAC_NONE UINT32_MAX
/* Stands for every output that no transition names. */
#define TAC_OTHER_OUTPUT (UINT64_C(1) << 63)

/* A file that says nothing of values needs only the first version. */
enum { TAC_SPEC_VERSION = 1, TAC_SPEC_VALUES_VERSION = 2, TAC_MOST_NAMED = 63 };

typedef struct tac_type tac_type;

typedef struct tac_spec_port {
    char *name;
    size_t line;
    uint64_t bit; /* of an output, in a transition's sets */
    bool is_output, is_signal;
    bool live; /* some run can put a value on it */
} tac_spec_port;

typedef struct tac_phase {
    char *name, *advance; /* the time advance as it is shown */
    size_t line;
    double least, most;
    bool initial, final, reachable;
    uint64_t visits;
} tac_phase;

/* Internal if it `fires`, external if it has an `input`, and confluent if both. */
typedef struct tac_transition {
    uint32_t from, to, input;
    bool fires;
    bool continues;             /* it keeps its phase and the time of its next event */
    uint64_t must, may, repeat; /* outputs: at least once, at all, more than once */
    uint64_t calls;             /* by position in the type's list */
    const tac_clause *clause;   /* null if it says nothing of values */
    char *trigger, *functions;  /* as they are shown */
    char *text;                 /* all of it, likewise */
    size_t line;
    uint64_t visits;
    bool blamed; /* the violation came nearest to it */
} tac_transition;

/* A component or a family, in any phase of a coupled model. */
typedef struct tac_spec_membership {
    char *name;
    size_t line;
    tac_type *type;
    uint32_t number;
    bool is_family;
    struct tac_spec_membership *namesake; /* of another type, in another phase */
} tac_spec_membership;

/* One end of a coupling: a member's number or NONE for the model itself, and a port of its type. */
typedef struct tac_end {
    uint32_t member, port;
} tac_end;

/* A coupling, in any phase. */
typedef struct tac_wire {
    tac_end from, to;
    size_t line;
    uint32_t number;
    struct tac_wire *next; /* of those that leave the same port */
} tac_wire;

typedef enum tac_wiring {
    TAC_UNWIRED,
    TAC_WIRED,    /* every member at one end to every member at the other */
    TAC_PAIRED,   /* every member to the one with the same index */
    TAC_OPTIONAL, /* any of them */
} tac_wiring;

typedef struct tac_population {
    uint64_t least, most;
    size_t line; /* zero if the phase has no such member */
} tac_population;

/* The coupled model that one phase maps to. Each list is by number, and as long as the type's. */
typedef struct tac_variant {
    TAC_VECTOR(tac_population) members;
    TAC_VECTOR(uint8_t) wires; /* each a tac_wiring */
    TAC_VECTOR(bool) ports;
    TAC_VECTOR(uint32_t) select; /* members, in order of priority */
    size_t line;
} tac_variant;

typedef enum tac_type_form {
    TAC_DISCRETE,
    TAC_CONTINUOUS,
    TAC_CONVERTER,
    TAC_NETWORK
} tac_type_form;

struct tac_type {
    char *name;
    char *kind; /* the name without any "#2" at its end */
    size_t line;
    uint32_t number;
    tac_type_form form;
    bool opaque; /* only its ports are specified */
    bool used;   /* as a component */
    TAC_VECTOR(tac_spec_port) ports;
    tac_map inputs, outputs, phases_by_name; /* each name's position */
    uint64_t named_outputs;                  /* the bits that its outputs have taken */

    TAC_VECTOR(tac_phase) phases;
    TAC_VECTOR(tac_transition) transitions;
    TAC_VECTOR(char *) functions;
    TAC_VECTOR(tac_spec_variable) variables;
    TAC_VECTOR(tac_clause *) clauses;
    bool has_final;

    TAC_VECTOR(tac_spec_membership *) members;
    TAC_VECTOR(tac_wire *) wires;
    tac_map members_by_name, wires_by_source, wires_by_ends;
    tac_spec_membership *executive;
    TAC_VECTOR(tac_variant) variants; /* by the executive's phase; one if there is no executive */
};

typedef struct tac_spec {
    char *label;
    double tolerance;
    TAC_VECTOR(tac_type *) types;
    tac_map behaviours, structures;
    tac_type *root; /* null if it has no structure */
    TAC_VECTOR(tactus_spec_problem) problems;
} tac_spec;

/* spec.c: fills a zeroed `spec`. What is wrong goes to its problems, in order of line, and is left
 * out; what remains is consistent. */
void tac_spec_read(tac_spec *spec, const char *label, tactus_bytes bytes);
void tac_spec_release(tac_spec *spec);
/* Leaves only its label and its problems. */
void tac_spec_drop_types(tac_spec *spec);
__attribute__((format(printf, 4, 5))) void tac_spec_note(tac_spec *spec,
                                                         tactus_spec_severity severity, size_t line,
                                                         const char *format, ...);

/* The type takes what these are given. */
void tac_type_add_port(tac_type *type, tac_spec_port port);
void tac_type_add_phase(tac_type *type, tac_phase phase);
/* Gives the wire with these ends, which may have been there before. */
tac_wire *tac_type_add_wire(tac_type *type, tac_wire wire);

/* These give NONE or null if there is no such thing. */
uint32_t tac_type_port(const tac_type *type, bool output, const char *name);
uint32_t tac_type_phase(const tac_type *type, const char *name);
tac_wire *tac_type_wire(const tac_type *type, tac_end from, tac_end to);
/* The first member that a component of this name can be. */
tac_spec_membership *tac_type_member(const tac_type *type, const char *name);

static inline uint64_t tac_end_key(tac_end end)
{
    return (uint64_t)end.member << 32 | end.port;
}

static inline tac_spec_port *tac_end_port(const tac_type *type, tac_end end)
{
    return &(end.member == TAC_NONE ? type : type->members.items[end.member]->type)
                ->ports.items[end.port];
}

/* Most names differ in their first letter, which spares the call. */
static inline bool tac_same_name(const char *a, const char *b)
{
    return a[0] == b[0] && strcmp(a, b) == 0;
}

/* analysis.c: finds what no run can reach. */
void tac_spec_analyse(tac_spec *spec);

#endif
