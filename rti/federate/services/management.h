/* What other services tell the management object model. */
#ifndef TAC_FEDERATE_SERVICES_MANAGEMENT_H
#define TAC_FEDERATE_SERVICES_MANAGEMENT_H

#include "federate/core/instances.h"

/* An object that is deleted locally and discovered again still counts once. */
void tac_tally_forget(tac_membership *member, const tac_object *object);
void tac_tally_recall(tac_membership *member, tac_object *object);
/* After asynchronous delivery has been turned on or off. */
void tac_account_for_delivery_switch(tactus_federate *federate);
/* After one of the federate's switches, or its resign directive, has changed. */
void tac_account_for_switch(tactus_federate *federate, const char *attribute);
/* Between a tactus_resign_action and an HLAresignAction, which counts from 1. */
uint32_t tac_resign_action_number(tactus_resign_action action);
tactus_resign_action tac_resign_action_of(uint32_t number);
/* After an advance has begun or ended, if the member has a `time_watch`. */
void tac_account_for_time_state(tactus_federate *federate);
/* Sends HLAreportMOMexception, for the interaction of this path that `manager` has sent. */
void tac_account_for_failure(tactus_federate *federate, uint32_t manager, const char *path,
                             const char *reason);

#endif
