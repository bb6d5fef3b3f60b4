/* The executive's part in direct routes: it tells each federate where the others listen and what
 * they subscribe to, and carries their acknowledgements and the bodies that cannot go direct. */
#ifndef TAC_FEDEX_SERVICES_DIRECT_H
#define TAC_FEDEX_SERVICES_DIRECT_H

#include "core/service.h"

extern tac_fedex_service tac_fedex_direct_service;

/* Rejects the member unless its federation has direct routes. */
bool tac_check_direct(tac_member *member);

#endif
