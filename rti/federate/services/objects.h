/* Object instances: their names, registration and discovery, and requests for their values. */
#ifndef TAC_FEDERATE_SERVICES_OBJECTS_H
#define TAC_FEDERATE_SERVICES_OBJECTS_H

#include "federate/services/labels.h"
#include "federate/services/list.h"

/* The blocking helper's wait for a name. It moves at a restore. */
tac_helper_wait *tac_naming_wait(const tac_membership *member);

#endif
