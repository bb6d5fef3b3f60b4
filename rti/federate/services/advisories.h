/* Relevance advisories, their switches, and which subscriptions are passive. */
#ifndef TAC_FEDERATE_SERVICES_ADVISORIES_H
#define TAC_FEDERATE_SERVICES_ADVISORIES_H

#include "federate/core/member.h"

/* Comes before a subscription to the scratch set: of attributes, or with class zero of interaction
 * classes. */
void tac_mark_passive(tactus_federate *federate, uint32_t class_id, bool passive);
void tac_mark_interaction_passive(tactus_federate *federate, uint32_t class_id, bool passive);
/* Whether the switch has stayed as it was when an advisory with this count was made. */
bool tac_is_current_advice(const tac_membership *member, tac_relevance relevance,
                           uint64_t switchings);
/* Whether that switch is on. */
bool tac_is_advised(const tac_membership *member, tac_relevance relevance);

#endif
