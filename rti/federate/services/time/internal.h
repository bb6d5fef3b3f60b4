/* What the files of time management offer each other. */
#ifndef TAC_FEDERATE_SERVICES_TIME_INTERNAL_H
#define TAC_FEDERATE_SERVICES_TIME_INTERNAL_H

#include "federate/core/delivery.h"
#include "federate/services/time/time.h"

/* These three make up the member's pacer. */
tac_outcome tac_deliver_advance(tactus_federate *federate);
tac_outcome tac_deliver_policy(tactus_federate *federate);
bool tac_advance_may_proceed(const tac_membership *member);

/* At a request: only those retractions count whose callbacks have yet to run. */
void tac_review_recalls(tac_membership *member);

#endif
