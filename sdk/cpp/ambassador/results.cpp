/* The services whose results come as callbacks. What the C API also returns is not needed. */
#include "ambassador/ambassador.h"

namespace tac {

void Ambassador::listFederationExecutions()
{
    const tactus_report *found;
    session.check(tactus_list_federation_executions(federate, &found));
}

void Ambassador::queryFederationSaveStatus()
{
    const tactus_federate_save_status *found;
    size_t count;
    session.check(tactus_query_federation_save_status(federate, &found, &count));
}

void Ambassador::requestFederationRestore(const std::wstring &label)
{
    session.check(tactus_request_federation_restore(federate, narrow(label).c_str()));
}

void Ambassador::queryFederationRestoreStatus()
{
    const tactus_federate_restore_status *found;
    size_t count;
    session.check(tactus_query_federation_restore_status(federate, &found, &count));
}

} // namespace tac
