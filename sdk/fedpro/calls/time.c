/* Time management.
 *
 * The federate here is granted as soon as it may be, and its client only when it runs the callback.
 * A request therefore stays pending until the acknowledgement. But the handler may itself call, and
 * that comes first; so a call is let through if the client had received the callback by then. */
#include "fedpro/calls/values.h"

static bool is_unseen(const tool_ambassador *self, uint64_t callback)
{
    return callback > self->acknowledged && (callback > self->given || callback > self->received);
}

static tactus_status check_granted(tool_ambassador *self)
{
    if (!is_unseen(self, self->time.granted))
        return TACTUS_OK;
    return TOOL_REFUSE(self, InTimeAdvancingState,
                       "the federate has yet to run the callback that grants its request");
}

static tactus_status check_regulating(tool_ambassador *self, tactus_status otherwise)
{
    if (!is_unseen(self, self->time.regulating))
        return TACTUS_OK;
    return TOOL_FAIL(self, otherwise, "the federate has yet to run timeRegulationEnabled");
}

static tactus_status check_constrained(tool_ambassador *self, tactus_status otherwise)
{
    if (!is_unseen(self, self->time.constrained))
        return TACTUS_OK;
    return TOOL_FAIL(self, otherwise, "the federate has yet to run timeConstrainedEnabled");
}

TOOL_CALL(enable_time_regulation)
{
    tactus_time lookahead;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOOKAHEAD, &lookahead));
    TAC_TRY(check_regulating(self, TACTUS_REQUEST_FOR_TIME_REGULATION_PENDING));
    TAC_TRY(check_granted(self));
    return tactus_enable_time_regulation(self->federate, lookahead);
}

TOOL_CALL(disable_time_regulation)
{
    TAC_TRY(check_regulating(self, TACTUS_TIME_REGULATION_IS_NOT_ENABLED));
    return tactus_disable_time_regulation(self->federate);
}

TOOL_CALL(enable_time_constrained)
{
    TAC_TRY(check_constrained(self, TACTUS_REQUEST_FOR_TIME_CONSTRAINED_PENDING));
    TAC_TRY(check_granted(self));
    return tactus_enable_time_constrained(self->federate);
}

TOOL_CALL(disable_time_constrained)
{
    TAC_TRY(check_constrained(self, TACTUS_TIME_CONSTRAINED_IS_NOT_ENABLED));
    return tactus_disable_time_constrained(self->federate);
}

static tactus_status request(tool_ambassador *self, const Pb__OneTime *in,
                             tactus_status (*service)(tactus_federate *, tactus_time))
{
    tactus_time time;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOGICAL_TIME, &time));
    TAC_TRY(check_granted(self));
    TAC_TRY(check_regulating(self, TACTUS_REQUEST_FOR_TIME_REGULATION_PENDING));
    TAC_TRY(check_constrained(self, TACTUS_REQUEST_FOR_TIME_CONSTRAINED_PENDING));
    return service(self->federate, time);
}

TOOL_CALL(time_advance_request)
{
    return request(self, in, tactus_time_advance_request);
}

TOOL_CALL(time_advance_request_available)
{
    return request(self, in, tactus_time_advance_request_available);
}

TOOL_CALL(next_message_request)
{
    return request(self, in, tactus_next_message_request);
}

TOOL_CALL(next_message_request_available)
{
    return request(self, in, tactus_next_message_request_available);
}

TOOL_CALL(flush_queue_request)
{
    return request(self, in, tactus_flush_queue_request);
}

TOOL_CALL(enable_asynchronous_delivery)
{
    return tactus_enable_asynchronous_delivery(self->federate);
}

TOOL_CALL(disable_asynchronous_delivery)
{
    return tactus_disable_asynchronous_delivery(self->federate);
}

static tactus_status query_bound(tool_ambassador *self,
                                 tactus_status (*service)(tactus_federate *, tactus_time *))
{
    tactus_time time;
    TAC_TRY(service(self->federate, &time));
    Pb__MaybeTime *result = TOOL_MESSAGE(MaybeTime, maybe_time, .time = tool_time(self, time),
                                         .valid = time.type != TACTUS_TIME_NONE);
    return tool_reply(self, &TOOL_MESSAGE(TimeResult, time_result, .result = result)->base);
}

TOOL_CALL(query_galt)
{
    return query_bound(self, tactus_query_galt);
}

TOOL_CALL(query_lits)
{
    return query_bound(self, tactus_query_lits);
}

static tactus_status reply_time(tool_ambassador *self, tactus_time time)
{
    return tool_reply(self, &TOOL_MESSAGE(OneTime, one_time, .time = tool_time(self, time))->base);
}

TOOL_CALL(query_logical_time)
{
    tactus_time time;
    TAC_TRY(tactus_query_logical_time(self->federate, &time));
    bool lags = is_unseen(self, self->time.granted) || is_unseen(self, self->time.regulating);
    return reply_time(self, lags ? self->time.before : time);
}

TOOL_CALL(modify_lookahead)
{
    tactus_time lookahead;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOOKAHEAD, &lookahead));
    TAC_TRY(check_regulating(self, TACTUS_TIME_REGULATION_IS_NOT_ENABLED));
    TAC_TRY(check_granted(self));
    return tactus_modify_lookahead(self->federate, lookahead);
}

TOOL_CALL(query_lookahead)
{
    tactus_time lookahead;
    TAC_TRY(check_regulating(self, TACTUS_TIME_REGULATION_IS_NOT_ENABLED));
    TAC_TRY(tactus_query_lookahead(self->federate, &lookahead));
    return reply_time(self, lookahead);
}

TOOL_CALL(retract)
{
    return tactus_retract(self->federate, tool_retraction(in->handle));
}

TOOL_CALL(change_attribute_order_type)
{
    return tactus_change_attribute_order_type(self->federate, tool_object(in->of),
                                              TOOL_SET(attributes, in->set), tool_order(in->order));
}

TOOL_CALL(change_interaction_order_type)
{
    return tactus_change_interaction_order_type(self->federate, tool_interaction_class(in->of),
                                                tool_order(in->order));
}

/* Gives the count of the callback that is about to tell of the move. */
static uint64_t move_to(tool_ambassador *self, tactus_time time)
{
    self->time.before = self->time.now;
    self->time.now = time;
    return self->made + 1;
}

static void regulation_enabled(TOOL_HEARING(tactus_time time))
{
    tool_ambassador *ambassador = self;
    ambassador->time.regulating = move_to(self, time);
    TOOL_TELL(self, time_regulation_enabled, .time = tool_time(self, time));
}

static void constrained_enabled(TOOL_HEARING(tactus_time time))
{
    tool_ambassador *ambassador = self;
    ambassador->time.constrained = ambassador->made + 1;
    TOOL_TELL(self, time_constrained_enabled, .time = tool_time(self, time));
}

static void grant(TOOL_HEARING(tactus_time time))
{
    tool_ambassador *ambassador = self;
    ambassador->time.granted = move_to(self, time);
    TOOL_TELL(self, time_advance_grant, .time = tool_time(self, time));
}

static void request_retraction(TOOL_HEARING(tactus_retraction retraction, tactus_time time))
{
    (void)time;
    TOOL_TELL(self, request_retraction, .handle = tool_retraction_handle(self, retraction));
}

void tool_hear_time(tactus_callbacks *callbacks)
{
    callbacks->time_regulation_enabled = regulation_enabled;
    callbacks->time_constrained_enabled = constrained_enabled;
    callbacks->time_advance_grant = grant;
    callbacks->request_retraction = request_retraction;
}
