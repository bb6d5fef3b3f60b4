/* Declarations, objects, interactions and lookups. */
#include "party.h"

FEDERATION_SUITE(cpp_objects);

Test(cpp_objects, an_object_is_discovered_updated_and_removed)
{
    Party a(L"a"), b(L"b");
    b->subscribeObjectClassAttributes(b.car, {b.speed, b.fuel});
    a->publishObjectClassAttributes(a.car, {a.speed, a.fuel});
    a->reserveObjectInstanceName(L"mini");
    SAME(a.await(), L"reserved mini;");
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car, L"mini");
    // Each update has other attributes than the last, whose map must leave nothing behind.
    a->updateAttributeValues(mini, {{a.speed, bytes("30")}, {a.fuel, bytes("full")}}, bytes("t"));
    a->updateAttributeValues(mini, {{a.fuel, bytes("")}}, {});
    a->updateAttributeValues(mini, {{a.speed, bytes("a longer value")}}, {});
    a->updateAttributeValues(mini, {{a.speed, bytes("1")}}, {});
    a->updateAttributeValues(mini, {{a.speed, bytes("2")}, {a.fuel, bytes("3")}}, {});
    a.flush();
    SAME(b.heard(), L"discover;reflect Speed=30 Fuel=full t ro;reflect Fuel=  ro;reflect Speed=a "
                    L"longer value  ro;reflect Speed=1  ro;reflect Speed=2 Fuel=3  ro;");
    CHECK(b.producer == a.handle && b->getObjectInstanceHandle(L"mini") == mini);
    SAME(b->getObjectInstanceName(mini), L"mini");

    b->requestAttributeValueUpdate(mini, {b.fuel}, bytes("one"));
    b->requestAttributeValueUpdate(b.car, {b.speed}, bytes("all"));
    b.flush();
    SAME(a.heard(), L"provide Fuel one;provide Speed all;");
    THROWS(DeletePrivilegeNotHeld, b->deleteObjectInstance(mini, {}));
    THROWS(FederateOwnsAttributes, a->localDeleteObjectInstance(mini));
    a->deleteObjectInstance(mini, bytes("bye"));
    SAME(b.await(), L"remove bye ro;");
    THROWS(ObjectInstanceNotKnown, a->updateAttributeValues(mini, {{a.speed, {}}}, {}));
}

Test(cpp_objects, an_interaction_may_have_no_parameters_or_large_ones)
{
    Party a(L"a"), b(L"b");
    b->subscribeInteractionClass(b.honk);
    THROWS(InteractionClassNotPublished, a->sendInteraction(a.honk, {}, {}));
    a->publishInteractionClass(a.honk);
    a->sendInteraction(a.honk, {{a.pitch, bytes(std::string(100000, 'x'))}}, {});
    SAME(b.await(), L"receive Pitch=" + std::wstring(100000, L'x') + L"  ro;");
    a->sendInteraction(a.honk, {}, bytes("t"));
    SAME(b.await(), L"receive t ro;");
    b->unsubscribeInteractionClass(b.honk);
    a->sendInteraction(a.honk, {}, {});
    a.flush();
    SAME(b.heard(), L"");
    a->unpublishInteractionClass(a.honk);
    THROWS(InteractionClassNotPublished, a->sendInteraction(a.honk, {}, {}));
}

