/* The services whose results the C API returns, and the standard gives as callbacks. Each of those
 * callbacks runs before its service returns. */
#include "ambassador/ambassador.h"

namespace tac {

namespace {

template <class Call> void report(Session &session, Call call)
{
    session.deliver(call);
    session.after_callbacks();
}

RestoreStatus restore_status(tactus_restore_status status)
{
    switch (status) {
    case TACTUS_FEDERATE_PREPARED_TO_RESTORE: return FEDERATE_PREPARED_TO_RESTORE;
    case TACTUS_FEDERATE_RESTORING: return FEDERATE_RESTORING;
    case TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE:
        return FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE;
    default: return NO_RESTORE_IN_PROGRESS;
    }
}

} // namespace

void Ambassador::listFederationExecutions()
{
    const tactus_report *found;
    session.check(tactus_list_federation_executions(federate, &found));
    FederationExecutionInformationVector federations;
    for (auto federation = found->federations; *federation; federation++)
        federations.emplace_back(widen((*federation)->name),
                                 time_type_name((*federation)->time_type));
    report(session, [&](FederateAmbassador &to) { to.reportFederationExecutions(federations); });
}

void Ambassador::queryFederationSaveStatus()
{
    const tactus_federate_save_status *found;
    size_t count;
    session.check(tactus_query_federation_save_status(federate, &found, &count));
    FederateHandleSaveStatusPairVector statuses;
    for (size_t i = 0; i < count; i++)
        statuses.emplace_back(from_c(found[i].federate), static_cast<SaveStatus>(found[i].status));
    report(session, [&](FederateAmbassador &to) { to.federationSaveStatusResponse(statuses); });
}

void Ambassador::requestFederationRestore(const std::wstring &label)
{
    switch (tactus_status status =
                tactus_request_federation_restore(federate, narrow(label).c_str())) {
    case TACTUS_ILLEGAL_NAME:
    case TACTUS_COULD_NOT_OPEN_FILE:
    case TACTUS_ERROR_READING_FILE:
    case TACTUS_COULD_NOT_INITIATE_RESTORE:
        // The callback has no room for the reason.
        warn(tactus_error_message(federate));
        return report(session,
                      [&](FederateAmbassador &to) { to.requestFederationRestoreFailed(label); });
    default:
        session.check(status);
        report(session,
               [&](FederateAmbassador &to) { to.requestFederationRestoreSucceeded(label); });
    }
}

void Ambassador::queryFederationRestoreStatus()
{
    const tactus_federate_restore_status *found;
    size_t count;
    session.check(tactus_query_federation_restore_status(federate, &found, &count));
    FederateRestoreStatusVector statuses;
    for (size_t i = 0; i < count; i++)
        statuses.emplace_back(from_c(found[i].federate), from_c(found[i].restored),
                              restore_status(found[i].status));
    report(session, [&](FederateAmbassador &to) { to.federationRestoreStatusResponse(statuses); });
}

} // namespace tac
