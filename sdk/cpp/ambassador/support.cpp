/* Support services. */
#include "ambassador/ambassador.h"

#include <RTI/RangeBounds.h>

namespace tac {

namespace {

/* Finds an attribute or a parameter. OpenRTI's users may put the name of its class before its own.
 */
template <class Class, class Member>
auto find_member(const Session &session, Class owner, const std::wstring &wide_name,
                 tactus_status (*get_class)(tactus_federate *, const char *, Class *),
                 tactus_status (*get_member)(tactus_federate *, Class, const char *, Member *))
{
    tactus_federate *federate = session.federate;
    std::string name = narrow(wide_name);
    size_t dot = name.rfind('.');
    Class named;
    Member member, of_named;
    if (dot != name.npos && get_member(federate, owner, name.c_str(), &member) &&
        !get_class(federate, name.substr(0, dot).c_str(), &named) &&
        !get_member(federate, named, &name[dot + 1], &of_named) &&
        !get_member(federate, owner, &name[dot + 1], &member) && member.id == of_named.id)
        return from_c(member);
    session.check(get_member(federate, owner, name.c_str(), &member));
    return from_c(member);
}

/* `list` is a call that fills an array of dimensions; it runs once to count them. */
template <class List> DimensionHandleSet dimensions_from(List list)
{
    size_t count = 0;
    list(nullptr, 0, &count);
    std::vector<tactus_dimension> dimensions(count);
    list(dimensions.data(), dimensions.size(), &count);
    return set_of(dimensions.data(), dimensions.size());
}

} // namespace

FederateHandle Ambassador::getFederateHandle(const std::wstring &name)
{
    tactus_federate_handle handle;
    session.check(tactus_get_federate_handle(federate, narrow(name).c_str(), &handle));
    return from_c(handle);
}

std::wstring Ambassador::getFederateName(FederateHandle handle)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_federate_name(federate, to_c(handle), &name));
    return widen(name);
}

ObjectClassHandle Ambassador::getObjectClassHandle(const std::wstring &name)
{
    tactus_object_class handle;
    session.check(tactus_get_object_class_handle(federate, narrow(name).c_str(), &handle));
    return from_c(handle);
}

std::wstring Ambassador::getObjectClassName(ObjectClassHandle objectClass)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_object_class_name(federate, to_c(objectClass), &name));
    return widen(name);
}

ObjectClassHandle Ambassador::getKnownObjectClassHandle(ObjectInstanceHandle object)
{
    tactus_object_class handle;
    session.check(tactus_get_known_object_class_handle(federate, to_c(object), &handle));
    return from_c(handle);
}

ObjectInstanceHandle Ambassador::getObjectInstanceHandle(const std::wstring &name)
{
    tactus_object handle;
    session.check(tactus_get_object_instance_handle(federate, narrow(name).c_str(), &handle));
    return from_c(handle);
}

std::wstring Ambassador::getObjectInstanceName(ObjectInstanceHandle object)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_object_instance_name(federate, to_c(object), &name));
    return widen(name);
}

AttributeHandle Ambassador::getAttributeHandle(ObjectClassHandle objectClass,
                                               const std::wstring &name)
{
    return find_member(session, to_c(objectClass), name, tactus_get_object_class_handle,
                       tactus_get_attribute_handle);
}

std::wstring Ambassador::getAttributeName(ObjectClassHandle objectClass, AttributeHandle attribute)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_attribute_name(federate, to_c(objectClass), to_c(attribute), &name));
    return widen(name);
}

double Ambassador::getUpdateRateValue(const std::wstring &updateRate)
{
    double hertz;
    session.check(tactus_get_update_rate_value(federate, narrow(updateRate).c_str(), &hertz));
    return hertz;
}

double Ambassador::getUpdateRateValueForAttribute(ObjectInstanceHandle object,
                                                  AttributeHandle attribute)
{
    double hertz;
    session.check(tactus_get_update_rate_value_for_attribute(federate, to_c(object),
                                                             to_c(attribute), &hertz));
    return hertz;
}

InteractionClassHandle Ambassador::getInteractionClassHandle(const std::wstring &name)
{
    tactus_interaction_class handle;
    session.check(tactus_get_interaction_class_handle(federate, narrow(name).c_str(), &handle));
    return from_c(handle);
}

std::wstring Ambassador::getInteractionClassName(InteractionClassHandle interactionClass)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_interaction_class_name(federate, to_c(interactionClass), &name));
    return widen(name);
}

ParameterHandle Ambassador::getParameterHandle(InteractionClassHandle interactionClass,
                                               const std::wstring &name)
{
    return find_member(session, to_c(interactionClass), name, tactus_get_interaction_class_handle,
                       tactus_get_parameter_handle);
}

