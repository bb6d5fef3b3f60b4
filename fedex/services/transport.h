/* Transportation types. They are kept so that any federate can ask; routing does not look at them.
 */
#ifndef TAC_FEDEX_SERVICES_TRANSPORT_H
#define TAC_FEDEX_SERVICES_TRANSPORT_H

#include "core/service.h"

extern tac_service tac_fedex_transport_service;

#endif
