/* The time types, and time management with each. */
#include "party.h"

#include <RTI/time/HLAfloat64TimeFactory.h>
#include <RTI/time/HLAinteger64TimeFactory.h>
#include <cmath>

FEDERATION_SUITE(cpp_time);

template <class Time, class Interval> static void exchange_in_order()
{
    Party a(L"a", Time().implementationName()), b(L"b");
    SAME(b->getTimeFactory()->getName(), Time().implementationName());
    Time time(7);
    CHECK(!b->queryGALT(time) && !b->queryLITS(time) && time.getTime() == 7);
    a->enableTimeRegulation(Interval(2));
    SAME(a.await(), L"regulating 0;");
    b->enableTimeConstrained();
    SAME(b.await(), L"constrained 0;");
    CHECK(b->queryGALT(time) && time.getTime() == 2);
    b->subscribeInteractionClass(b.honk);
    b->subscribeObjectClassAttributes(b.car, {b.speed});
    a->publishInteractionClass(a.honk);
    a->publishObjectClassAttributes(a.car, {a.speed});
    ObjectInstanceHandle mini = a->registerObjectInstance(a.car);

    THROWS(InvalidLogicalTime, a->sendInteraction(a.honk, {}, {}, Time(1)));
    MessageRetractionHandle late = a->sendInteraction(a.honk, {}, bytes("late"), Time(9));
    a->retract(a->sendInteraction(a.honk, {}, bytes("never"), Time(4)));
    MessageRetractionHandle early =
        a->updateAttributeValues(mini, {{a.speed, bytes("1")}}, {}, Time(3));
    THROWS(InvalidMessageRetractionHandle, a->retract({}));
    a->timeAdvanceRequestAvailable(Time(5));
    SAME(a.heard(), L"grant 5;");
    b->nextMessageRequest(Time(100));
    SAME(b.heard(), L"discover;reflect Speed=1  tso at 3 tso retractable;grant 3;");
    CHECK(b.retraction == early && early != late && early.isValid());
    b->flushQueueRequest(Time(6));
    SAME(b.heard(), L"receive late tso at 9 tso retractable;grant 6;");
    a->retract(late);
    a.flush();
    b->nextMessageRequestAvailable(Time(6));
    SAME(b.heard(), L"retract;grant 6;");

    Interval lookahead;
    a->modifyLookahead(Interval(4));
    a->queryLookahead(lookahead);
    a->queryLogicalTime(time);
    CHECK(lookahead.getInterval() == 4 && time.getTime() == 5);
    a->disableTimeRegulation();
    CHECK(!a->sendInteraction(a.honk, {}, bytes("t"), Time(1)).isValid());
    a->deleteObjectInstance(mini, bytes("t"), Time(2));
    a.flush();
    b->enableAsynchronousDelivery();
    SAME(b.heard(), L"receive t ro at 1 ro;remove t ro at 2 ro;");
    b->disableAsynchronousDelivery();
    b->disableTimeConstrained();
    time.setFinal();
    b->timeAdvanceRequest(time);
    SAME(b.await(), L"grant final;");
}

Test(cpp_time, messages_come_in_order_of_float_time)
{
    exchange_in_order<HLAfloat64Time, HLAfloat64Interval>();
}

Test(cpp_time, messages_come_in_order_of_integer_time)
{
    exchange_in_order<HLAinteger64Time, HLAinteger64Interval>();
}

Test(cpp_time, a_time_of_the_other_type_is_refused)
{
    Party a(L"a");
    HLAinteger64Time integer(1);
    THROWS(InvalidLogicalTime, a->timeAdvanceRequest(integer));
    THROWS(InvalidLogicalTime, a->timeAdvanceRequest(HLAfloat64Time(NAN)));
    THROWS(InvalidLookahead, a->enableTimeRegulation(HLAinteger64Interval(1)));
    THROWS(InvalidLookahead, a->enableTimeRegulation(HLAfloat64Interval(-1)));
    THROWS(RTIinternalError, a->queryLogicalTime(integer));
    THROWS(InvalidLogicalTime, integer.operator<(HLAfloat64Time(2)));
    THROWS(InvalidLogicalTimeInterval, integer += HLAfloat64Interval(2));
}

