/* From each callback of the C API to the FederateAmbassador's. */
#include "ambassador/session.h"

#include <RTI/time/HLAfloat64Time.h>
#include <RTI/time/HLAinteger64Time.h>

namespace tac {

namespace {

using To = FederateAmbassador;

/* Makes a C callback of a function that takes the listener, or the session, and the C arguments
 * between the federate and the context. */
template <auto function> struct Forward;

template <class... Arguments, void (*function)(To &, Arguments...)> struct Forward<function> {
    static void call(tactus_federate *, Arguments... arguments, void *context)
    {
        static_cast<Session *>(context)->deliver([&](To &to) { function(to, arguments...); });
    }
};

template <class Message, void (*function)(Session &, const Message &)> struct Forward<function> {
    static void call(tactus_federate *, const Message *message, void *context)
    {
        Session &session = *static_cast<Session *>(context);
        session.deliver([&](To &) { function(session, *message); });
    }
};

template <class Use> void with_time(tactus_time time, Use use)
{
    if (time.type == TACTUS_TIME_INT64)
        use(HLAinteger64Time(time.i64));
    else
        use(HLAfloat64Time(time.f64));
}

VariableLengthData copy_of(tactus_bytes bytes)
{
    return {bytes.data, bytes.size};
}

void connection_lost(To &to, const char *reason)
{
    to.connectionLost(widen(reason));
}

void report_federations(To &to, const tactus_report *report)
{
    FederationExecutionInformationVector federations;
    for (auto federation = report->federations; *federation; federation++)
        federations.emplace_back(widen((*federation)->name),
                                 time_type_name((*federation)->time_type));
    to.reportFederationExecutions(federations);
}

void point_registration(To &to, const char *label, tactus_status result)
{
    if (result == TACTUS_OK)
        return to.synchronizationPointRegistrationSucceeded(widen(label));
    to.synchronizationPointRegistrationFailed(widen(label),
                                              result == TACTUS_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED
                                                  ? SYNCHRONIZATION_SET_MEMBER_NOT_JOINED
                                                  : SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE);
}

void announce_point(To &to, const char *label, tactus_bytes tag)
{
    to.announceSynchronizationPoint(widen(label), copy_of(tag));
}

void synchronized(To &to, const char *label, const tactus_federate_handle *failed, size_t count)
{
    to.federationSynchronized(widen(label), set_of(failed, count));
}

void initiate_save(To &to, const char *label, tactus_time time)
{
    if (!time.type)
        return to.initiateFederateSave(widen(label));
    with_time(time, [&](const LogicalTime &at) { to.initiateFederateSave(widen(label), at); });
}

void saved(To &to, const char *)
{
    to.federationSaved();
}

/* Here and for a restore, the callback has no room for the RTI's reason. */
void not_saved(To &to, const char *, tactus_save_failure reason, const char *message)
{
    if (reason == TACTUS_RTI_UNABLE_TO_SAVE)
        warn(message);
    to.federationNotSaved(reason == TACTUS_SAVE_ABORTED ? SAVE_ABORTED
                                                        : static_cast<SaveFailureReason>(reason));
}

void save_statuses(To &to, const tactus_federate_save_status *found, size_t count)
{
    FederateHandleSaveStatusPairVector statuses;
    for (size_t i = 0; i < count; i++)
        statuses.emplace_back(from_c(found[i].federate), static_cast<SaveStatus>(found[i].status));
    to.federationSaveStatusResponse(statuses);
}

RestoreStatus restore_status(tactus_restore_status status)
{
    switch (status) {
    case TACTUS_FEDERATE_RESTORE_REQUEST_PENDING: return FEDERATE_RESTORE_REQUEST_PENDING;
    case TACTUS_FEDERATE_PREPARED_TO_RESTORE: return FEDERATE_PREPARED_TO_RESTORE;
    case TACTUS_FEDERATE_RESTORING: return FEDERATE_RESTORING;
    case TACTUS_FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE:
        return FEDERATE_WAITING_FOR_FEDERATION_TO_RESTORE;
    default: return NO_RESTORE_IN_PROGRESS;
    }
}

void restore_statuses(To &to, const tactus_federate_restore_status *found, size_t count)
{
    FederateRestoreStatusVector statuses;
    for (size_t i = 0; i < count; i++)
        statuses.emplace_back(from_c(found[i].federate), from_c(found[i].restored),
                              restore_status(found[i].status));
    to.federationRestoreStatusResponse(statuses);
}

void confirm_restoration(To &to, const char *label, tactus_status result)
{
    if (result == TACTUS_OK)
        to.requestFederationRestoreSucceeded(widen(label));
    else
        to.requestFederationRestoreFailed(widen(label));
}

void restore_begun(To &to, const char *)
{
    to.federationRestoreBegun();
}

void initiate_restore(To &to, const tactus_restoration *saved)
{
    to.initiateFederateRestore(widen(saved->label), widen(saved->name), from_c(saved->handle));
}

void restored(To &to, const tactus_restoration *)
{
    to.federationRestored();
}

void not_restored(To &to, const char *, tactus_restore_failure reason, const char *message)
{
    if (reason == TACTUS_RTI_UNABLE_TO_RESTORE)
        warn(message);
    to.federationNotRestored(reason == TACTUS_RESTORE_ABORTED
                                 ? RESTORE_ABORTED
                                 : static_cast<RestoreFailureReason>(reason));
}

template <auto callback, class Plain> void about_class(To &to, Plain handle)
{
    (to.*callback)(from_c(handle));
}

void name_reservation(To &to, const char *name, tactus_status result)
{
    if (result == TACTUS_OK)
        to.objectInstanceNameReservationSucceeded(widen(name));
    else
        to.objectInstanceNameReservationFailed(widen(name));
}

void names_reservation(To &to, const char *const *names, size_t count, tactus_status result)
{
    std::set<std::wstring> set;
    for (size_t i = 0; i < count; i++)
        set.insert(widen(names[i]));
    if (result == TACTUS_OK)
        to.multipleObjectInstanceNameReservationSucceeded(set);
    else
        to.multipleObjectInstanceNameReservationFailed(set);
}

void discover(Session &session, const tactus_discovery &found)
{
    bool conveys = false;
    tactus_get_convey_producing_federate_switch(session.federate, &conveys);
    if (conveys && found.producer.id)
        session.listener->discoverObjectInstance(from_c(found.object), from_c(found.object_class),
                                                 widen(found.name), from_c(found.producer));
    else
        session.listener->discoverObjectInstance(from_c(found.object), from_c(found.object_class),
                                                 widen(found.name));
}

tactus_attribute member_of(const tactus_attribute_value &value)
{
    return value.attribute;
}

tactus_parameter member_of(const tactus_parameter_value &value)
{
    return value.parameter;
}

template <class Map, class Value>
[[gnu::noinline]] void rebuild(ReusedMap<Map> &reused, const Value *values, size_t count)
{
    auto &[map, spare] = reused;
    while (!map.empty())
        spare.push_back(map.extract(map.begin()));
    for (const Value *value = values; value < values + count; value++) {
        auto key = from_c(member_of(*value));
        if (spare.empty()) {
            map[key].setData(value->data, value->size);
            continue;
        }
        spare.back().key() = key;
        map.insert(map.end(), std::move(spare.back()))->second.setData(value->data, value->size);
        spare.pop_back();
    }
}

/* The bytes are copied, since federates cast them and the C API's are not aligned. */
template <class Map, class Value>
const Map &fill(ReusedMap<Map> &reused, const Value *values, size_t count)
{
    size_t same = 0;
    if (reused.map.size() == count)
        for (auto entry = reused.map.begin();
             same < count && to_c(entry->first).id == member_of(values[same]).id;) {
            entry->second.setData(values[same].data, values[same].size);
            if (++same < count)
                ++entry;
        }
    if (same < count || reused.map.size() != count)
        rebuild(reused, values, count);
    return reused.map;
}

/* What the RTI itself sends has no producer, and no regions. */
template <class Info, class Message> Info info_of(const Message &message)
{
    if constexpr (!std::is_same_v<Message, tactus_removal>)
        if (message.region_count)
            return Info(from_c(message.sender), set_of(message.regions, message.region_count));
    return message.sender.id ? Info(from_c(message.sender)) : Info();
}

/* Each kind of message has three overloads. `call` takes the arguments in which they differ. */
template <class Message, class Call> void by_overload(const Message &message, Call call)
{
    if (!message.time.type)
        return call();
    with_time(message.time, [&](const LogicalTime &time) {
        if (message.retraction.id)
            call(time, from_c(message.received_order), message.retraction);
        else
            call(time, from_c(message.received_order));
    });
}

/* Passes an argument on; a retraction handle is made in place, which saves a copy. */
template <class Argument> const Argument &pass(const Argument &argument)
{
    return argument;
}

MessageRetractionHandle pass(tactus_retraction retraction)
{
    return from_c(retraction);
}

void reflect(Session &session, const tactus_reflection &message)
{
    const auto &values = fill(session.attributes, message.values, message.count);
    session.tag.setData(message.user_tag.data, message.user_tag.size);
    by_overload(message, [&](const auto &...timing) {
        session.listener->reflectAttributeValues(from_c(message.object), values, session.tag,
                                                 from_c(message.sent_order),
                                                 from_c(message.transportation), pass(timing)...,
                                                 info_of<SupplementalReflectInfo>(message));
    });
}

void receive(Session &session, const tactus_interaction &message)
{
    const auto &values = fill(session.parameters, message.values, message.count);
    session.tag.setData(message.user_tag.data, message.user_tag.size);
    by_overload(message, [&](const auto &...timing) {
        session.listener->receiveInteraction(from_c(message.interaction_class), values, session.tag,
                                             from_c(message.sent_order),
                                             from_c(message.transportation), pass(timing)...,
                                             info_of<SupplementalReceiveInfo>(message));
    });
}

void remove_object(Session &session, const tactus_removal &message)
{
    session.tag.setData(message.user_tag.data, message.user_tag.size);
    by_overload(message, [&](const auto &...timing) {
        session.listener->removeObjectInstance(from_c(message.object), session.tag,
                                               from_c(message.sent_order), pass(timing)...,
                                               info_of<SupplementalRemoveInfo>(message));
    });
}

template <void (To::*callback)(ObjectInstanceHandle, const AttributeHandleSet &)>
void about_attributes(To &to, const tactus_object_attributes *about)
{
    (to.*callback)(from_c(about->object), set_of(about->attributes, about->count));
}

template <auto callback, class About = tactus_object_attributes>
void with_tag(To &to, const About *about)
{
    (to.*callback)(from_c(about->object), set_of(about->attributes, about->count),
                   copy_of(about->user_tag));
}

void turn_updates_on_at(To &to, const tactus_object_attributes *about, const char *rate)
{
    to.turnUpdatesOnForObjectInstance(from_c(about->object),
                                      set_of(about->attributes, about->count), widen(rate));
}

void confirm_attribute_transportation(To &to, const tactus_object_attributes *about,
                                      tactus_transportation type)
{
    to.confirmAttributeTransportationTypeChange(
        from_c(about->object), set_of(about->attributes, about->count), from_c(type));
}

void report_attribute_transportation(To &to, tactus_object object, tactus_attribute attribute,
                                     tactus_transportation type)
{
    to.reportAttributeTransportationType(from_c(object), from_c(attribute), from_c(type));
}

void confirm_interaction_transportation(To &to, tactus_interaction_class interaction,
                                        tactus_transportation type)
{
    to.confirmInteractionTransportationTypeChange(from_c(interaction), from_c(type));
}

void report_interaction_transportation(To &to, tactus_federate_handle sender,
                                       tactus_interaction_class interaction,
                                       tactus_transportation type)
{
    to.reportInteractionTransportationType(from_c(sender), from_c(interaction), from_c(type));
}

void inform_ownership(To &to, tactus_object object, tactus_attribute attribute,
                      tactus_federate_handle owner)
{
    if (owner.id)
        to.informAttributeOwnership(from_c(object), from_c(attribute), from_c(owner));
    else
        to.attributeIsNotOwned(from_c(object), from_c(attribute));
}

void owned_by_rti(To &to, tactus_object object, tactus_attribute attribute)
{
    to.attributeIsOwnedByRTI(from_c(object), from_c(attribute));
}

template <auto callback> void about_time(To &to, tactus_time time)
{
    with_time(time, [&](const LogicalTime &at) { (to.*callback)(at); });
}

void request_retraction(To &to, tactus_retraction retraction, tactus_time)
{
    to.requestRetraction(from_c(retraction));
}

template <auto function> constexpr auto via = Forward<function>::call;

} // namespace

tactus_callbacks callbacks_for(Session &session)
{
    tactus_callbacks c = {};
    c.size = sizeof c;
    c.context = &session;

    c.connection_lost = via<connection_lost>;
    c.report_federation_executions = via<report_federations>;
    c.synchronization_point_registration = via<point_registration>;
    c.announce_synchronization_point = via<announce_point>;
    c.federation_synchronized = via<synchronized>;
    c.initiate_federate_save = via<initiate_save>;
    c.federation_saved = via<saved>;
    c.federation_not_saved = via<not_saved>;
    c.federation_save_status_response = via<save_statuses>;
    c.federation_restore_status_response = via<restore_statuses>;
    c.confirm_federation_restoration_request = via<confirm_restoration>;
    c.federation_restore_begun = via<restore_begun>;
    c.initiate_federate_restore = via<initiate_restore>;
    c.federation_restored = via<restored>;
    c.federation_not_restored = via<not_restored>;

    c.start_registration_for_object_class =
        via<about_class<&To::startRegistrationForObjectClass, tactus_object_class>>;
    c.stop_registration_for_object_class =
        via<about_class<&To::stopRegistrationForObjectClass, tactus_object_class>>;
    c.turn_interactions_on = via<about_class<&To::turnInteractionsOn, tactus_interaction_class>>;
    c.turn_interactions_off = via<about_class<&To::turnInteractionsOff, tactus_interaction_class>>;

    c.object_instance_name_reservation = via<name_reservation>;
    c.multiple_object_instance_name_reservation = via<names_reservation>;
    c.discover_object_instance = via<discover>;
    c.reflect_attribute_values = via<reflect>;
    c.receive_interaction = via<receive>;
    c.remove_object_instance = via<remove_object>;
    c.attributes_in_scope = via<about_attributes<&To::attributesInScope>>;
    c.attributes_out_of_scope = via<about_attributes<&To::attributesOutOfScope>>;
    c.provide_attribute_value_update =
        via<with_tag<&To::provideAttributeValueUpdate, tactus_update_request>>;
    c.turn_updates_on_for_object_instance =
        via<about_attributes<&To::turnUpdatesOnForObjectInstance>>;
    c.turn_updates_on_at_rate = via<turn_updates_on_at>;
    c.turn_updates_off_for_object_instance =
        via<about_attributes<&To::turnUpdatesOffForObjectInstance>>;
    c.confirm_attribute_transportation_type_change = via<confirm_attribute_transportation>;
    c.report_attribute_transportation_type = via<report_attribute_transportation>;
    c.confirm_interaction_transportation_type_change = via<confirm_interaction_transportation>;
    c.report_interaction_transportation_type = via<report_interaction_transportation>;

    c.request_attribute_ownership_assumption =
        via<with_tag<&To::requestAttributeOwnershipAssumption>>;
    c.request_divestiture_confirmation = via<about_attributes<&To::requestDivestitureConfirmation>>;
    c.attribute_ownership_acquisition_notification =
        via<with_tag<&To::attributeOwnershipAcquisitionNotification>>;
    c.attribute_ownership_unavailable = via<about_attributes<&To::attributeOwnershipUnavailable>>;
    c.request_attribute_ownership_release = via<with_tag<&To::requestAttributeOwnershipRelease>>;
    c.confirm_attribute_ownership_acquisition_cancellation =
        via<about_attributes<&To::confirmAttributeOwnershipAcquisitionCancellation>>;
    c.inform_attribute_ownership = via<inform_ownership>;
    c.attribute_is_owned_by_rti = via<owned_by_rti>;

    c.time_regulation_enabled = via<about_time<&To::timeRegulationEnabled>>;
    c.time_constrained_enabled = via<about_time<&To::timeConstrainedEnabled>>;
    c.time_advance_grant = via<about_time<&To::timeAdvanceGrant>>;
    c.request_retraction = via<request_retraction>;
    return c;
}

} // namespace tac
