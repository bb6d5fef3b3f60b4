/* What other services need of ownership management. */
#ifndef TAC_FEDERATE_SERVICES_OWNERSHIP_H
#define TAC_FEDERATE_SERVICES_OWNERSHIP_H

#include "federate/core/instances.h"

/* The federate no longer owns these. */
void tac_disown(tac_membership *member, tac_object *object, const tac_set *attributes);
/* Fails with OwnershipAcquisitionPending. Null `attributes` means any; `action` is such as
 * "resign". */
tactus_status tac_check_not_acquiring(tactus_federate *federate, tac_object *object,
                                      const tac_set *attributes, const char *action);
/* Checks that the federate owns the attributes, and puts them in the scratch set. */
tactus_status tac_gather_owned(tactus_federate *federate, tactus_object object,
                               const tactus_attribute *attributes, size_t count,
                               tac_object **known);
/* Acquires the attribute at a manager's request, with no callback here or at its owner. */
tactus_status tac_seize(tactus_federate *federate, tactus_object object,
                        tactus_attribute attribute);

#endif
