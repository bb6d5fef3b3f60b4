/* Connecting, joining, synchronizing and saving, and what a callback may do. */
#include "party.h"

#include <RTI/time/HLAfloat64Time.h>
#include <cstdlib>
#include <stdexcept>

FEDERATION_SUITE(cpp_federation);

Test(cpp_federation, settings_give_the_address_in_each_vendors_form)
{
    const char *given = std::getenv("TACTUS_ADDRESS");
    std::string address = given ? given : "";
    std::wstring port(address.begin() + long(address.rfind(':')) + 1, address.end());
    const std::wstring forms[] = {L"127.0.0.1:",
                                  L"tcp://127.0.0.1:",
                                  L"rti://127.0.0.1:",
                                  L"crcAddress=127.0.0.1:",
                                  L"crcHost = 127.0.0.1\r\ncrcPort = ",
                                  L"CRCHOST=127.0.0.1;other=1;crcPort=",
                                  L"crcPort="};
    Party party;
    // With no port, the environment's holds.
    for (const wchar_t *form : {L"", L"crcAddress=127.0.0.1", L"rti://127.0.0.1/", L"thread://"}) {
        party->connect(party, HLA_EVOKED, form);
        party->disconnect();
    }
    unsetenv("TACTUS_ADDRESS");
    for (const std::wstring &form : forms) {
        party->connect(party, HLA_EVOKED, form + port);
        THROWS(AlreadyConnected, party->connect(party, HLA_EVOKED, form + port));
        party->disconnect();
    }
    for (const wchar_t *form : {L"127.0.0.1:x", L"crcPort=70000", L"ftp://127.0.0.1", L"two words"})
        THROWS(InvalidLocalSettingsDesignator, party->connect(party, HLA_EVOKED, form));
}

Test(cpp_federation, services_need_a_connection_and_a_federation)
{
    Party party;
    party->disconnect();
    CHECK(!party->evokeCallback(0));
    THROWS(NotConnected, party->createFederationExecution(L"road", model_path()));
    THROWS(NotConnected, party->timeAdvanceRequest(HLAfloat64Time(1)));
    party->connect(party, HLA_EVOKED);
    CHECK(!party->evokeCallback(-1));
    THROWS(FederateNotExecutionMember, party->timeAdvanceRequest(HLAfloat64Time(1)));
    THROWS(FederateNotExecutionMember, party->getTimeFactory());
    THROWS(FederateNotExecutionMember, party->resignFederationExecution(NO_ACTION));
    for (const wchar_t *name : {L"road", L""}) {
        THROWS(FederationExecutionDoesNotExist, party->joinFederationExecution(L"type", name));
        THROWS(FederationExecutionDoesNotExist, party->destroyFederationExecution(name));
    }
    THROWS(CouldNotOpenFDD, party->createFederationExecution(L"road", L"/no/such.xml"));
    THROWS(CouldNotCreateLogicalTimeFactory,
           party->createFederationExecution(L"road", model_path(), L"Sundial"));
    THROWS(CouldNotOpenMIM, party->createFederationExecutionWithMIM(L"road", {}, L"/no/such.xml"));
    THROWS(ErrorReadingMIM, party->createFederationExecutionWithMIM(L"road", {}, L"data:,<"));
    THROWS(DesignatorIsHLAstandardMIM,
           party->createFederationExecutionWithMIM(L"road", {}, L"HLAstandardMIM"));
}

Test(cpp_federation, an_empty_mim_designator_means_the_standard_one)
{
    Party party;
    party->connect(party, HLA_EVOKED);
    party->createFederationExecutionWithMIM(L"road", {model_path()}, L"");
    party->joinFederationExecution(L"type", L"road", std::vector<std::wstring>{model_path()});
    CHECK(party->getObjectClassHandle(L"HLAmanager.HLAfederate").isValid());
}

