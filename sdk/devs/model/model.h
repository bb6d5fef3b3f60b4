/* The tree of models: what a modeller builds, and a simulator reads. No walk of it recurses, since
 * it may be a million levels deep. */
#ifndef TAC_DEVS_MODEL_H
#define TAC_DEVS_MODEL_H

#include "base/buffer.h"
#include "base/error.h"
#include "support/slab.h"

#include <tactus/devs_simulator.h>

/* A port of one model. There may be millions, so all that can be worked out is left out: see
 * tac_port_model, tac_port_position and tac_port_declaration. */
typedef struct tac_port {
    union { /* the ports that it is coupled to; see tac_port_targets */
        struct tac_port *one;
        struct tac_port **many;
    } targets;
    uint32_t target_count;
    /* An atomic model's ports lie just before it, inputs first: this many ports before it. Zero in
     * a tac_coupled_port. */
    uint32_t distance : 29;
    uint32_t is_output : 1;
    uint32_t tapped : 1; /* in a run: values that pass here leave the kernel */
    uint32_t marked : 1; /* scratch for one pass, which clears it */
} tac_port;

typedef struct tac_coupled_port {
    tac_port port;
    tactus_devs_model *model;
    size_t position;
    tactus_devs_port declaration;
    /* In a run: the first port from here on that is not a mere relay; null for a dead end. */
    tac_port *shortcut;
} tac_coupled_port;

/* The tree's own copy of a kind of atomic model. */
typedef struct tac_kind {
    tactus_devs_atomic atomic;
    /* `ta` or `next_time`, and the transitions with their defaults filled in. */
    double (*advance)(const void *state);
    bool advance_is_absolute;
    void (*lambda)(const void *state, tactus_devs_context *self);
    void (*delta_int)(void *state, tactus_devs_context *self);
    void (*delta_ext)(void *state, double elapsed, const tactus_devs_message *inputs, size_t count,
                      tactus_devs_context *self);
    uint32_t input_count, output_count;
} tac_kind;

typedef enum tac_model_form { TAC_ATOMIC, TAC_COUPLED, TAC_GROUP } tac_model_form;

typedef struct tac_tree tac_tree;
typedef TAC_VECTOR(tac_port *) tac_port_list;

/* What only a coupled model has. */
typedef struct tac_coupled {
    tac_tree *tree;
    tactus_devs_model *first, *last; /* components, in order of priority */
    tac_port_list inputs, outputs;   /* each is a tac_coupled_port */
    tactus_devs_select *select;
    void *select_context;
    uint64_t path_hash;
    uint64_t last_rank; /* in a run: its atomics' ranks are from the model's own up to this */
    tactus_devs_model *groups; /* chained by `next` */
    tactus_devs_model *executive;
    bool composed;
    bool owns_ranks, executive_is_due; /* in a run; see ranks.c and dynamic.c */
} tac_coupled;

/* An atomic model's initial state follows the name in memory. */
struct tactus_devs_model {
    tactus_devs_model *parent, *previous, *next;
    union {
        const tac_kind *kind;
        tac_coupled *coupled;
    };
    tactus_devs_context *context; /* in a run: of an atomic model that runs here */
    struct tac_streams *streams;  /* in a run: made when the model first needs them */
    uint64_t rank;                /* in a run; ranks are compared, never used as positions */
    /* In a run: the model's processor in the hierarchical engine, or its federate in a split. */
    uint32_t place;
    uint16_t name_size; /* with the terminator */
    uint8_t form;
    char name[];
};

/* Every model but the root, by parent and name. The hashes lie apart, so that neither a search for
 * a new name nor growing has to visit a model, which is seldom in the cache. */
typedef struct tac_names {
    uint32_t *hashes; /* zero in a free slot */
    tactus_devs_model **models;
    size_t capacity, count;
} tac_names;

