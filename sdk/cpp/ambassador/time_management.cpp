/* Time management. */
#include "ambassador/ambassador.h"

#include <RTI/time/HLAfloat64Time.h>
#include <RTI/time/HLAinteger64Time.h>

namespace tac {

namespace {

/* Sets the caller's object, unless the time is undefined. */
template <class Float, class Integer, class Value> bool assign(Value &result, tactus_time time)
{
    if (!time.type)
        return false;
    if (plain_time(result).type != time.type)
        throw RTIinternalError(L"the federation's time is " +
                               std::wstring(time_type_name(time.type)) + L", and the result's is " +
                               result.implementationName());
    if (time.type == TACTUS_TIME_FLOAT64)
        result = Float(time.f64);
    else
        result = Integer(time.i64);
    return true;
}

bool query(const Session &session, decltype(&tactus_query_galt) service, LogicalTime &result)
{
    tactus_time time;
    session.check(service(session.federate, &time));
    return assign<HLAfloat64Time, HLAinteger64Time>(result, time);
}

} // namespace

void Ambassador::enableTimeRegulation(const LogicalTimeInterval &lookahead)
{
    session.check(tactus_enable_time_regulation(federate, session.checked(lookahead)));
}

void Ambassador::disableTimeRegulation()
{
    session.check(tactus_disable_time_regulation(federate));
}

void Ambassador::enableTimeConstrained()
{
    session.check(tactus_enable_time_constrained(federate));
}

void Ambassador::disableTimeConstrained()
{
    session.check(tactus_disable_time_constrained(federate));
}

void Ambassador::timeAdvanceRequest(const LogicalTime &time)
{
    session.check(tactus_time_advance_request(federate, session.checked(time)));
}

void Ambassador::timeAdvanceRequestAvailable(const LogicalTime &time)
{
    session.check(tactus_time_advance_request_available(federate, session.checked(time)));
}

void Ambassador::nextMessageRequest(const LogicalTime &time)
{
    session.check(tactus_next_message_request(federate, session.checked(time)));
}

void Ambassador::nextMessageRequestAvailable(const LogicalTime &time)
{
    session.check(tactus_next_message_request_available(federate, session.checked(time)));
}

void Ambassador::flushQueueRequest(const LogicalTime &time)
{
    session.check(tactus_flush_queue_request(federate, session.checked(time)));
}

void Ambassador::enableAsynchronousDelivery()
{
    session.check(tactus_enable_asynchronous_delivery(federate));
}

void Ambassador::disableAsynchronousDelivery()
{
    session.check(tactus_disable_asynchronous_delivery(federate));
}

bool Ambassador::queryGALT(LogicalTime &time)
{
    return query(session, tactus_query_galt, time);
}

void Ambassador::queryLogicalTime(LogicalTime &time)
{
    query(session, tactus_query_logical_time, time);
}

bool Ambassador::queryLITS(LogicalTime &time)
{
    return query(session, tactus_query_lits, time);
}

void Ambassador::modifyLookahead(const LogicalTimeInterval &lookahead)
{
    session.check(tactus_modify_lookahead(federate, session.checked(lookahead)));
}

void Ambassador::queryLookahead(LogicalTimeInterval &lookahead)
{
    tactus_time interval;
    session.check(tactus_query_lookahead(federate, &interval));
    assign<HLAfloat64Interval, HLAinteger64Interval>(lookahead, interval);
}

void Ambassador::retract(MessageRetractionHandle retraction)
{
    if (!retracts())
        throw MessageCanNoLongerBeRetracted(L"TACTUS_RETRACTION is off; set it to on");
    session.check(tactus_retract(federate, to_c(retraction)));
}

void Ambassador::changeAttributeOrderType(ObjectInstanceHandle object,
                                          const AttributeHandleSet &attributes, OrderType order)
{
    Array set(attributes);
    session.check(tactus_change_attribute_order_type(federate, to_c(object), set.data, set.count,
                                                     to_c(order)));
}

void Ambassador::changeInteractionOrderType(InteractionClassHandle interactionClass,
                                            OrderType order)
{
    session.check(
        tactus_change_interaction_order_type(federate, to_c(interactionClass), to_c(order)));
}

} // namespace tac
