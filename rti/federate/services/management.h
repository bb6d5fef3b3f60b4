/* What other services tell the management object model. */
#ifndef TAC_FEDERATE_SERVICES_MANAGEMENT_H
#define TAC_FEDERATE_SERVICES_MANAGEMENT_H

#include "federate/core/instances.h"

/* An object that is deleted locally and discovered again still counts once. */
void tac_tally_forget(tac_membership *member, const tac_object *object);
void tac_tally_recall(tac_membership *member, tac_object *object);
/* After asynchronous delivery has been turned on or off. */
void tac_account_for_delivery_switch(tactus_federate *federate);

#endif
