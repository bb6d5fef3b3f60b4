/* Follows a run through the reachability graph. It keeps a mirror of the run's structure, which a
 * simulator's events (live.c) or the rows of event files (replay.c) drive through the calls below.
 * Once there is a verdict, no more of those calls are made. */
#ifndef TAC_VERIFY_CHECKER_H
#define TAC_VERIFY_CHECKER_H

#include "devs/engine/schedule.h"
#include "support/chain.h"
#include "support/slab.h"
#include "verify/picture/picture.h"
#include "verify/spec/graph.h"

enum { TAC_HISTORY = 8 };

typedef struct tac_checked_instance tac_checked_instance;
typedef struct tac_checked_values tac_checked_values;

/* A port of an instance. */
typedef struct tac_checked_socket {
    tac_chain leaving, entering; /* ties */
    uint32_t owed;               /* values that were emitted to it, and not yet taken */
    bool present;                /* of a coupled model */
} tac_checked_socket;

/* A coupling in the run. */
typedef struct tac_tie {
    tac_chain leaving, entering;
    tac_checked_instance *network, *from, *to;
    const tac_wire *wire;
    bool paired;
} tac_tie;

/* The instances of one member, in order of priority; or the ties of one wire. */
typedef struct tac_checked_tally {
    tac_chain instances;
    uint64_t count, paired;
} tac_checked_tally;

/* A model in the run. */
struct tac_checked_instance {
    tac_scheduled scheduled; /* by `next_time`, in an audit */
    tac_checked_instance *parent;
    tac_chain sibling;
    const tac_spec_membership *member; /* null if its parent's inside is not specified */
    tac_type *type;                    /* null if it is not specified itself */
    const void *key;                   /* the driver's */
    char *name;
    size_t size;
    int64_t priority;
    bool is_atomic, started;
    bool is_checked; /* it has a graph or, if it is coupled, a specified inside */

    const tac_vertex *node;
    double next_time;
    tac_checked_values *values;         /* null unless it has started, and its kind has clauses */
    uint64_t emitted, repeated, called; /* in the step under way */
    tac_chain waiting;                  /* among those to be removed, or those to be looked over */
    tac_chain delayed;                  /* its outputs that are on their way, in an audit */

    tac_checked_tally *members,
        *wires; /* of a coupled one; `members` has one more, for the unspecified */
    tac_checked_socket sockets[];
};

typedef struct tac_checked_tag {
    double time;
    uint64_t turn, step;
} tac_checked_tag;

/* An event in the history. `kind` is a TACTUS_DEVS_ON_ bit. */
typedef struct tac_memory {
    double time;
    unsigned kind;
    uint32_t number; /* of a port or a function */
    const tac_checked_instance *instance, *other;
    const void *first, *second; /* nodes, or a wire */
} tac_memory;

typedef struct tac_taken {
    tac_transition *transition;
    size_t layer;
    uint8_t clock;
} tac_taken;

typedef struct tac_debt {
    tac_checked_instance *instance;
    uint32_t port;
} tac_debt;

typedef TAC_VECTOR(char *) tac_lines;

typedef struct tac_checker {
    tac_spec *spec;
    tac_graph graph;
    tac_slab slab;
    tac_checked_tag tag;
    tactus_status verdict;
    tac_error message;
    uint64_t events, checked_models, atomic_models;
    int64_t priorities;

    TAC_VECTOR(uint32_t) inputs; /* of the transition that comes next */
    TAC_VECTOR(tac_taken) taken;
    TAC_VECTOR(uint8_t) flags;
    tac_buffer shown, sides[2]; /* room for an event's value, and for a condition's sums */
    tac_chain unsettled;        /* coupled models that have changed in this step */
    tac_chain leaving;          /* atomic ones in a final phase */

    /* Called for each instance of a removed model, so that the driver can forget it. */
    void (*forget)(struct tac_checker *checker, tac_checked_instance *instance);
    /* Removed models, which the history may still name. */
    tac_checked_instance *retired[TAC_HISTORY];
    size_t removals;
    tac_memory history[TAC_HISTORY];
    size_t memories;

    /* An audit also checks what an engine would see to by itself. */
    bool audits;
    tac_schedule deadlines, deliveries;
    TAC_VECTOR(tac_debt) debts, route;

    tactus_violation violation;
    tac_marks marks;
    tac_lines allowed, recent, texts;
} tac_checker;

static inline void tac_remember(tac_checker *checker, tac_memory memory)
{
    memory.time = checker->tag.time;
    checker->history[checker->memories++ % TAC_HISTORY] = memory;
}

