/* Dynamic structure. The executives of a step change the tree at once, and a journal notes how. If
 * all goes well the journal is then carried over to the run; otherwise it is undone. A run with no
 * executive has none of this. */
#ifndef TAC_DEVS_DYNAMIC_H
#define TAC_DEVS_DYNAMIC_H

#include "base/image.h"
#include "devs/engine/simulator.h"
#include "support/chain.h"

#include <tactus/devs_structure.h>

/* What a dynamic run knows of a port beyond the tree. */
typedef struct tac_junction {
    tac_chain leaving; /* couplings, in the order of the port's targets */
    tac_chain entering;
    tac_chain arrivals; /* on the agenda */
    uint32_t capacity;  /* of the port's block of targets */
    bool bound;         /* a federate sends or receives there */
} tac_junction;

typedef struct tac_coupling {
    tac_chain leaving, entering;
    tac_port *from, *to;
    uint32_t position; /* among the targets of `from` */
} tac_coupling;

/* One change. Its kind is that of the event that reports it. */
typedef struct tac_change {
    unsigned kind;
    tactus_devs_model *model;
    tactus_devs_model *previous; /* the component before it, before it was removed or moved */
    tac_port *from, *to;         /* a coupling, or a port in `from` */
    tactus_devs_select *select;  /* as it was, with its context */
    void *select_context;
} tac_change;

struct tac_dynamic {
    tac_map records;                   /* of atomic models, by model */
    tac_map junctions;                 /* of coupled models' ports, by port */
    tac_model_list due, restructuring; /* executives */
    TAC_VECTOR(tac_change) journal;
    TAC_VECTOR(tac_kernel *) unswept; /* kernels with a removed part among those that are due */
    /* Those of the hierarchical engine whose next time may have moved. */
    TAC_VECTOR(uint32_t) processors;
    TAC_VECTOR(uint32_t) spare_taps;
    tac_port no_port; /* stands at the spare taps */
    tac_port_list upstream;
    bool has_removed; /* in this step */
    uint64_t watch_rounds;
    double instant; /* this and the next two: to stop changes that go on with no time passing */
    uint64_t changes, most_changes;
    tac_buffer history;         /* see history.c */
    const char *why_no_history; /* null while it is whole */
};

/* dynamic.c */
void tac_kind_make_executive(tac_kind *kind);
/* For a tree that has an executive: once the parts are wired, and before they start. */
tactus_status tac_dynamic_begin(tactus_devs_simulator *simulator);
/* Lets the executives that have started or made a transition change the structure. */
void tac_dynamic_apply(tactus_devs_simulator *simulator);
void tac_dynamic_free(tactus_devs_simulator *simulator);
void tac_dynamic_make_due(tactus_devs_context *self);
/* Runs the executives that are due, once. Those that they add are then due. */
void tac_dynamic_take_turns(tactus_devs_simulator *simulator);

/* history.c */
/* Notes the executives that are due, before they run. */
void tac_history_open_entry(tactus_devs_simulator *simulator);
/* Afterwards. `start` is the history's size before that. */
void tac_history_close_entry(tac_dynamic *dynamic, size_t start);
/* These two take any run. */
bool tac_has_history(const tactus_devs_simulator *simulator);
tactus_status tac_check_history(const tactus_devs_simulator *simulator, tac_error *error);
/* Reading it brings a run with no history to the saved structure. The states are then wrong. */
void tac_image_history(tac_image *image, tactus_devs_simulator *simulator);

/* change.c: what the calls that build a model do besides, or instead, for an executive. */
tactus_status tac_change_check(tactus_devs_model *coupled);
void tac_change_note_added(tactus_devs_model *model);
tactus_status tac_change_couple(tactus_devs_model *coupled, tac_port *from, tac_port *to);
void tac_change_note_port(tac_port *port);
tactus_status tac_change_check_move(const tactus_devs_model *model);
void tac_change_move_to_front(tactus_devs_model *top);
void tac_change_note_select(tactus_devs_model *coupled);
/* Takes the tree back to where the journal began. What was added is left for the caller to free. */
void tac_change_undo(tactus_devs_simulator *simulator);

static inline bool tac_model_is_removed(const tactus_devs_model *model)
{
    return model->previous == model;
}

/* Whether a removed model holds it, or is it. */
bool tac_model_is_gone(const tactus_devs_model *model);

/* junctions.c */
tac_junction *tac_junction_of(tactus_devs_simulator *simulator, const tac_port *port);
/* Enters the couplings that the tree has at the start. */
void tac_junctions_index(tactus_devs_simulator *simulator);
tac_coupling *tac_coupling_find(tactus_devs_simulator *simulator, tac_port *from, tac_port *to);
/* These two also see to it that the routes through the coupling are found anew. */
void tac_coupling_add(tactus_devs_simulator *simulator, tac_port *from, tac_port *to);
void tac_coupling_remove(tactus_devs_simulator *simulator, tac_coupling *coupling);
/* Fills `upstream` with the port and all from which values get to it. */
void tac_junctions_list_upstream(tactus_devs_simulator *simulator, tac_port *port);
/* Drops a port's couplings and arrivals, and forgets it. */
void tac_junction_release(tactus_devs_simulator *simulator, tac_port *port);
/* What keeps a new model's random stream apart from that of an earlier one with its path. */
uint64_t *tac_birthmark_of(tactus_devs_simulator *simulator, const tactus_devs_model *atomic);
void tac_junctions_forget(tactus_devs_simulator *simulator, const tactus_devs_model *atomic);

/* ranks.c: ranks with room between them. */
void tac_ranks_spread(tac_tree *tree);
/* Ranks a model that has come to a new place in its network, with all that is in it. */
void tac_ranks_place(tactus_devs_model *model);

#endif
