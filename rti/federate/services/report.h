/* The list of federations, as a callback. */
#ifndef TAC_FEDERATE_SERVICES_REPORT_H
#define TAC_FEDERATE_SERVICES_REPORT_H

#include "federate/core/delivery.h"

/* Runs the callback of the first of `federate->listings`, which is not empty. */
tac_outcome tac_deliver_listing(tactus_federate *federate);
void tac_drop_listings(tactus_federate *federate);

#endif
