/* A hybrid simulator's place in a federation: one half of a model, or the whole of it. */
#ifndef TAC_HYBRID_HALF_H
#define TAC_HYBRID_HALF_H

#include "devs/engine/save.h"
#include "hybrid/engine/simulator.h"

#include <tactus/tactus.h>

/* Later than any exchange in an instant: a grant here shows that the instant is over. */
#define TAC_HALF_CLOSING_STEP (UINT32_MAX - 16)

struct tac_half {
    tactus_federate *federate;
    tactus_interaction_class message_class;
    tactus_parameter message_parameter;
    uint64_t name_hash, structure_hash; /* of the model */
    tactus_federate_handle peer;        /* the other half, once it has said hello */
    tac_buffer packed;
    double end_time; /* another federate may bring it forward */
    bool is_over;    /* a request has met the end time, so no other can be made */
    tac_resolution resolution;

    double time; /* this and the next: of the last grant */
    uint32_t step;
    uint64_t window; /* the steps by which the continuous half integrates ahead */

    tactus_object object;
    TAC_VECTOR(tactus_attribute_value) attributes;
    tactus_encoded *encoded;
    tac_grid publish_grid;
    double publish_time; /* the next */
    uint32_t revisions;  /* of its named outputs, in this instant */

    tac_saver saver;
    bool greeting;
    bool resumes; /* it has started from a save, whose request is pending */
};

/* half.c. Each adopts its failure. */
tactus_status tac_half_check(tactus_hybrid_simulator *simulator, tactus_status status);
/* Waits for the grant of the pending request. The end of the run counts as a grant that closes its
 * instant. */
tactus_status tac_half_wait(tactus_hybrid_simulator *simulator);
/* Asks for a step, and waits for its grant or that of an earlier message. One that resumes only
 * waits. */
tactus_status tac_half_request(tactus_hybrid_simulator *simulator, double time, uint32_t step);
/* Publishes the signals at the run's time, which is `publish_time`. */
tactus_status tac_half_publish(tactus_hybrid_simulator *simulator);

/* save.c: sets up the saver, and adds its callbacks. */
void tac_half_take_part(tactus_hybrid_simulator *simulator, tactus_callbacks *callbacks);

#endif
