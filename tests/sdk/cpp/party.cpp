#include "party.h"

#include <cstdlib>
#include <tactus/executive.h>
#include <unistd.h>

namespace {

tactus_executive *executive;
std::string saves;

std::string ascii(const std::wstring &wide)
{
    std::string text;
    for (wchar_t c : wide)
        text += c > 0 && c < 127 ? char(c) : '?';
    return text;
}

std::wstring text(const VariableLengthData &data)
{
    auto first = static_cast<const char *>(data.data());
    return {first, first + data.size()};
}

std::wstring order(OrderType type)
{
    return type == TIMESTAMP ? L" tso" : L" ro";
}

std::wstring timing(OrderType sent, const LogicalTime &time, OrderType received)
{
    return order(sent) + L" at " + time.toString() + order(received);
}

std::wstring number(size_t value)
{
    return L' ' + std::to_wstring(value);
}

} // namespace

void check(bool passed, const char *what, const char *file, int line)
{
    cr_assert(passed, "%s:%d: %s", file, line, what);
}

void check_same(const std::wstring &found, const std::wstring &expected, const char *file, int line)
{
    check(found == expected, ascii(L'"' + found + L"\" is not \"" + expected + L'"').c_str(), file,
          line);
}

std::wstring hex(const VariableLengthData &data)
{
    std::wstring digits;
    for (wchar_t byte : text(data))
        digits += {L"0123456789abcdef"[byte >> 4 & 15], L"0123456789abcdef"[byte & 15]};
    return digits;
}

VariableLengthData bytes(const std::string &text)
{
    return {text.data(), text.size()};
}

void start_executive()
{
    saves = "/tmp/tactus-saves.XXXXXX";
    CHECK(mkdtemp(&saves[0]));
    executive = tactus_executive_new();
    tactus_executive_options options = {};
    options.size = sizeof options;
    options.address = "127.0.0.1:0";
    options.save_folder = saves.c_str();
    CHECK(!tactus_executive_listen(executive, &options) && !tactus_executive_start(executive));
    setenv("TACTUS_ADDRESS", tactus_executive_address(executive), 1);
}

void stop_executive()
{
    tactus_executive_free(executive);
    executive = nullptr;
    CHECK(std::system(("rm -rf " + saves).c_str()) == 0);
}

std::wstring model_path()
{
    const char *source = std::getenv("TACTUS_SOURCE_DIR");
    return text(bytes(source ? source : ".")) + L"/tests/sdk/cpp/model.xml";
}

Party::Party() : rti(RTIambassadorFactory().createRTIambassador().release()) {}

Party::Party(const std::wstring &name, const std::wstring &time_type) : Party()
{
    rti->connect(*this, HLA_EVOKED);
    try {
        rti->createFederationExecution(L"road", model_path(), time_type);
    } catch (const FederationExecutionAlreadyExists &) {
    }
    handle = rti->joinFederationExecution(name, L"party", L"road");
    car = rti->getObjectClassHandle(L"Car");
    speed = rti->getAttributeHandle(car, L"Speed");
    fuel = rti->getAttributeHandle(car, L"Fuel");
    honk = rti->getInteractionClassHandle(L"Honk");
    pitch = rti->getParameterHandle(honk, L"Pitch");
    length = rti->getParameterHandle(honk, L"Length");
}

Party::~Party() = default;

void Party::flush()
{
    rti->queryGALT(*rti->getTimeFactory()->makeInitial());
}

std::wstring Party::heard()
{
    flush();
    while (rti->evokeMultipleCallbacks(0, 1))
        continue;
    return lines.empty() ? L"" : await();
}

std::wstring Party::await()
{
    while (lines.empty())
        rti->evokeCallback(1);
    std::wstring all;
    all.swap(lines);
    return all;
}

void Party::note(Text line)
{
    lines += line + L';';
    if (in_callback)
        in_callback();
}

std::wstring Party::about(const Object &object, Set attributes)
{
    std::wstring line;
    for (const AttributeHandle &attribute : attributes)
        line += L' ' + rti->getAttributeName(rti->getKnownObjectClassHandle(object), attribute);
    return line;
}

std::wstring Party::about(const Object &object, Values values, Tag tag)
{
    std::wstring line = L"reflect";
    for (const auto &value : values)
        line += about(object, {value.first}) + L'=' + text(value.second);
    return line + L' ' + text(tag);
}