/* Whether two times are the same but for rounding and the specification's tolerance. */
static inline bool tac_is_near(const tac_checker *checker, double a, double b)
{
    return a == b || fabs(a - b) <= checker->spec->tolerance + 1e-12 * fmin(a, b);
}

/* mirror.c. A `parent` is null for an outermost model, and a `kind` for a coupled one. */
tac_checked_instance *tac_check_add(tac_checker *checker, tac_checked_instance *parent,
                                    const char *name, const char *kind);
void tac_check_remove(tac_checker *checker, tac_checked_instance *instance);
void tac_check_port(tac_checker *checker, tac_checked_instance *coupled, unsigned kind,
                    const char *name);
/* Gives false if such a coupling is already there to be added, or not there to be removed. */
bool tac_check_coupling(tac_checker *checker, tac_checked_instance *network, bool adding,
                        tac_checked_instance *from, const char *from_port, tac_checked_instance *to,
                        const char *to_port);
void tac_check_priority(tac_checker *checker, tac_checked_instance *instance);
void tac_check_unsettle(tac_checker *checker, tac_checked_instance *coupled);

/* check_structure.c */
/* Compares each coupled model that has changed with the structure of its executive's phase. */
void tac_check_settle(tac_checker *checker);
/* Ends the step and, if the time moves, the instant. */
void tac_check_move(tac_checker *checker, tac_checked_tag tag);
void tac_check_end_instant(tac_checker *checker);

/* check_behaviour.c. A `phase` is null if the model does not tell it. */
void tac_check_start(tac_checker *checker, tac_checked_instance *instance, const char *phase,
                     double next_time);
/* These two give the port's number, or NONE. */
uint32_t tac_check_output(tac_checker *checker, tac_checked_instance *instance, const char *port);
uint32_t tac_check_input(tac_checker *checker, tac_checked_instance *instance, const char *port);
void tac_check_call(tac_checker *checker, tac_checked_instance *instance, const char *function);
void tac_check_transition(tac_checker *checker, tac_checked_instance *instance, unsigned kind,
                          const char *phase, double next_time);
/* The node of the flagged phases; null after a verdict of LimitExceeded. */
const tac_vertex *tac_check_node(tac_checker *checker, const tac_type *type, const uint8_t *flags);

/* check_values.c. All but the first are for an instance that has `values`. */
void tac_check_values_start(tac_checker *checker, tac_checked_instance *instance);
/* Keeps the value of an input or an output, as traces show it, until the step ends. */
void tac_check_values_note(tac_checker *checker, tac_checked_instance *instance, uint32_t port,
                           tactus_bytes text);
/* Strikes out of `taken` what the values rule out, does the actions of the rest, and flags the
 * phases that they end in. False after a verdict, for which `causes` describes the `step`. */
bool tac_check_values_follow(tac_checker *checker, tac_checked_instance *instance, bool fires,
                             const char *(*causes)(const void *step), const void *step);
void tac_check_values_end_step(tac_checker *checker, tac_checked_instance *instance);
void tac_check_values_discard(tac_checker *checker, tac_checked_instance *instance);

/* audit.c */
void tac_audit_output(tac_checker *checker, tac_checked_instance *instance, uint32_t port,
                      double arrival);
void tac_audit_input(tac_checker *checker, tac_checked_instance *instance, uint32_t port);
void tac_audit_schedule(tac_checker *checker, tac_checked_instance *instance);
void tac_audit_forget(tac_checker *checker, tac_checked_instance *instance);
/* Checks that the instant has left nothing undone, and that nothing is due before `time`. */
void tac_audit_move(tac_checker *checker, double time);

/* violation.c */
/* Gives the verdict, unless there is one. `line` is where the specification comes nearest. */
__attribute__((cold, format(printf, 5, 6))) void tac_violate(tac_checker *checker,
                                                             const tac_checked_instance *instance,
                                                             const char *rule, size_t line,
                                                             const char *format, ...);
/* Adds a line to what was allowed, before the call above. */
__attribute__((format(printf, 2, 3))) void tac_allow(tac_checker *checker, const char *format, ...);
/* These texts live as long as the checker. */
const char *tac_path_of(tac_checker *checker, const tac_checked_instance *instance);
const char *tac_node_text(tac_checker *checker, const tac_type *type, const tac_vertex *node);
const char *tac_time_text(tac_checker *checker, double time);
const char *tac_keep(tac_checker *checker, char *text);
/* "a.out -> b.in". A null instance stands for any of its member. */
const char *tac_tie_text(tac_checker *checker, const tac_type *network, const tac_wire *wire,
                         const tac_checked_instance *from, const tac_checked_instance *to);

#endif