struct tac_tree {
    tactus_devs_model *root;
    tac_slab slab;
    tac_names names;
    uint64_t atomic_count;
    const tac_kind *last_kind; /* most components are of the kind of the one before */
    tac_map kinds;             /* the latest copy of each kind, by the caller's pointer */
    tac_map paths;             /* those that have been asked for, by model */
    tac_map groups;            /* the group that a model is in, by model */
    bool has_select, has_executive;
    bool has_changed;            /* by an executive */
    tactus_devs_model *changing; /* the network whose executive is at work */
    tactus_status refusal;       /* the first, with its message */
    tac_error first_error, error;
    tactus_devs_simulator *simulator;
    bool abandoned; /* freed by its owner while the simulator had it */
};

static inline tac_tree *tac_tree_of(const tactus_devs_model *model)
{
    return (model->parent ? model->parent : model)->coupled->tree;
}

static inline size_t tac_model_head_size(size_t name_size)
{
    return tac_slab_round(offsetof(tactus_devs_model, name) + name_size);
}

static inline tac_port *tac_atomic_ports(const tactus_devs_model *model)
{
    return (tac_port *)model - model->kind->input_count - model->kind->output_count;
}

static inline void *tac_initial_state(const tactus_devs_model *model)
{
    return (char *)model + tac_model_head_size(model->name_size);
}

static inline tactus_devs_model *tac_port_model(const tac_port *port)
{
    return port->distance ? (tactus_devs_model *)(port + port->distance)
                          : ((const tac_coupled_port *)port)->model;
}

/* Among the model's inputs, or its outputs. */
static inline uint32_t tac_port_position(const tac_port *port)
{
    if (!port->distance)
        return (uint32_t)((const tac_coupled_port *)port)->position;
    const tac_kind *kind = tac_port_model(port)->kind;
    return kind->output_count + (port->is_output ? 0 : kind->input_count) - port->distance;
}

static inline size_t tac_port_count(const tactus_devs_model *model, bool outputs)
{
    if (model->form == TAC_ATOMIC)
        return outputs ? model->kind->output_count : model->kind->input_count;
    if (model->form == TAC_GROUP)
        return 0;
    return outputs ? model->coupled->outputs.count : model->coupled->inputs.count;
}

static inline tac_port *tac_port_at(const tactus_devs_model *model, bool output, size_t position)
{
    if (model->form == TAC_ATOMIC)
        return tac_atomic_ports(model) + (output ? model->kind->input_count : 0) + position;
    return (output ? model->coupled->outputs.items : model->coupled->inputs.items)[position];
}

static inline const tactus_devs_port *tac_port_declaration(const tac_port *port)
{
    if (tac_port_model(port)->form == TAC_COUPLED)
        return &((const tac_coupled_port *)port)->declaration;
    const tactus_devs_atomic *atomic = &tac_port_model(port)->kind->atomic;
    return (port->is_output ? atomic->outputs : atomic->inputs) + tac_port_position(port);
}

static inline tac_port *const *tac_port_targets(const tac_port *port)
{
    return port->target_count > 1 ? port->targets.many : &port->targets.one;
}

/* Names are so short that a call to strcmp costs more than the comparison. */
static inline bool tac_names_equal(const char *a, const char *b)
{
    for (; *a == *b; a++, b++)
        if (!*a)
            return true;
    return false;
}

/* See TACTUS_SIGNAL_PORT. */
static inline bool tac_is_signal(const tactus_devs_port *port)
{
    return port->size == sizeof(double) && tac_names_equal(port->type, "signal");
}

static inline bool tac_size_fits(const tactus_devs_port *port, size_t size)
{
    return port->size == TACTUS_DEVS_ANY_SIZE ? size <= INT32_MAX : size == port->size;
}

/* Remembers the refusal whose message is in the tree's `error`, and gives `status`. */
tactus_status tac_tree_refused(tac_tree *tree, tactus_status status);
#define TAC_REFUSE(tree, status, ...)                                                              \
    (tac_error_set(&(tree)->error, __VA_ARGS__), (void)tac_tree_refused((tree), (status)), (status))

