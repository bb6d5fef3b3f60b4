/* Publication and subscription. The sets are in the member, where sending and delivery read them.
 */
#ifndef TAC_FEDERATE_SERVICES_DECLARATION_H
#define TAC_FEDERATE_SERVICES_DECLARATION_H

#include "federate/core/federate.h"

/* Sets the subscription without regions of a class that has been checked. */
tactus_status tac_subscribe_interaction(tactus_federate *federate, uint32_t class_id, bool on);

#endif