Test(cpp_time_types, any_interval_moves_a_time_until_the_final_one)
{
    HLAfloat64Time time(1e300);
    time += HLAfloat64Interval(1);
    CHECK(time.getTime() == std::nextafter(1e300, INFINITY));
    time -= *HLAfloat64TimeFactory().makeEpsilon();
    time += HLAfloat64Interval(0);
    CHECK(time.getTime() == 1e300);
    THROWS(IllegalTimeArithmetic, time += HLAfloat64Interval(NAN));
    for (const wchar_t *name : {L"", L"HLAfloat64Time", L"HLAinteger64Time"}) {
        auto factory = LogicalTimeFactoryFactory::makeLogicalTimeFactory(name);
        auto last = factory->makeFinal(), first = factory->makeInitial();
        auto span = factory->makeZero();
        CHECK(span->isZero() && first->isInitial() && *first < *last && !(*first >= *last));
        span->setToDifference(*last, *first);
        *last += *span;
        *first += *span;
        CHECK(last->isFinal() && *first == *last);
    }
    CHECK(!LogicalTimeFactoryFactory::makeLogicalTimeFactory(L"Sundial").get());
}

Test(cpp_time_types, a_time_is_eight_big_endian_bytes)
{
    SAME(hex(HLAfloat64Time(1.5).encode()), L"3ff8000000000000");
    SAME(hex(HLAinteger64Interval(258).encode()), L"0000000000000102");
    HLAinteger64TimeFactory factory;
    SAME(factory.decodeLogicalTime(HLAinteger64Time(9007199254740993).encode())->toString(),
         L"9007199254740993");
    // As the MOM gives it, after a count.
    SAME(factory.decodeLogicalTime(VariableLengthData("\0\0\0\x08\0\0\0\0\0\0\0\x05", 12))
             ->toString(),
         L"5");
    THROWS(CouldNotDecode, factory.decodeLogicalTime(bytes("nine long")));
    char buffer[7] = {};
    THROWS(CouldNotDecode, factory.decodeLogicalTimeInterval(buffer, sizeof buffer));
    THROWS(CouldNotEncode, HLAfloat64Time().encode(buffer, sizeof buffer));
    SAME(HLAfloat64Interval(0.1).toString(), L"0.1");
    SAME(HLAfloat64Time(-2.5).toString(), L"-2.5");
}

template <class Time, class Interval, class Number> static void start_late(Number expected)
{
    Party a(L"a", Time().implementationName()), b(L"b");
    a->enableTimeConstrained();
    SAME(a.await(), L"constrained 0;");
    a->timeAdvanceRequest(Time(6));
    SAME(a.await(), L"grant 6;");
    b->publishInteractionClass(b.honk);
    b->enableTimeRegulation(Interval(0));
    b.await();
    Time start;
    b->queryLogicalTime(start);
    CHECK(start.getTime() == expected);
    CHECK(b->sendInteraction(b.honk, {}, {}, start).isValid());
}

Test(cpp_time, late_regulator_with_no_lookahead_may_send_at_its_first_integer_time)
{
    start_late<HLAinteger64Time, HLAinteger64Interval>(7);
}

Test(cpp_time, late_regulator_with_no_lookahead_may_send_at_its_first_float_time)
{
    start_late<HLAfloat64Time, HLAfloat64Interval>(std::nextafter(6.0, 7.0));
}

Test(cpp_time, a_manager_advances_a_federate_and_has_its_services_reported)
{
    Party manager(L"manager"), other(L"other");
    auto send = [&](const wchar_t *name, const wchar_t *parameter, VariableLengthData value) {
        InteractionClassHandle order = manager->getInteractionClassHandle(name);
        manager->publishInteractionClass(order);
        manager->sendInteraction(
            order,
            {{manager->getParameterHandle(order, L"HLAfederate"), other.handle.encode()},
             {manager->getParameterHandle(order, parameter), value}},
            {});
        manager.flush();
    };
    send(L"HLAsetServiceReporting", L"HLAreportingState", VariableLengthData("\0\0\0\1", 4));
    send(L"HLAtimeAdvanceRequest", L"HLAtimeStamp", HLAfloat64Time(3).encode());
    SAME(other.await(), L"grant 3;");
    THROWS(FederateServiceInvocationsAreBeingReportedViaMOM,
           other->subscribeInteractionClass(
               other->getInteractionClassHandle(L"HLAreportServiceInvocation")));
}