std::wstring Party::about(Parameters values, Tag tag)
{
    std::wstring line = L"receive";
    for (const auto &value : values)
        line += L' ' + rti->getParameterName(honk, value.first) + L'=' + text(value.second);
    return line + L' ' + text(tag);
}

void Party::connectionLost(Text)
{
    note(L"lost");
}

void Party::reportFederationExecutions(const FederationExecutionInformationVector &all)
{
    for (const auto &one : all)
        note(one.federationExecutionName + L' ' + one.logicalTimeImplementationName);
}

void Party::synchronizationPointRegistrationSucceeded(Text label)
{
    note(L"registered " + label);
}

void Party::synchronizationPointRegistrationFailed(Text label,
                                                   SynchronizationPointFailureReason reason)
{
    note(L"not registered " + label + number(reason));
}

void Party::announceSynchronizationPoint(Text label, Tag tag)
{
    note(L"announce " + label + L' ' + text(tag));
}

void Party::federationSynchronized(Text label, const FederateHandleSet &failed)
{
    note(L"synchronized " + label + number(failed.size()));
}

void Party::initiateFederateSave(Text label)
{
    note(L"save " + label);
}

void Party::initiateFederateSave(Text label, Time time)
{
    note(L"save " + label + L" at " + time.toString());
}

void Party::federationSaved()
{
    note(L"saved");
}

void Party::federationNotSaved(SaveFailureReason reason)
{
    note(reason == SAVE_ABORTED ? L"save aborted" : L"not saved" + number(reason));
}

void Party::federationSaveStatusResponse(const FederateHandleSaveStatusPairVector &all)
{
    note(L"save status" + number(all.at(0).second));
}

void Party::requestFederationRestoreSucceeded(Text label)
{
    note(L"will restore " + label);
}

void Party::requestFederationRestoreFailed(Text label)
{
    note(L"will not restore " + label);
}

void Party::federationRestoreBegun()
{
    note(L"begun");
}

void Party::initiateFederateRestore(Text label, Text name, FederateHandle)
{
    note(L"restore " + label + L' ' + name);
}

void Party::federationRestored()
{
    note(L"restored");
}

void Party::federationNotRestored(RestoreFailureReason reason)
{
    note(reason == RESTORE_ABORTED ? L"restore aborted" : L"not restored" + number(reason));
}

void Party::federationRestoreStatusResponse(const FederateRestoreStatusVector &all)
{
    note(L"restore status" + number(all.at(0).status));
}

void Party::startRegistrationForObjectClass(ObjectClassHandle)
{
    note(L"start");
}

void Party::stopRegistrationForObjectClass(ObjectClassHandle)
{
    note(L"stop");
}

void Party::turnInteractionsOn(InteractionClassHandle)
{
    note(L"on");
}

void Party::turnInteractionsOff(InteractionClassHandle)
{
    note(L"off");
}

void Party::objectInstanceNameReservationSucceeded(Text name)
{
    note(L"reserved " + name);
}

void Party::objectInstanceNameReservationFailed(Text name)
{
    note(L"taken " + name);
}

void Party::multipleObjectInstanceNameReservationSucceeded(const std::set<std::wstring> &names)
{
    note(L"reserved" + number(names.size()));
}

void Party::multipleObjectInstanceNameReservationFailed(const std::set<std::wstring> &names)
{
    note(L"taken" + number(names.size()));
}

void Party::discoverObjectInstance(Object, ObjectClassHandle, Text)
{
    note(L"discover");
}

void Party::reflectAttributeValues(Object object, Values values, Tag tag, OrderType sent,
                                   TransportationType, SupplementalReflectInfo info)
{
    producer = info.producingFederate;
    note(about(object, values, tag) + order(sent));
}

void Party::reflectAttributeValues(Object object, Values values, Tag tag, OrderType sent,
                                   TransportationType, Time time, OrderType received,
                                   SupplementalReflectInfo)
{
    note(about(object, values, tag) + timing(sent, time, received));
}

void Party::reflectAttributeValues(Object object, Values values, Tag tag, OrderType sent,
                                   TransportationType, Time time, OrderType received,
                                   MessageRetractionHandle message, SupplementalReflectInfo)
{
    retraction = message;
    note(about(object, values, tag) + timing(sent, time, received) + L" retractable");
}

