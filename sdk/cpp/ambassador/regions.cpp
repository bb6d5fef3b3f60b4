/* Data distribution management. */
#include "ambassador/ambassador.h"

namespace tac {

namespace {

/* The standard pairs a set of attributes with a set of regions, and the C API with one region. */
class Pairs {
public:
    explicit Pairs(const AttributeHandleSetRegionHandleSetPairVector &pairs)
    {
        size_t total = 0;
        for (const auto &pair : pairs)
            total += pair.first.size();
        // Neither array may move, or be null, which would mean all attributes.
        attributes.reserve(total + 1);
        entries.reserve(1);
        for (const auto &pair : pairs) {
            const tactus_attribute *first = attributes.data() + attributes.size();
            for (const AttributeHandle &attribute : pair.first)
                attributes.push_back(to_c(attribute));
            for (const RegionHandle &region : pair.second)
                entries.push_back({to_c(region), first, pair.first.size()});
        }
    }
    Pairs(const Pairs &) = delete;

    const tactus_attribute_region *data() const
    {
        return entries.data();
    }
    size_t size() const
    {
        return entries.size();
    }

private:
    std::vector<tactus_attribute> attributes;
    std::vector<tactus_attribute_region> entries;
};

} // namespace

RegionHandle Ambassador::createRegion(const DimensionHandleSet &dimensions)
{
    Array set(dimensions);
    tactus_region region;
    session.check(tactus_create_region(federate, set.data, set.count, &region));
    return from_c(region);
}

void Ambassador::commitRegionModifications(const RegionHandleSet &regions)
{
    Array set(regions);
    session.check(tactus_commit_region_modifications(federate, set.data, set.count));
}

void Ambassador::deleteRegion(const RegionHandle &region)
{
    session.check(tactus_delete_region(federate, to_c(region)));
}

ObjectInstanceHandle Ambassador::registerObjectInstanceWithRegions(
    ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs)
{
    Pairs list(pairs);
    tactus_object object;
    session.check(tactus_register_object_instance_with_regions(
        federate, to_c(objectClass), list.data(), list.size(), nullptr, &object));
    return from_c(object);
}

ObjectInstanceHandle Ambassador::registerObjectInstanceWithRegions(
    ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
    const std::wstring &name)
{
    Pairs list(pairs);
    tactus_object object;
    session.check(tactus_register_object_instance_with_regions(
        federate, to_c(objectClass), list.data(), list.size(), narrow(name).c_str(), &object));
    return from_c(object);
}

void Ambassador::associateRegionsForUpdates(
    ObjectInstanceHandle object, const AttributeHandleSetRegionHandleSetPairVector &pairs)
{
    Pairs list(pairs);
    session.check(
        tactus_associate_regions_for_updates(federate, to_c(object), list.data(), list.size()));
}

void Ambassador::unassociateRegionsForUpdates(
    ObjectInstanceHandle object, const AttributeHandleSetRegionHandleSetPairVector &pairs)
{
    Pairs list(pairs);
    session.check(
        tactus_unassociate_regions_for_updates(federate, to_c(object), list.data(), list.size()));
}

void Ambassador::subscribeObjectClassAttributesWithRegions(
    ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
    bool active, const std::wstring &updateRate)
{
    Pairs list(pairs);
    session.check(tactus_subscribe_object_class_attributes_with_regions_at_rate(
        federate, to_c(objectClass), list.data(), list.size(), active, narrow(updateRate).c_str()));
}

void Ambassador::unsubscribeObjectClassAttributesWithRegions(
    ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs)
{
    Pairs list(pairs);
    session.check(tactus_unsubscribe_object_class_attributes_with_regions(
        federate, to_c(objectClass), list.data(), list.size()));
}

void Ambassador::subscribeInteractionClassWithRegions(InteractionClassHandle interactionClass,
                                                      const RegionHandleSet &regions, bool active)
{
    Array set(regions);
    auto subscribe = active ? tactus_subscribe_interaction_class_with_regions
                            : tactus_subscribe_interaction_class_passively_with_regions;
    session.check(subscribe(federate, to_c(interactionClass), set.data, set.count));
}

void Ambassador::unsubscribeInteractionClassWithRegions(InteractionClassHandle interactionClass,
                                                        const RegionHandleSet &regions)
{
    Array set(regions);
    session.check(tactus_unsubscribe_interaction_class_with_regions(
        federate, to_c(interactionClass), set.data, set.count));
}

void Ambassador::sendInteractionWithRegions(InteractionClassHandle interactionClass,
                                            const ParameterHandleValueMap &values,
                                            const RegionHandleSet &regions,
                                            const VariableLengthData &tag)
{
    Array list(values);
    Array set(regions);
    Send send(tag);
    session.check(tactus_send_interaction_with_regions(federate, to_c(interactionClass), list.data,
                                                       list.count, set.data, set.count, send.time,
                                                       &send.options));
}

MessageRetractionHandle Ambassador::sendInteractionWithRegions(
    InteractionClassHandle interactionClass, const ParameterHandleValueMap &values,
    const RegionHandleSet &regions, const VariableLengthData &tag, const LogicalTime &time)
{
    Array list(values);
    Array set(regions);
    Send send(tag, session.checked(time));
    session.check(tactus_send_interaction_with_regions(federate, to_c(interactionClass), list.data,
                                                       list.count, set.data, set.count, send.time,
                                                       &send.options));
    return from_c(send.retraction);
}

void Ambassador::requestAttributeValueUpdateWithRegions(
    ObjectClassHandle objectClass, const AttributeHandleSetRegionHandleSetPairVector &pairs,
    const VariableLengthData &tag)
{
    Pairs list(pairs);
    session.check(tactus_request_attribute_value_update_with_regions(
        federate, to_c(objectClass), list.data(), list.size(), to_c(tag)));
}

} // namespace tac
