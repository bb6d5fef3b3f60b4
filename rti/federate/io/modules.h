/* The parts of io that register as the services do, and the list of them all. */
#ifndef TAC_FEDERATE_IO_MODULES_H
#define TAC_FEDERATE_IO_MODULES_H

#include "federate/services/list.h"

enum {
    TAC_HOOK_SLOT = TAC_SERVICE_COUNT,
    TAC_GALT_SLOT,
    TAC_STALL_SLOT,
    TAC_HELPERS_SLOT,
    TAC_PROBE_SLOT
};

extern const tac_service tac_connection_service, tac_hook_service, tac_direct_service,
    tac_galt_service, tac_stall_service, tac_helpers_service, tac_probe_service;

/* Made at the first call, from any thread, and never changed or freed. */
const tac_services *tac_all_services(void);

#endif
