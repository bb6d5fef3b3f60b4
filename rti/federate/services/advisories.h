/* Relevance advisories, their switches, and which subscriptions are passive. */
#ifndef TAC_FEDERATE_SERVICES_ADVISORIES_H
#define TAC_FEDERATE_SERVICES_ADVISORIES_H

#include "federate/core/federate.h"

/* Comes before a subscription to the scratch set: of attributes, or with class zero of interaction
 * classes. */
void tac_mark_passive(tactus_federate *federate, uint32_t class_id, bool passive);
void tac_mark_interaction_passive(tactus_federate *federate, uint32_t class_id, bool passive);

#endif
