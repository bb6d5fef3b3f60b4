/* Ownership and regions. */
#include "party.h"

FEDERATION_SUITE(cpp_sharing);

Test(cpp_sharing, ownership_passes_by_each_route)
{
    Party a(L"a"), b(L"b");
    for (Party *party : {&a, &b}) {
        (*party)->publishObjectClassAttributes(a.car, {a.speed, a.fuel});
        (*party)->subscribeObjectClassAttributes(a.car, {a.speed, a.fuel});
    }
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car);
    SAME(b.await(), L"discover;");
    b->attributeOwnershipAcquisitionIfAvailable(mini, {b.speed});
    SAME(b.await(), L"unavailable Speed;");

    b->attributeOwnershipAcquisition(mini, {b.speed}, bytes("please"));
    SAME(a.await(), L"release Speed please;");
    a->attributeOwnershipReleaseDenied(mini, {a.speed});
    SAME(b.await(), L"unavailable Speed;");

    b->attributeOwnershipAcquisition(mini, {b.speed}, {});
    SAME(a.await(), L"release Speed ;");
    b->cancelAttributeOwnershipAcquisition(mini, {b.speed});
    SAME(b.await(), L"cancelled Speed;");

    b->attributeOwnershipAcquisition(mini, {b.speed}, {});
    SAME(a.await(), L"release Speed ;");
    AttributeHandleSet set = {a.speed, a.fuel};
    a->attributeOwnershipDivestitureIfWanted(mini, set, set);
    CHECK(set == AttributeHandleSet{a.speed});
    SAME(b.await(), L"acquired Speed ;");

    a->negotiatedAttributeOwnershipDivestiture(mini, {a.fuel}, bytes("offer"));
    SAME(b.await(), L"assume Fuel offer;");
    b->attributeOwnershipAcquisition(mini, {b.fuel}, {});
    SAME(a.await(), L"confirm Fuel;");
    a->confirmDivestiture(mini, {a.fuel}, bytes("yours"));
    SAME(b.await(), L"acquired Fuel yours;");
    THROWS(AttributeDivestitureWasNotRequested,
           b->cancelNegotiatedAttributeOwnershipDivestiture(mini, {b.fuel}));

    b->unconditionalAttributeOwnershipDivestiture(mini, {b.fuel});
    b->queryAttributeOwnership(mini, b.speed);
    b->queryAttributeOwnership(mini, b.fuel);
    SAME(b.heard(), L"owner b;no owner;");
}

static RegionHandle lanes(Party &party, unsigned long lower, unsigned long upper)
{
    DimensionHandle lane = party->getDimensionHandle(L"Lane");
    RegionHandle region = party->createRegion({lane});
    party->setRangeBounds(region, lane, {lower, upper});
    party->commitRegionModifications({region});
    return region;
}

Test(cpp_sharing, dimensions_and_ranges_are_looked_up)
{
    Party a(L"a"), b(L"b");
    DimensionHandle lane = a->getDimensionHandle(L"Lane");
    RegionHandle region = lanes(a, 2, 5);
    const DimensionHandleSet only = {lane};
    CHECK(a->getDimensionUpperBound(lane) == 10 && a->getDimensionName(lane) == L"Lane");
    CHECK(a->getDimensionHandleSet(region) == only);
    CHECK(a->getAvailableDimensionsForClassAttribute(a.car, a.speed) == only);
    CHECK(a->getAvailableDimensionsForInteractionClass(a.honk) == only);
    RangeBounds bounds = a->getRangeBounds(region, lane);
    CHECK(bounds.getLowerBound() == 2 && bounds.getUpperBound() == 5);
    THROWS(InvalidRangeBound, a->setRangeBounds(region, lane, {0, 11}));
    THROWS(RegionNotCreatedByThisFederate, b->deleteRegion(region));
    a->deleteRegion(region);
    THROWS(InvalidRegion, a->getRangeBounds(region, lane));
}