Test(cpp_objects, an_empty_set_means_none)
{
    Party a(L"a"), b(L"b");
    a->publishObjectClassAttributes(a.car, {});
    THROWS(ObjectClassNotPublished, a->registerObjectInstance(a.car));
    b->subscribeObjectClassAttributes(b.car, {});
    b->subscribeObjectClassAttributes(b.car, {}, false);
    b->subscribeObjectClassAttributesWithRegions(b.car, {});
    a->publishObjectClassAttributes(a.car, {a.speed});
    a->unpublishObjectClassAttributes(a.car, {});
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car);
    a.flush();
    SAME(b.heard(), L"");

    b->subscribeObjectClassAttributes(b.car, {b.speed});
    b->publishObjectClassAttributes(b.car, {b.speed});
    b->unsubscribeObjectClassAttributes(b.car, {});
    SAME(b.heard(), L"discover;");
    b->requestAttributeValueUpdate(mini, {}, {});
    b->requestAttributeValueUpdate(b.car, {}, {});
    b->attributeOwnershipAcquisition(mini, {}, {});
    b->attributeOwnershipAcquisitionIfAvailable(mini, {});
    b->cancelAttributeOwnershipAcquisition(mini, {});
    b.flush();
    AttributeHandleSet divested = {a.fuel};
    a->attributeOwnershipDivestitureIfWanted(mini, {}, divested);
    a->unconditionalAttributeOwnershipDivestiture(mini, {});
    a->negotiatedAttributeOwnershipDivestiture(mini, {}, {});
    a->confirmDivestiture(mini, {}, {});
    a->cancelNegotiatedAttributeOwnershipDivestiture(mini, {});
    a->attributeOwnershipReleaseDenied(mini, {});
    a->requestAttributeTransportationTypeChange(mini, {}, BEST_EFFORT);
    a->changeAttributeOrderType(mini, {}, RECEIVE);
    a->commitRegionModifications({});
    a->releaseMultipleObjectInstanceName({});
    CHECK(divested.empty());
    a->updateAttributeValues(mini, {{a.speed, bytes("1")}}, {});
    SAME(a.heard(), L"");
    SAME(b.heard(), L"reflect Speed=1  ro;");

    b->unsubscribeObjectClass(b.car);
    a->updateAttributeValues(mini, {{a.speed, bytes("2")}}, {});
    a.flush();
    SAME(b.heard(), L"");
    a->unpublishObjectClass(a.car);
    CHECK(!a->isAttributeOwnedByFederate(mini, a.speed));
}

Test(cpp_objects, names_are_reserved_alone_or_together)
{
    Party a(L"a"), b(L"b");
    a->reserveMultipleObjectInstanceName({L"x", L"y", L"z"});
    SAME(a.await(), L"reserved 3;");
    b->reserveObjectInstanceName(L"x");
    b->reserveMultipleObjectInstanceName({L"w", L"y"});
    SAME(b.heard(), L"taken x;taken 2;");
    a->releaseObjectInstanceName(L"x");
    a->releaseMultipleObjectInstanceName({L"y", L"z"});
    THROWS(ObjectInstanceNameNotReserved, a->releaseObjectInstanceName(L"y"));
    THROWS(ObjectInstanceNameNotReserved, a->releaseObjectInstanceName(L""));
    THROWS(IllegalName, a->reserveObjectInstanceName(L"HLAx"));
    THROWS(IllegalName, a->reserveObjectInstanceName(L""));
    THROWS(NameSetWasEmpty, a->reserveMultipleObjectInstanceName({}));
}

Test(cpp_objects, a_null_handle_gets_the_exception_of_its_service)
{
    Party a(L"a");
    a->publishInteractionClass(a.honk);
    THROWS(ObjectClassNotDefined, a->publishObjectClassAttributes({}, {}));
    THROWS(AttributeNotDefined, a->publishObjectClassAttributes(a.car, {AttributeHandle()}));
    THROWS(InteractionClassNotDefined, a->sendInteraction({}, {}, {}));
    THROWS(InteractionParameterNotDefined,
           a->sendInteraction(a.honk, {{ParameterHandle(), {}}}, {}));
    THROWS(ObjectInstanceNotKnown, a->updateAttributeValues({}, {}, {}));
    THROWS(ObjectInstanceNotKnown, a->unconditionalAttributeOwnershipDivestiture({}, {}));
    THROWS(InvalidRegion, a->deleteRegion({}));
    THROWS(InvalidDimensionHandle, a->getDimensionName({}));
    THROWS(InvalidObjectClassHandle, a->getObjectClassName({}));
    THROWS(InvalidObjectClassHandle, a->getAttributeHandle({}, L"Speed"));
    THROWS(InvalidAttributeHandle, a->getAttributeName(a.car, {}));
    THROWS(InvalidAttributeHandle, a->getAvailableDimensionsForClassAttribute(a.car, {}));
    THROWS(AttributeNotDefined,
           a->getAttributeName(a->getObjectClassHandle(L"HLAobjectRoot"), a.speed));
    THROWS(InvalidInteractionClassHandle, a->getInteractionClassName({}));
    THROWS(InvalidInteractionClassHandle, a->getAvailableDimensionsForInteractionClass({}));
    THROWS(InvalidParameterHandle, a->getParameterName(a.honk, {}));
}