Test(cpp_federation, modules_may_be_urls)
{
    Party party;
    party->connect(party, HLA_EVOKED);
    std::wstring url = L"file://" + model_path();
    party->createFederationExecution(L"road", url.replace(url.size() - 4, 1, L"%2e"),
                                     L"HLAinteger64Time");
    THROWS(ErrorReadingFDD,
           party->joinFederationExecution(L"", L"road", std::vector<std::wstring>{L"data:,<"}));
    party->joinFederationExecution(
        L"", L"road",
        std::vector<std::wstring>{L"data:,<objectModel><objects><objectClass><name>HLAobjectRoot</"
                                  L"name><objectClass><name>Bus</name></objectClass></"
                                  L"objectClass></objects></objectModel>"});
    CHECK(party->getObjectClassHandle(L"Bus") != party->getObjectClassHandle(L"Car"));
    party->listFederationExecutions();
    SAME(party.heard(), L"road HLAinteger64Time;");
    THROWS(FederateIsExecutionMember, party->disconnect());
    THROWS(FederatesCurrentlyJoined, party->destroyFederationExecution(L"road"));
    party->resignFederationExecution(NO_ACTION);
    party->destroyFederationExecution(L"road");
}

Test(cpp_federation, each_resign_action_keeps_its_meaning)
{
    Party a(L"a"), b(L"b");
    for (int action = UNCONDITIONALLY_DIVEST_ATTRIBUTES; action <= NO_ACTION; action++) {
        a->setAutomaticResignDirective(ResignAction(action));
        CHECK(a->getAutomaticResignDirective() == action);
    }
    b->subscribeObjectClassAttributes(b.car, {b.speed});
    a->publishObjectClassAttributes(a.car, {a.speed});
    a->registerObjectInstance(a.car);
    SAME(b.await(), L"discover;");
    THROWS(InvalidResignAction, a->resignFederationExecution(ResignAction(7)));
    THROWS(FederateOwnsAttributes, a->resignFederationExecution(NO_ACTION));
    THROWS(FederateOwnsAttributes,
           a->resignFederationExecution(CANCEL_PENDING_OWNERSHIP_ACQUISITIONS));
    a->resignFederationExecution(DELETE_OBJECTS);
    SAME(b.heard(), L"remove  ro;");
    THROWS(FederateHandleNotKnown, b->getFederateName(a.handle));
    THROWS(InvalidFederateHandle, b->getFederateName({}));
}

Test(cpp_federation, any_unicode_name_survives)
{
    const std::wstring names[] = {L"Zo\u00eb \u8eca \U0001F697\U0010FFFF",
                                  std::wstring(L"a\0b", 3),
                                  {wchar_t(0xd800), L'x', wchar_t(0xdcff)}};
    Party watcher(L"watcher");
    SAME(watcher->getObjectClassName(watcher->getObjectClassHandle(L"Stra\u00dfe")),
         L"HLAobjectRoot.Stra\u00dfe");
    CHECK(
        watcher->getAttributeHandle(watcher->getObjectClassHandle(L"Stra\u00dfe"), L"\u9577\u3055")
            .isValid());
    for (const std::wstring &name : names) {
        Party party(name);
        SAME(watcher->getFederateName(party.handle), name);
        party->reserveObjectInstanceName(name);
        SAME(party.await(), L"reserved " + name + L';');
    }
}

Test(cpp_federation, points_report_success_failure_and_who_failed)
{
    Party a(L"a"), b(L"b");
    a->registerFederationSynchronizationPoint(L"go", bytes("tag"));
    SAME(a.heard(), L"registered go;announce go tag;");
    b->registerFederationSynchronizationPoint(L"go", {}, {b.handle});
    SAME(b.heard(), L"announce go tag;not registered go 0;");
    THROWS(InvalidFederateHandle,
           a->registerFederationSynchronizationPoint(L"x", {}, {FederateHandle()}));
    a->synchronizationPointAchieved(L"go", false);
    b->synchronizationPointAchieved(L"go");
    SAME(b.await(), L"synchronized go 1;");
    THROWS(SynchronizationPointLabelNotAnnounced, b->synchronizationPointAchieved(L""));
}

