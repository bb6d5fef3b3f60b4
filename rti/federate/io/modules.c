#include "federate/io/modules.h"

#include <pthread.h>

#define ADDRESS(constant, name) &tac_##name##_service,

/* The hook is told of a member's end before its routes close. Routes open before the services speak
 * after a restore, and are emptied before they speak at a resignation. The probe starts
 * once a join is complete, and stops once nothing can refuse a resignation. */
static const tac_service *const SERVICES[] = {
    &tac_inbox_service, &tac_image_service,   &tac_connection_service,
    &tac_hook_service,  &tac_direct_service,  &tac_galt_service,
    &tac_stall_service, &tac_helpers_service, TAC_SERVICES(ADDRESS) & tac_probe_service};

_Static_assert(TAC_COUNT(SERVICES) <= TAC_MOST_SERVICES, "raise TAC_MOST_SERVICES");

static tac_services all;

static void add_all(void)
{
    for (size_t i = 0; i < TAC_COUNT(SERVICES); i++)
        tac_services_add(&all, SERVICES[i]);
}

const tac_services *tac_all_services(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, add_all);
    return &all;
}
