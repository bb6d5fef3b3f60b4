#include "server/assembly.h"

#include "core/roster.h"
#include "core/routing.h"
#include "observe/accounting.h"
#include "observe/control.h"
#include "observe/explanation.h"
#include "observe/probes.h"
#include "observe/report.h"
#include "observe/stall.h"
#include "observe/tap.h"
#include "services/advisories.h"
#include "services/best_effort.h"
#include "services/declaration.h"
#include "services/direct.h"
#include "services/directed.h"
#include "services/management/management.h"
#include "services/messages.h"
#include "services/ownership.h"
#include "services/pace.h"
#include "services/recent.h"
#include "services/regions/regions.h"
#include "services/retraction.h"
#include "services/save/save.h"
#include "services/store/store.h"
#include "services/synchronization.h"
#include "services/time.h"
#include "services/transport.h"
#include "services/update_rates.h"

#include <pthread.h>

/* clang-format off */

/* A join and the services' own events go down this list, and a departure and a free go up it. The
 * order of the frames that a federate then sees follows from it. */
static tac_fedex_service *const SERVICES[] = {
    &tac_fedex_session_service,
    &tac_fedex_federation_service,
    &tac_fedex_member_service,
    &tac_fedex_routing_service,
    &tac_fedex_accounting_service,
    &tac_fedex_report_service,
    &tac_fedex_stall_service,
    &tac_fedex_explanation_service,
    &tac_fedex_recent_service,
    &tac_fedex_probes_service,
    &tac_fedex_messages_service,
    &tac_fedex_retraction_service,
    &tac_fedex_declaration_service,
    &tac_fedex_directed_service,
    &tac_fedex_transport_service,
    &tac_fedex_update_rates_service,
    &tac_fedex_direct_service,
    &tac_fedex_tap_service,
    &tac_fedex_roster_service,
    &tac_fedex_synchronization_service,
    &tac_fedex_modules_service,
    /* These four act on a departure once the objects have, and so come before them. */
    &tac_fedex_management_service,
    &tac_fedex_ownership_service,
    &tac_fedex_regions_service,
    &tac_fedex_advisories_service,
    &tac_fedex_objects_service,
    &tac_fedex_time_service,
    &tac_fedex_store_service,
    &tac_fedex_save_service,
    &tac_fedex_pace_service,
    &tac_fedex_control_service,
    /* It passes on what it has kept just after a save begins, and first of all on a departure. */
    &tac_fedex_best_effort_service,
    NULL};

/* The order of the shares in a save, which files hold. A service that is not named follows them. */
static tac_fedex_service *const IMAGE_ORDER[] = {
    &tac_fedex_time_service,
    &tac_fedex_retraction_service,
    &tac_fedex_declaration_service,
    &tac_fedex_transport_service,
    &tac_fedex_advisories_service,
    &tac_fedex_member_service,
    &tac_fedex_roster_service,
    &tac_fedex_synchronization_service,
    &tac_fedex_objects_service,
    &tac_fedex_routing_service,
    &tac_fedex_store_service,
    &tac_fedex_management_service,
    &tac_fedex_regions_service,
    NULL};

/* clang-format on */

static void register_services(void)
{
    tac_register_services(SERVICES, IMAGE_ORDER);
}

tac_fedex *tac_fedex_new(const char *local_socket, tac_log log, tac_fedex_output *output)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, register_services);
    return tac_executive_new(local_socket, log, output);
}
