/* The federate's half of each GALT algorithm. They differ in how they account for messages on
 * direct routes. rti/time/algorithm.h has the executive's half. */
#ifndef TAC_FEDERATE_IO_GALT_ALGORITHM_H
#define TAC_FEDERATE_IO_GALT_ALGORITHM_H

#include "federate/io/direct/direct.h"
#include "federate/io/modules.h"

/* All but `needs_notice` and `settle` may be null. */
typedef struct tac_federate_algorithm {
    tactus_galt_algorithm name;
    size_t state_size;
    /* Whether the executive must announce the message to its receivers. */
    bool (*needs_notice)(const tac_message_frame *message, bool all_constrained);
    /* Runs when the federate has read what its link and its routes had. */
    void (*settle)(tactus_federate *federate);
    /* Completes the label of a body for one receiver. */
    void (*mark)(tac_membership *member, const tac_message_frame *message, bool constrained,
                 tac_label_frame *label);
    /* These two see each body once, with its label as it went. */
    void (*sent)(tac_membership *member, tac_route *route, const tac_label_frame *label);
    void (*landed)(tac_membership *member, tac_route *route, tac_tag tag,
                   const tac_label_frame *label);
    /* Takes a frame from the executive's half. */
    void (*take)(tactus_federate *federate, const tac_frame *frame);
    /* Frees what the state points to. */
    void (*release)(tac_membership *member);
} tac_federate_algorithm;

extern const tac_federate_algorithm tac_federate_cut;

typedef struct tac_federate_galt {
    const tac_federate_algorithm *algorithm;
    void *state; /* the algorithm's; it starts as zeros, and does so again at a restore */
} tac_federate_galt;

static inline tac_federate_galt *tac_galt_of(const tac_membership *member)
{
    return member->states[TAC_GALT_SLOT];
}

#endif
