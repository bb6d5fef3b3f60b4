/* A split as it was written, and the plan that it gives for one model. */
#ifndef TAC_DEVS_SPLIT_H
#define TAC_DEVS_SPLIT_H

#include "devs/engine/simulator.h"

#include <tactus/devs_split.h>

/* In all of these, `where` is "FILE:LINE: " or empty. A split keeps one copy of each federate's
 * name, so within it and its plans they are compared as pointers. */

typedef struct tac_assignment {
    const char *component, *federate, *where;
} tac_assignment;

typedef struct tac_lookahead {
    const char *federate, *output, *where;
    double value;
} tac_lookahead;

typedef struct tac_devs_link {
    tactus_devs_link row;
    const char *where;
    /* In a plan: its ends, if they are in the plan's model; and its interaction class. */
    tac_port *source, *target;
    const char *class_name;
} tac_devs_link;

typedef TAC_VECTOR(tac_devs_link) tac_links;

struct tactus_devs_split {
    tac_slab slab;
    TAC_VECTOR(const char *) federates;
    tac_map places;   /* of those federates, by name */
    tac_map linked;   /* the links, each spelled as one text */
    tac_map assigned; /* components, by path */
    TAC_VECTOR(tac_assignment) assignments;
    TAC_VECTOR(tac_lookahead) lookaheads;
    tac_links links;
    const char *where; /* of what is added next */
    tac_error error;
    tac_slab results;
};

/* The lookahead that is declared for an output, or for the federate if there is none such. */
double tac_split_lookahead(const tactus_devs_split *split, const char *federate,
                           const char *output);

/* The place of a federate's models: its position among the split's federates, from 1. Zero if the
 * split does not name it. */
uint32_t tac_split_place(const tactus_devs_split *split, const char *federate);

/* plan.c */

typedef struct tac_plan {
    bool is_split;   /* otherwise the model runs whole, and all its places are zero */
    tac_links links; /* those of one class are side by side, unless they are written by hand */
} tac_plan;

/* Places the models of an attached simulator, and lists the links. Given the `federate` that is to
 * run, it also checks what is written about that one. The plan's text is in the simulator's slab.
 * Release `links` even on failure. */
tactus_status tac_plan_make(tac_plan *plan, const tactus_devs_split *split,
                            tactus_devs_simulator *simulator, const char *federate);

/* link_table.c */

#define TAC_EVENT_CLASS "DEVS.Event"
#define TAC_CLAIM_CLASS "DEVS.Claim"
#define TAC_NOTICE_CLASS "DEVS.Notice"

void tac_plan_write_fom(const tac_plan *plan, tac_buffer *text);

#endif