Test(cpp_objects, names_lead_to_handles_and_back)
{
    Party a(L"a");
    SAME(a->getInteractionClassName(a.honk), L"HLAinteractionRoot.Honk");
    CHECK(a->getFederateHandle(L"a") == a.handle);
    CHECK(a->getAttributeHandle(a.car, L"HLAobjectRoot.Car.Speed") == a.speed);
    CHECK(a->getParameterHandle(a.honk, L"Honk.Pitch") == a.pitch);
    THROWS(NameNotFound, a->getAttributeHandle(a.car, L"HLAobjectRoot.Speed"));
    THROWS(NameNotFound, a->getFederateHandle(L""));
    THROWS(NameNotFound, a->getObjectClassHandle(L""));
    THROWS(ObjectInstanceNotKnown, a->getObjectInstanceHandle(L""));
    CHECK(a->getOrderType(a->getOrderName(TIMESTAMP)) == TIMESTAMP);
    SAME(a->getOrderName(RECEIVE), L"Receive");
    CHECK(a->getTransportationType(L"HLAbestEffort") == BEST_EFFORT);
    SAME(a->getTransportationName(RELIABLE), L"HLAreliable");
    THROWS(InvalidOrderName, a->getOrderType(L""));
    THROWS(InvalidTransportationType, a->getTransportationName(TransportationType(0)));
}

Test(cpp_objects, handles_survive_their_encodings)
{
    Party a(L"a");
    CHECK(a->decodeFederateHandle(a.handle.encode()) == a.handle);
    CHECK(a->decodeAttributeHandle(a.fuel.encode()) == a.fuel);
    CHECK(!a->decodeRegionHandle(RegionHandle().encode()).isValid());
    THROWS(CouldNotDecode, a->decodeObjectClassHandle(bytes("short")));
    VariableLengthData wide("\0\0\0\x08\xff\0\0\0\0\0\0\x01", 12);
    SAME(hex(a->decodeObjectInstanceHandle(wide).encode()), hex(wide));
    SAME(a->decodeObjectInstanceHandle(wide).toString(), L"18374686479671623681");
    THROWS(CouldNotDecode, a->decodeParameterHandle(wide));
    char buffer[11];
    THROWS(CouldNotEncode, a.car.encode(buffer, sizeof buffer));

    // The first fits in the handle itself, and the second does not.
    VariableLengthData small("\0\0\0\x0c\0\0\0\x02\0\0\0\0\0\0\0\x03", 16),
        large("\0\0\0\x0c\xff\0\0\x02\xff\0\0\0\0\0\0\x03", 16);
    MessageRetractionHandle first = a->decodeMessageRetractionHandle(small),
                            second = a->decodeMessageRetractionHandle(large), copy = second;
    CHECK(first < second && copy == second && copy.hash() == second.hash());
    SAME(hex(copy.encode()), hex(large));
    copy = first;
    SAME(copy.toString(), L"2:3");
}

Test(cpp_objects, advisories_follow_active_subscriptions)
{
    Party a(L"a"), b(L"b");
    a->enableObjectClassRelevanceAdvisorySwitch();
    a->enableAttributeRelevanceAdvisorySwitch();
    a->enableInteractionRelevanceAdvisorySwitch();
    a->publishObjectClassAttributes(a.car, {a.speed});
    a->publishInteractionClass(a.honk);
    a->registerObjectInstance(a.car);
    for (bool active : {true, false}) {
        b->subscribeInteractionClass(b.honk, active);
        SAME(a.heard(), active ? L"on;" : L"off;");
        b->subscribeObjectClassAttributes(b.car, {b.speed}, active);
        std::wstring lines = a.heard();
        for (const wchar_t *line :
             {active ? L"start;" : L"stop;", active ? L"on Speed;" : L"off Speed;"})
            CHECK(lines.find(line) != lines.npos);
    }
    a->disableObjectClassRelevanceAdvisorySwitch();
    a->disableAttributeRelevanceAdvisorySwitch();
    a->disableInteractionRelevanceAdvisorySwitch();
    THROWS(AttributeRelevanceAdvisorySwitchIsOff, a->disableAttributeRelevanceAdvisorySwitch());
}

Test(cpp_objects, transportation_is_changed_and_reported)
{
    Party a(L"a");
    a->publishObjectClassAttributes(a.car, {a.speed});
    a->publishInteractionClass(a.honk);
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car);
    a->requestAttributeTransportationTypeChange(mini, {a.speed}, BEST_EFFORT);
    a->requestInteractionTransportationTypeChange(a.honk, BEST_EFFORT);
    SAME(a.heard(), L"changed Speed 2;changed 2;");
    a->queryAttributeTransportationType(mini, a.speed);
    a->queryInteractionTransportationType(a.handle, a.honk);
    SAME(a.heard(), L"carried Speed 2;carried 2;");
}
