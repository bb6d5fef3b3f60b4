/* Ownership management.
 *
 * An attribute leaves its owner only by a frame of the owner's, or with the owner itself. Its
 * updates take the same ordered link, so an honest one always comes while its sender still owns it.
 */
#ifndef TAC_FEDEX_SERVICES_OWNERSHIP_H
#define TAC_FEDEX_SERVICES_OWNERSHIP_H

#include "services/objects/objects.h"

extern tac_fedex_service tac_fedex_ownership_service;

bool tac_is_acquiring(const tac_instance *instance, const tac_member *member);

#endif