void Party::receiveInteraction(InteractionClassHandle, Parameters values, Tag tag, OrderType sent,
                               TransportationType, SupplementalReceiveInfo)
{
    note(about(values, tag) + order(sent));
}

void Party::receiveInteraction(InteractionClassHandle, Parameters values, Tag tag, OrderType sent,
                               TransportationType, Time time, OrderType received,
                               SupplementalReceiveInfo)
{
    note(about(values, tag) + timing(sent, time, received));
}

void Party::receiveInteraction(InteractionClassHandle, Parameters values, Tag tag, OrderType sent,
                               TransportationType, Time time, OrderType received,
                               MessageRetractionHandle message, SupplementalReceiveInfo)
{
    retraction = message;
    note(about(values, tag) + timing(sent, time, received) + L" retractable");
}

void Party::removeObjectInstance(Object, Tag tag, OrderType sent, SupplementalRemoveInfo)
{
    note(L"remove " + text(tag) + order(sent));
}

void Party::removeObjectInstance(Object, Tag tag, OrderType sent, Time time, OrderType received,
                                 SupplementalRemoveInfo)
{
    note(L"remove " + text(tag) + timing(sent, time, received));
}

void Party::attributesInScope(Object object, Set set)
{
    note(L"in scope" + about(object, set));
}

void Party::attributesOutOfScope(Object object, Set set)
{
    note(L"out of scope" + about(object, set));
}

void Party::provideAttributeValueUpdate(Object object, Set set, Tag tag)
{
    note(L"provide" + about(object, set) + L' ' + text(tag));
}

void Party::turnUpdatesOnForObjectInstance(Object object, Set set)
{
    note(L"on" + about(object, set));
}

void Party::turnUpdatesOffForObjectInstance(Object object, Set set)
{
    note(L"off" + about(object, set));
}

void Party::confirmAttributeTransportationTypeChange(Object object, AttributeHandleSet set,
                                                     TransportationType type)
{
    note(L"changed" + about(object, set) + number(type));
}

void Party::reportAttributeTransportationType(Object object, AttributeHandle attribute,
                                              TransportationType type)
{
    note(L"carried" + about(object, {attribute}) + number(type));
}

void Party::confirmInteractionTransportationTypeChange(InteractionClassHandle,
                                                       TransportationType type)
{
    note(L"changed" + number(type));
}

void Party::reportInteractionTransportationType(FederateHandle, InteractionClassHandle,
                                                TransportationType type)
{
    note(L"carried" + number(type));
}

void Party::requestAttributeOwnershipAssumption(Object object, Set set, Tag tag)
{
    note(L"assume" + about(object, set) + L' ' + text(tag));
}

void Party::requestDivestitureConfirmation(Object object, Set set)
{
    note(L"confirm" + about(object, set));
}

void Party::attributeOwnershipAcquisitionNotification(Object object, Set set, Tag tag)
{
    note(L"acquired" + about(object, set) + L' ' + text(tag));
}

void Party::attributeOwnershipUnavailable(Object object, Set set)
{
    note(L"unavailable" + about(object, set));
}

void Party::requestAttributeOwnershipRelease(Object object, Set set, Tag tag)
{
    note(L"release" + about(object, set) + L' ' + text(tag));
}

void Party::confirmAttributeOwnershipAcquisitionCancellation(Object object, Set set)
{
    note(L"cancelled" + about(object, set));
}

void Party::informAttributeOwnership(Object, AttributeHandle, FederateHandle owner)
{
    note(L"owner " + rti->getFederateName(owner));
}

void Party::attributeIsNotOwned(Object, AttributeHandle)
{
    note(L"no owner");
}

void Party::attributeIsOwnedByRTI(Object, AttributeHandle)
{
    note(L"the RTI's");
}

void Party::timeRegulationEnabled(Time time)
{
    note(L"regulating " + time.toString());
}

void Party::timeConstrainedEnabled(Time time)
{
    note(L"constrained " + time.toString());
}

void Party::timeAdvanceGrant(Time time)
{
    note(L"grant " + time.toString());
}

void Party::requestRetraction(MessageRetractionHandle message)
{
    note(message == retraction ? L"retract" : L"retract another");
}
