/* Object management. */
#include "ambassador/ambassador.h"

namespace tac {

void Ambassador::reserveObjectInstanceName(const std::wstring &name)
{
    session.check(session.renaming<IllegalName>(
        TACTUS_ILLEGAL_NAME, tactus_reserve_object_instance_name(federate, narrow(name).c_str())));
}

void Ambassador::releaseObjectInstanceName(const std::wstring &name)
{
    session.check(tactus_release_object_instance_name(federate, narrow(name).c_str()));
}

void Ambassador::reserveMultipleObjectInstanceName(const std::set<std::wstring> &names)
{
    Strings list(names);
    session.check(session.renaming<IllegalName>(
        TACTUS_ILLEGAL_NAME,
        tactus_reserve_multiple_object_instance_names(federate, list.data(), list.size())));
}

void Ambassador::releaseMultipleObjectInstanceName(const std::set<std::wstring> &names)
{
    Strings list(names);
    session.check(
        tactus_release_multiple_object_instance_names(federate, list.data(), list.size()));
}

ObjectInstanceHandle Ambassador::registerObjectInstance(ObjectClassHandle objectClass)
{
    tactus_object object;
    session.check(tactus_register_object_instance(federate, to_c(objectClass), nullptr, &object));
    return from_c(object);
}

ObjectInstanceHandle Ambassador::registerObjectInstance(ObjectClassHandle objectClass,
                                                        const std::wstring &name)
{
    tactus_object object;
    session.check(tactus_register_object_instance(federate, to_c(objectClass), narrow(name).c_str(),
                                                  &object));
    return from_c(object);
}

void Ambassador::updateAttributeValues(ObjectInstanceHandle object,
                                       const AttributeHandleValueMap &values,
                                       const VariableLengthData &tag)
{
    Array list(values);
    Send send(tag);
    session.check(tactus_update_attribute_values(federate, to_c(object), list.data, list.count,
                                                 send.time, &send.options));
}

MessageRetractionHandle Ambassador::updateAttributeValues(ObjectInstanceHandle object,
                                                          const AttributeHandleValueMap &values,
                                                          const VariableLengthData &tag,
                                                          const LogicalTime &time)
{
    Array list(values);
    Send send(tag, session.checked(time));
    session.check(tactus_update_attribute_values(federate, to_c(object), list.data, list.count,
                                                 send.time, &send.options));
    return from_c(send.retraction);
}

void Ambassador::sendInteraction(InteractionClassHandle interactionClass,
                                 const ParameterHandleValueMap &values,
                                 const VariableLengthData &tag)
{
    Array list(values);
    Send send(tag);
    session.check(tactus_send_interaction(federate, to_c(interactionClass), list.data, list.count,
                                          send.time, &send.options));
}

MessageRetractionHandle Ambassador::sendInteraction(InteractionClassHandle interactionClass,
                                                    const ParameterHandleValueMap &values,
                                                    const VariableLengthData &tag,
                                                    const LogicalTime &time)
{
    Array list(values);
    Send send(tag, session.checked(time));
    session.check(tactus_send_interaction(federate, to_c(interactionClass), list.data, list.count,
                                          send.time, &send.options));
    return from_c(send.retraction);
}

void Ambassador::deleteObjectInstance(ObjectInstanceHandle object, const VariableLengthData &tag)
{
    Send send(tag);
    session.check(tactus_delete_object_instance(federate, to_c(object), send.time, &send.options));
}

MessageRetractionHandle Ambassador::deleteObjectInstance(ObjectInstanceHandle object,
                                                         const VariableLengthData &tag,
                                                         const LogicalTime &time)
{
    Send send(tag, session.checked(time));
    session.check(tactus_delete_object_instance(federate, to_c(object), send.time, &send.options));
    return from_c(send.retraction);
}

void Ambassador::localDeleteObjectInstance(ObjectInstanceHandle object)
{
    session.check(tactus_local_delete_object_instance(federate, to_c(object)));
}

void Ambassador::requestAttributeValueUpdate(ObjectInstanceHandle object,
                                             const AttributeHandleSet &attributes,
                                             const VariableLengthData &tag)
{
    Array set(attributes);
    session.check(tactus_request_attribute_value_update(federate, to_c(object), set.data, set.count,
                                                        to_c(tag)));
}

void Ambassador::requestAttributeValueUpdate(ObjectClassHandle objectClass,
                                             const AttributeHandleSet &attributes,
                                             const VariableLengthData &tag)
{
    Array set(attributes);
    session.check(tactus_request_class_attribute_value_update(federate, to_c(objectClass), set.data,
                                                              set.count, to_c(tag)));
}

void Ambassador::requestAttributeTransportationTypeChange(ObjectInstanceHandle object,
                                                          const AttributeHandleSet &attributes,
                                                          TransportationType transportation)
{
    Array set(attributes);
    session.check(tactus_request_attribute_transportation_type_change(
        federate, to_c(object), set.data, set.count, to_c(transportation)));
}

void Ambassador::queryAttributeTransportationType(ObjectInstanceHandle object,
                                                  AttributeHandle attribute)
{
    session.check(
        tactus_query_attribute_transportation_type(federate, to_c(object), to_c(attribute)));
}

void Ambassador::requestInteractionTransportationTypeChange(InteractionClassHandle interactionClass,
                                                            TransportationType transportation)
{
    session.check(tactus_request_interaction_transportation_type_change(
        federate, to_c(interactionClass), to_c(transportation)));
}

void Ambassador::queryInteractionTransportationType(FederateHandle sender,
                                                    InteractionClassHandle interactionClass)
{
    session.check(tactus_query_interaction_transportation_type(federate, to_c(sender),
                                                               to_c(interactionClass)));
}

} // namespace tac
