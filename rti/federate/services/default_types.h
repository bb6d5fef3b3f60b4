/* The order and the transportation that a federate has chosen for the attributes of a class. */
#ifndef TAC_FEDERATE_SERVICES_DEFAULT_TYPES_H
#define TAC_FEDERATE_SERVICES_DEFAULT_TYPES_H

#include "federate/core/instances.h"

/* The federate has just come to own these attributes, and the executive knows that. */
void tac_apply_default_types(tactus_federate *federate, tac_object *object,
                             const tac_set *attributes);

#endif