Test(cpp_federation, saves_and_restores)
{
    Party a(L"a");
    a->requestFederationSave(L"one");
    SAME(a.await(), L"save one;");
    THROWS(SaveInProgress, a->publishInteractionClass(a.honk));
    a->abortFederationSave();
    SAME(a.await(), L"save aborted;");
    a->requestFederationSave(L"one", HLAfloat64Time(2));
    SAME(a.await(), L"save one at 2;");
    a->federateSaveBegun();
    a->federateSaveNotComplete();
    SAME(a.await(), L"not saved 1;");
    a->requestFederationSave(L"one");
    SAME(a.await(), L"save one;");
    a->federateSaveBegun();
    a->queryFederationSaveStatus();
    SAME(a.await(), L"save status 2;");
    a->federateSaveComplete();
    SAME(a.await(), L"saved;");

    a->requestFederationRestore(L"two");
    SAME(a.await(), L"will not restore two;");
    const std::pair<void (RTIambassador::*)(), const wchar_t *> endings[] = {
        {&RTIambassador::abortFederationRestore, L"restore aborted;"},
        {&RTIambassador::federateRestoreNotComplete, L"not restored 1;"},
        {&RTIambassador::federateRestoreComplete, L"restored;"}};
    for (const auto &ending : endings) {
        a->requestFederationRestore(L"one");
        SAME(a.await(), L"will restore one;");
        SAME(a.await(), L"begun;");
        SAME(a.await(), L"restore one a;");
        a->queryFederationRestoreStatus();
        SAME(a.await(), L"restore status " + std::to_wstring(FEDERATE_RESTORING) + L';');
        (*a.rti.*ending.first)();
        SAME(a.await(), ending.second);
    }
}

Test(cpp_federation, a_callback_may_send_but_not_evoke_or_leave)
{
    Party a(L"a");
    a.in_callback = [&] {
        THROWS(CallNotAllowedFromWithinCallback, a->evokeCallback(0));
        THROWS(CallNotAllowedFromWithinCallback, a->evokeMultipleCallbacks(0, 0));
        THROWS(CallNotAllowedFromWithinCallback, a->connect(a, HLA_EVOKED));
        THROWS(CallNotAllowedFromWithinCallback, a->disconnect());
        THROWS(CallNotAllowedFromWithinCallback, a->joinFederationExecution(L"type", L"road"));
        THROWS(CallNotAllowedFromWithinCallback, a->resignFederationExecution(NO_ACTION));
        a->publishInteractionClass(a.honk);
    };
    a->reserveObjectInstanceName(L"x");
    SAME(a.await(), L"reserved x;");
    a->sendInteraction(a.honk, {}, {});
}

Test(cpp_federation, the_federate_goes_on_after_a_callback_throws)
{
    Party a(L"a");
    a.in_callback = [] { throw FederateInternalError(L"allowed by the standard"); };
    a->reserveObjectInstanceName(L"x");
    SAME(a.await(), L"reserved x;");
    a.in_callback = [] { throw std::runtime_error("not allowed"); };
    a->reserveObjectInstanceName(L"y");
    THROWS(RTIinternalError, a.await());
    a.in_callback = [] { throw 1; };
    a->reserveObjectInstanceName(L"z");
    THROWS(RTIinternalError, a.heard());
    SAME(a.heard(), L"reserved y;reserved z;");
}

Test(cpp_federation, a_callback_may_destroy_the_ambassador)
{
    Party a(L"a"), b(L"b");
    a.in_callback = [&] { a.rti.reset(); };
    a->reserveObjectInstanceName(L"x");
    a->reserveObjectInstanceName(L"y");
    a.flush();
    CHECK(!a->evokeMultipleCallbacks(10, 10));
    SAME(a.await(), L"reserved x;");
    b.heard();
    THROWS(NameNotFound, b->getFederateHandle(L"a"));
}

Test(cpp_federation, disabled_callbacks_wait)
{
    Party a(L"a");
    a->disableCallbacks();
    a->reserveObjectInstanceName(L"x");
    SAME(a.heard(), L"");
    a->enableCallbacks();
    SAME(a.heard(), L"reserved x;");
}

Test(cpp_federation, a_lost_connection_is_told_once_and_leaves_the_federate_unconnected)
{
    Party a(L"a");
    stop_executive();
    SAME(a.await(), L"lost;");
    THROWS(NotConnected, a->publishInteractionClass(a.honk));
    CHECK(!a->evokeCallback(0));
    start_executive();
    a->connect(a, HLA_EVOKED);
    a->createFederationExecution(L"road", model_path());
    a->joinFederationExecution(L"type", L"road");
    SAME(a.heard(), L"");
}
