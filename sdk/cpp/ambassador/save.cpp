/* Save and restore. */
#include "ambassador/ambassador.h"

namespace tac {

void Ambassador::requestFederationSave(const std::wstring &label)
{
    session.check(
        tactus_request_federation_save(federate, narrow(label).c_str(), tactus_no_time()));
}

void Ambassador::requestFederationSave(const std::wstring &label, const LogicalTime &time)
{
    session.check(
        tactus_request_federation_save(federate, narrow(label).c_str(), session.checked(time)));
}

void Ambassador::federateSaveBegun()
{
    session.check(tactus_federate_save_begun(federate));
}

void Ambassador::federateSaveComplete()
{
    // The standard's federate keeps its own state.
    session.check(tactus_federate_save_complete(federate, {}));
}

void Ambassador::federateSaveNotComplete()
{
    session.check(tactus_federate_save_not_complete(federate, nullptr));
}

void Ambassador::abortFederationSave()
{
    session.check(tactus_abort_federation_save(federate));
}

void Ambassador::federateRestoreComplete()
{
    session.check(tactus_federate_restore_complete(federate));
}

void Ambassador::federateRestoreNotComplete()
{
    session.check(tactus_federate_restore_not_complete(federate, nullptr));
}

void Ambassador::abortFederationRestore()
{
    session.check(tactus_abort_federation_restore(federate));
}

} // namespace tac