Test(cpp_sharing, each_attribute_of_a_pair_has_each_of_its_regions)
{
    Party a(L"a"), b(L"b");
    RegionHandle left = lanes(a, 0, 1), middle = lanes(a, 4, 5), right = lanes(a, 8, 9),
                 watched = lanes(b, 7, 10);
    b->enableAttributeScopeAdvisorySwitch();
    b->subscribeObjectClassAttributesWithRegions(b.car, {{{b.speed, b.fuel}, {watched}}});
    a->publishObjectClassAttributes(a.car, {a.speed, a.fuel});
    ObjectInstanceHandle mini = a->registerObjectInstanceWithRegions(
        a.car, {{{a.speed}, {left, right}}, {{}, {right}}, {{a.fuel}, {middle}}});
    a->updateAttributeValues(mini, {{a.speed, bytes("1")}, {a.fuel, bytes("2")}}, {});
    a.flush();
    SAME(b.heard(), L"discover;in scope Speed;reflect Speed=1  ro;");
    b->requestAttributeValueUpdateWithRegions(b.car, {{{b.speed, b.fuel}, {watched}}}, bytes("t"));
    SAME(a.await(), L"provide Speed t;");
    a->associateRegionsForUpdates(mini, {{{a.fuel}, {right}}});
    SAME(b.await(), L"in scope Fuel;");
    a->unassociateRegionsForUpdates(mini, {{{a.speed}, {right}}});
    SAME(b.await(), L"out of scope Speed;");
    b->unsubscribeObjectClassAttributesWithRegions(b.car, {{{}, {watched}}});
    SAME(b.heard(), L"");
    b->unsubscribeObjectClassAttributesWithRegions(b.car, {{{b.fuel}, {watched}}});
    SAME(b.heard(), L"out of scope Fuel;");
}

Test(cpp_sharing, an_interaction_reaches_the_regions_that_overlap)
{
    Party a(L"a"), b(L"b");
    RegionHandle watched = lanes(b, 7, 10);
    b->subscribeInteractionClassWithRegions(b.honk, {watched});
    b->unsubscribeInteractionClassWithRegions(b.honk, {});
    a->publishInteractionClass(a.honk);
    a->sendInteractionWithRegions(a.honk, {}, {lanes(a, 0, 7)}, bytes("far"));
    a->sendInteractionWithRegions(a.honk, {}, {}, bytes("nowhere"));
    a->sendInteractionWithRegions(a.honk, {}, {lanes(a, 0, 8)}, bytes("near"));
    a->sendInteractionWithRegions(a.honk, {}, {lanes(a, 9, 10)}, bytes("timed"),
                                  *a->getTimeFactory()->makeInitial());
    a.flush();
    SAME(b.heard(), L"receive near ro;receive timed ro at 0 ro;");
    THROWS(RegionInUseForUpdateOrSubscription, b->deleteRegion(watched));
    b->unsubscribeInteractionClassWithRegions(b.honk, {watched});
    b->deleteRegion(watched);
}

Test(cpp_sharing, an_object_is_discovered_once_a_subscribed_attribute_has_an_owner)
{
    Party a(L"a"), b(L"b");
    a->publishObjectClassAttributes(a.car, {a.speed});
    b->subscribeObjectClassAttributes(b.car, {b.fuel});
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car);
    a.flush();
    SAME(b.heard(), L"");
    a->publishObjectClassAttributes(a.car, {a.fuel});
    a->attributeOwnershipAcquisitionIfAvailable(mini, {a.fuel});
    SAME(b.await(), L"discover;");
}

Test(cpp_sharing, a_management_object_is_owned_by_the_rti)
{
    Party a(L"a");
    ObjectClassHandle federation = a->getObjectClassHandle(L"HLAmanager.HLAfederation");
    AttributeHandle name = a->getAttributeHandle(federation, L"HLAfederationName");
    a->subscribeObjectClassAttributes(federation, {name});
    a.heard();
    a->queryAttributeOwnership(a->getObjectInstanceHandle(L"HLAobject-0-1"), name);
    SAME(a.await(), L"the RTI's;");
}
