#ifndef TAC_FEDERATE_SERVICES_SUPPORT_NORMALIZE_H
#define TAC_FEDERATE_SERVICES_SUPPORT_NORMALIZE_H

#include "federate/core/federate.h"

/* Fails with InvalidFederateHandle unless a federate has or had the handle. It may have to ask. */
tactus_status tac_check_federate_handle(tactus_federate *federate, tactus_federate_handle handle);

#endif