/* Checks that `model` is a coupled model that may be changed now. */
tactus_status tac_model_check_open(tactus_devs_model *model);
tactus_status tac_model_check_name(const tactus_devs_model *owner, const char *name);
/* Both checks, for a component that is to be added. `added` may be null, and is cleared. */
tactus_status tac_model_check_addition(tactus_devs_model *parent, const char *name,
                                       tactus_devs_model **added);
/* Refuses to add the component, for this cause. */
static inline tactus_status tac_model_refuse(const tactus_devs_model *parent, const char *name,
                                             tactus_status status, const char *cause)
{
    return TAC_REFUSE(tac_tree_of(parent), status, "%s.%s: %s", tactus_devs_model_path(parent),
                      name, cause);
}
/* A new model in the table of names, in no list yet. Only an atomic one has a `kind`. */
tactus_status tac_model_create(tactus_devs_model *parent, const char *name, tac_model_form form,
                               const tac_kind *kind, tactus_devs_model **created);
/* Puts a component into its parent's list after `previous`, or first if that is null. */
void tac_model_link(tactus_devs_model *model, tactus_devs_model *previous);
void tac_model_unlink(tactus_devs_model *model);
/* names.c: puts it into the table of names, or takes it out. */
void tac_model_name(tactus_devs_model *model);
void tac_model_unname(tactus_devs_model *model);
/* The same in two steps, for a model that is yet to be made: the slot in which to put it, at once;
 * null if the name is taken. */
tactus_devs_model **tac_names_claim(const tactus_devs_model *parent, tactus_bytes name);
/* Frees one model that is out of that table, once its components and ports are freed. */
void tac_model_destroy(tactus_devs_model *model);
tactus_devs_model *tac_model_child(const tactus_devs_model *parent, tactus_bytes name);
tactus_devs_model *tac_model_find(const tactus_devs_model *model, tactus_bytes path);
/* A model by its whole path; null if there is none. */
tactus_devs_model *tac_model_at_path(const tactus_devs_model *root, tactus_bytes path);
uint64_t tac_model_path_hash(const tactus_devs_model *model);
/* The first that has a place in the chain from the model up through its groups, or else the last.
 */
const tactus_devs_model *tac_model_placing_group(const tactus_devs_model *model);
/* Gives a place to that chain, up to the first that has one. No group is then passed twice. */
void tac_model_place(tactus_devs_model *model, uint32_t place);
void tac_tree_unplace_groups(tac_tree *tree);
void tac_tree_destroy(tac_tree *tree);

/* Walks of the models under and including `top`: parents first, or components first. */
tactus_devs_model *tac_walk_next(const tactus_devs_model *top, const tactus_devs_model *model);
/* As tac_walk_next, without entering `model`. */
tactus_devs_model *tac_walk_past(const tactus_devs_model *top, const tactus_devs_model *model);
tactus_devs_model *tac_walk_upward_first(const tactus_devs_model *top);
tactus_devs_model *tac_walk_upward_next(const tactus_devs_model *top,
                                        const tactus_devs_model *model);

/* ports.c */
tactus_status tac_kind_intern(tactus_devs_model *parent, const char *name,
                              const tactus_devs_atomic *given, const tac_kind **kind);
tac_port *tac_port_find(const tactus_devs_model *model, bool output, tactus_bytes name);
/* "port" of `model`, or "inner.model.port" below it. */
tac_port *tac_port_find_below(const tactus_devs_model *model, bool output, const char *reference);
/* Whether values of the first port may go to the second. */
bool tac_port_accepts(const tac_port *from, const tac_port *to);
/* Lists the names of a model's inputs or outputs, for a message. The caller frees it. */
char *tac_port_names(const tactus_devs_model *model, bool outputs);

/* Frees a coupled model's port that is in no list and has no coupling. */
void tac_port_free(tac_port *port);

/* coupling.c */
/* Finds the ends of a coupling that is named as for tactus_devs_couple. */
tactus_status tac_coupling_parse(tactus_devs_model *coupled, const char *from, const char *to,
                                 tac_port **source, tac_port **target);
tactus_status tac_tree_check_couplings(const tac_tree *tree, tac_error *error);

#endif
