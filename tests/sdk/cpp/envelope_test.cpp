/* Transportation, conveyed regions and producers, update rates, and retracted deletions. */
#include "party.h"

#include <RTI/RangeBounds.h>
#include <RTI/time/HLAfloat64Interval.h>
#include <RTI/time/HLAfloat64Time.h>

FEDERATION_SUITE(cpp_envelope);

namespace {

const wchar_t *const MODULE =
    L"data:,<objectModel><updateRates><updateRate><name>Yearly</name><rate>3e-8</rate></updateRate>"
    L"</updateRates><switches><conveyRegionDesignatorSets isEnabled='true'/>"
    L"<conveyProducingFederate isEnabled='true'/></switches></objectModel>";

struct Watcher : NullFederateAmbassador {
    using Tag = const VariableLengthData &;

    Watcher()
    {
        rti->connect(*this, HLA_EVOKED);
        rti->joinFederationExecution(L"watcher", L"type", L"road", {MODULE});
    }

    void discoverObjectInstance(ObjectInstanceHandle, ObjectClassHandle, const std::wstring &,
                                FederateHandle producer) override
    {
        lines += L"from " + rti->getFederateName(producer) + L';';
    }

    void reflectAttributeValues(ObjectInstanceHandle, const AttributeHandleValueMap &, Tag,
                                OrderType, TransportationType type,
                                SupplementalReflectInfo info) override
    {
        lines += rti->getTransportationName(type);
        for (const RegionHandle &region : info.sentRegions)
            for (const DimensionHandle &dimension : rti->getDimensionHandleSet(region))
                lines += L" up to " +
                         std::to_wstring(rti->getRangeBounds(region, dimension).getUpperBound());
        lines += L';';
    }

    void removeObjectInstance(ObjectInstanceHandle, Tag, OrderType, const LogicalTime &, OrderType,
                              MessageRetractionHandle handle, SupplementalRemoveInfo) override
    {
        removal = handle;
    }

    void requestRetraction(MessageRetractionHandle handle) override
    {
        retracted = handle;
    }

    void turnUpdatesOnForObjectInstance(ObjectInstanceHandle, const AttributeHandleSet &,
                                        const std::wstring &rate) override
    {
        lines += L"at " + rate + L';';
    }

    void turnUpdatesOnForObjectInstance(ObjectInstanceHandle, const AttributeHandleSet &) override
    {
        lines += L"on;";
    }

    void turnUpdatesOffForObjectInstance(ObjectInstanceHandle, const AttributeHandleSet &) override
    {
        lines += L"off;";
    }

    std::unique_ptr<RTIambassador> rti{RTIambassadorFactory().createRTIambassador()};
    std::wstring lines;
    MessageRetractionHandle removal, retracted;
};

} // namespace

Test(cpp_envelope, messages_are_described_and_thinned_and_a_deletion_is_retracted)
{
    Party a(L"a");
    Watcher b;
    THROWS(InvalidUpdateRateDesignator,
           b.rti->subscribeObjectClassAttributes(a.car, {a.speed}, true, L"Daily"));
    b.rti->subscribeObjectClassAttributes(a.car, {a.speed}, true, L"Yearly");
    a->publishObjectClassAttributes(a.car, {a.speed});
    a->enableTimeRegulation(HLAfloat64Interval(1));
    a.await();
    DimensionHandle lane = a->getDimensionHandle(L"Lane");
    RegionHandle region = a->createRegion({lane});
    a->setRangeBounds(region, lane, {1, 4});
    a->commitRegionModifications({region});
    AttributeHandleSetRegionHandleSetPairVector pairs(1);
    pairs[0] = {AttributeHandleSet{a.speed}, RegionHandleSet{region}};
    ObjectInstanceHandle car = a->registerObjectInstanceWithRegions(a.car, pairs);
    cr_assert(a->getUpdateRateValueForAttribute(car, a.speed) == 3e-8);
    a->updateAttributeValues(car, {{a.speed, {}}}, {});
    a->requestAttributeTransportationTypeChange(car, {a.speed}, BEST_EFFORT);
    a.await();
    for (int i = 0; i < 3; i++)
        a->updateAttributeValues(car, {{a.speed, {}}}, {});
    a->changeAttributeOrderType(car, {a->getAttributeHandle(a.car, L"HLAprivilegeToDeleteObject")},
                                TIMESTAMP);
    MessageRetractionHandle handle = a->deleteObjectInstance(car, {}, HLAfloat64Time(5));
    a.flush();
    while (!b.removal.isValid())
        b.rti->evokeCallback(0.01);
    SAME(b.lines, L"from a;HLAreliable up to 4;HLAbestEffort up to 4;");
    a->retract(handle);
    while (!b.retracted.isValid())
        b.rti->evokeCallback(0.01);
    cr_assert(b.removal == handle && b.retracted == handle);
    cr_assert(b.rti->getKnownObjectClassHandle(car) == a.car);
}

Test(cpp_envelope, an_owner_hears_the_rate)
{
    Party a(L"a");
    Watcher b;
    b.rti->enableAttributeRelevanceAdvisorySwitch();
    b.rti->publishObjectClassAttributes(a.car, {a.speed});
    b.rti->registerObjectInstance(a.car);
    a->subscribeObjectClassAttributes(a.car, {a.speed}, true, L"Yearly");
    while (b.lines.empty())
        b.rti->evokeCallback(0.01);
    SAME(b.lines, L"at Yearly;");
    cr_assert(a->getUpdateRateValue(L"Yearly") == 3e-8);
    b.lines.clear();
    a->subscribeObjectClassAttributes(a.car, {a.speed}, false);
    while (b.lines.empty())
        b.rti->evokeCallback(0.01);
    SAME(b.lines, L"off;");
}

Test(cpp_envelope, handles_and_groups_are_normalized)
{
    Party a(L"a"), b(L"b");
    cr_assert(a->normalizeFederateHandle(b.handle) == b->normalizeFederateHandle(b.handle));
    cr_assert(a->normalizeFederateHandle(a.handle) != a->normalizeFederateHandle(b.handle));
    THROWS(InvalidFederateHandle, a->normalizeFederateHandle(FederateHandle()));
    cr_assert(a->normalizeServiceGroup(SUPPORT_SERVICES) == 6);
}
