/* Federation management: create, destroy, join, resign, readiness, and the other federates' names.
 */
#ifndef TAC_FEDERATE_SERVICES_FEDERATION_H
#define TAC_FEDERATE_SERVICES_FEDERATION_H

#include "federate/services/list.h"

typedef struct tac_federation_state {
    bool said_ready, asked_ready, all_ready;
    bool awaits_roster; /* it was waiting for the others when a restore came */
    tactus_resign_action directive;
} tac_federation_state;

static inline tac_federation_state *tac_federation_of(const tac_membership *member)
{
    return member->states[TAC_FEDERATION_SLOT];
}

/* `create`, if not null, gives the time type, roster and on_loss for a federation that does not
 * exist. */
tactus_status tac_join(tactus_federate *federate, const tactus_join_options *options,
                       const tactus_federation_options *create);
/* Says that the federate is ready, and asks to hear when all are. */
void tac_ask_ready(tactus_federate *federate);

/* A first request says so, and asks for no answer. */
static inline void tac_imply_ready(tactus_federate *federate)
{
    tac_federation_state *state = tac_federation_of(federate->member);
    if (!state->said_ready)
        TAC_SAY(federate, ready, .answer = false);
    state->said_ready = true;
}

/* Checks a speed, and gives it as frames have it. */
tactus_status tac_pack_speed(tactus_federate *federate, double speed, uint64_t *bits);

#endif