std::wstring Ambassador::getParameterName(InteractionClassHandle interactionClass,
                                          ParameterHandle parameter)
{
    Lock lock(session);
    const char *name;
    session.check(
        tactus_get_parameter_name(federate, to_c(interactionClass), to_c(parameter), &name));
    return widen(name);
}

OrderType Ambassador::getOrderType(const std::wstring &name)
{
    tactus_order order;
    session.check(tactus_get_order_type(federate, narrow(name).c_str(), &order));
    return from_c(order);
}

std::wstring Ambassador::getOrderName(OrderType order)
{
    const char *name;
    session.check(tactus_get_order_name(federate, to_c(order), &name));
    return widen(name);
}

TransportationType Ambassador::getTransportationType(const std::wstring &name)
{
    tactus_transportation transportation;
    session.check(tactus_get_transportation_type(federate, narrow(name).c_str(), &transportation));
    return from_c(transportation);
}

std::wstring Ambassador::getTransportationName(TransportationType transportation)
{
    const char *name;
    session.check(tactus_get_transportation_name(federate, to_c(transportation), &name));
    return widen(name);
}

DimensionHandleSet Ambassador::getAvailableDimensionsForClassAttribute(
    ObjectClassHandle objectClass, AttributeHandle attribute)
{
    return dimensions_from([&](auto... list) {
        session.check(tactus_get_available_dimensions_for_class_attribute(
            federate, to_c(objectClass), to_c(attribute), list...));
    });
}

DimensionHandleSet Ambassador::getAvailableDimensionsForInteractionClass(
    InteractionClassHandle interactionClass)
{
    return dimensions_from([&](auto... list) {
        session.check(tactus_get_available_dimensions_for_interaction_class(
            federate, to_c(interactionClass), list...));
    });
}

DimensionHandle Ambassador::getDimensionHandle(const std::wstring &name)
{
    tactus_dimension handle;
    session.check(tactus_get_dimension_handle(federate, narrow(name).c_str(), &handle));
    return from_c(handle);
}

std::wstring Ambassador::getDimensionName(DimensionHandle dimension)
{
    Lock lock(session);
    const char *name;
    session.check(tactus_get_dimension_name(federate, to_c(dimension), &name));
    return widen(name);
}

unsigned long Ambassador::getDimensionUpperBound(DimensionHandle dimension)
{
    uint64_t bound;
    session.check(tactus_get_dimension_upper_bound(federate, to_c(dimension), &bound));
    return bound;
}

DimensionHandleSet Ambassador::getDimensionHandleSet(RegionHandle region)
{
    return dimensions_from([&](auto... list) {
        session.check(tactus_get_dimension_handle_set(federate, to_c(region), list...));
    });
}

RangeBounds Ambassador::getRangeBounds(RegionHandle region, DimensionHandle dimension)
{
    tactus_range range;
    session.check(tactus_get_range_bounds(federate, to_c(region), to_c(dimension), &range));
    return {range.lower, range.upper};
}

void Ambassador::setRangeBounds(RegionHandle region, DimensionHandle dimension,
                                const RangeBounds &bounds)
{
    session.check(tactus_set_range_bounds(federate, to_c(region), to_c(dimension),
                                          {bounds.getLowerBound(), bounds.getUpperBound()}));
}

unsigned long Ambassador::normalizeFederateHandle(FederateHandle handle)
{
    uint64_t value;
    session.check(tactus_normalize_federate_handle(federate, to_c(handle), &value));
    return value;
}

unsigned long Ambassador::normalizeServiceGroup(ServiceGroup group)
{
    uint64_t value;
    session.check(
        tactus_normalize_service_group(federate, static_cast<tactus_service_group>(group), &value));
    return value;
}

void Ambassador::enableObjectClassRelevanceAdvisorySwitch()
{
    session.check(tactus_enable_object_class_relevance_advisory_switch(federate));
}

void Ambassador::disableObjectClassRelevanceAdvisorySwitch()
{
    session.check(tactus_disable_object_class_relevance_advisory_switch(federate));
}

void Ambassador::enableAttributeRelevanceAdvisorySwitch()
{
    session.check(tactus_enable_attribute_relevance_advisory_switch(federate));
}

void Ambassador::disableAttributeRelevanceAdvisorySwitch()
{
    session.check(tactus_disable_attribute_relevance_advisory_switch(federate));
}

void Ambassador::enableAttributeScopeAdvisorySwitch()
{
    session.check(tactus_enable_attribute_scope_advisory_switch(federate));
}

void Ambassador::disableAttributeScopeAdvisorySwitch()
{
    session.check(tactus_disable_attribute_scope_advisory_switch(federate));
}

void Ambassador::enableInteractionRelevanceAdvisorySwitch()
{
    session.check(tactus_enable_interaction_relevance_advisory_switch(federate));
}

void Ambassador::disableInteractionRelevanceAdvisorySwitch()
{
    session.check(tactus_disable_interaction_relevance_advisory_switch(federate));
}

} // namespace tac
