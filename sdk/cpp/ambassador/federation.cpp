/* Federation management, apart from saves. */
#include "ambassador/ambassador.h"
#include "ambassador/designators.h"

namespace tac {

namespace {

/* Each of the standard's resign actions, as the C API numbers it. */
constexpr tactus_resign_action RESIGN_ACTIONS[] = {
    TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES,     TACTUS_RESIGN_DELETE_OBJECTS,
    TACTUS_RESIGN_CANCEL_PENDING_OWNERSHIP_ACQUISITIONS, TACTUS_RESIGN_DELETE_OBJECTS_THEN_DIVEST,
    TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST,        TACTUS_RESIGN_NO_ACTION};

tactus_resign_action plain_action(const Session &session, unsigned action)
{
    if (action < std::size(RESIGN_ACTIONS))
        return RESIGN_ACTIONS[action];
    session.require_joined();
    throw InvalidResignAction(std::to_wstring(action) + L" is not a resign action");
}

void require_connected(const Session &session)
{
    tactus_link_kind link;
    session.check(tactus_get_link(session.federate, &link));
}

void create(Session &session, const std::wstring &name, const std::vector<std::wstring> &modules,
            const std::wstring *mim, const std::wstring &timeType)
{
    require_connected(session);
    std::string federation = narrow(name);
    Modules fom(modules, mim);
    tactus_federation_options options = {};
    options.size = sizeof options;
    options.name = federation.c_str();
    options.fom_modules = fom.paths();
    options.fom = fom.model();
    options.time_type = time_type_named(timeType);
    if (!options.time_type && !timeType.empty())
        throw CouldNotCreateLogicalTimeFactory(
            L"the time type \"" + timeType + L"\" is neither HLAfloat64Time nor HLAinteger64Time");
    session.check(tactus_create_federation_execution(session.federate, &options));
}

const char *null_if_empty(const std::string &text)
{
    return text.empty() ? nullptr : text.c_str();
}

void register_point(Session &session, const std::wstring &label, const VariableLengthData &tag,
                    const FederateHandleSet &members)
{
    Array set(members);
    session.check(tactus_register_federation_synchronization_point(
        session.federate, narrow(label).c_str(), to_c(tag), set.data, set.count));
}

} // namespace

void Ambassador::connect(FederateAmbassador &listener, CallbackModel model,
                         const std::wstring &settings)
{
    if (session.in_callback())
        throw CallNotAllowedFromWithinCallback(L"a callback may not connect");
    if (model != HLA_EVOKED && model != HLA_IMMEDIATE)
        throw UnsupportedCallbackModel(L"there is no such callback model");
    std::string address = address_in_settings(settings);
    tactus_connect_options options = {};
    options.size = sizeof options;
    options.address = null_if_empty(address);
    options.standard = true;
    options.immediate_callbacks = model == HLA_IMMEDIATE;
    Lock lock(session);
    // To the standard, a federate whose connection is lost is not connected.
    tactus_link_kind link;
    if (tactus_get_link(federate, &link) == TACTUS_CONNECTION_LOST)
        disconnect();
    tactus_status status = tactus_connect(federate, &options);
    if (status != TACTUS_OK && status != TACTUS_ALREADY_CONNECTED)
        throw ConnectionFailed(session.message());
    session.check(status);
    session.listener = &listener;
    session.immediate = options.immediate_callbacks;
}

void Ambassador::disconnect()
{
    if (session.in_callback())
        throw CallNotAllowedFromWithinCallback(L"a callback may not disconnect");
    tactus_status status = tactus_disconnect(federate);
    if (status != TACTUS_NOT_CONNECTED)
        session.check(status);
    session.time_type = TACTUS_TIME_NONE;
}

void Ambassador::createFederationExecution(const std::wstring &federation,
                                           const std::wstring &module, const std::wstring &timeType)
{
    create(session, federation, {module}, nullptr, timeType);
}

void Ambassador::createFederationExecution(const std::wstring &federation,
                                           const std::vector<std::wstring> &modules,
                                           const std::wstring &timeType)
{
    create(session, federation, modules, nullptr, timeType);
}

void Ambassador::createFederationExecutionWithMIM(const std::wstring &federation,
                                                  const std::vector<std::wstring> &modules,
                                                  const std::wstring &mim,
                                                  const std::wstring &timeType)
{
    require_connected(session);
    if (mim == L"HLAstandardMIM")
        throw DesignatorIsHLAstandardMIM(
            L"the standard MIM is built in, so it is not given by name");
    // Pitch's users give an empty designator for the standard MIM.
    create(session, federation, modules, mim.empty() ? nullptr : &mim, timeType);
}

void Ambassador::destroyFederationExecution(const std::wstring &federation)
{
    session.check(tactus_destroy_federation_execution(federate, narrow(federation).c_str()));
}

FederateHandle Ambassador::joinFederationExecution(const std::wstring &type,
                                                   const std::wstring &federation,
                                                   const std::vector<std::wstring> &modules)
{
    return joinFederationExecution(L"", type, federation, modules);
}

FederateHandle Ambassador::joinFederationExecution(const std::wstring &name,
                                                   const std::wstring &type,
                                                   const std::wstring &federation,
                                                   const std::vector<std::wstring> &modules)
{
    std::string own_name = narrow(name), own_type = narrow(type), joined = narrow(federation);
    Modules fom(modules);
    tactus_join_options options = {};
    options.size = sizeof options;
    options.federation = joined.c_str();
    options.name = null_if_empty(own_name);
    options.type = null_if_empty(own_type);
    options.fom_modules = fom.paths();
    options.fom = fom.model();
    Lock lock(session); // a callback may need the type of time
    session.check(tactus_join_federation_execution(federate, &options));
    session.time_type = session.require_joined();
    tactus_federate_handle handle;
    session.check(tactus_get_federate_handle(federate, nullptr, &handle));
    return from_c(handle);
}

void Ambassador::resignFederationExecution(ResignAction action)
{
    session.check(tactus_resign_federation_execution(federate, plain_action(session, action)));
    session.time_type = TACTUS_TIME_NONE;
}

void Ambassador::registerFederationSynchronizationPoint(const std::wstring &label,
                                                        const VariableLengthData &tag)
{
    register_point(session, label, tag, {});
}

void Ambassador::registerFederationSynchronizationPoint(const std::wstring &label,
                                                        const VariableLengthData &tag,
                                                        const FederateHandleSet &members)
{
    register_point(session, label, tag, members);
}

void Ambassador::synchronizationPointAchieved(const std::wstring &label, bool successfully)
{
    session.check(
        tactus_synchronization_point_achieved(federate, narrow(label).c_str(), successfully));
}

ResignAction Ambassador::getAutomaticResignDirective()
{
    tactus_resign_action action;
    session.check(tactus_get_automatic_resign_directive(federate, &action));
    return ResignAction(std::find(RESIGN_ACTIONS, std::end(RESIGN_ACTIONS), action) -
                        RESIGN_ACTIONS);
}

void Ambassador::setAutomaticResignDirective(ResignAction action)
{
    session.check(tactus_set_automatic_resign_directive(federate, plain_action(session, action)));
}

} // namespace tac
