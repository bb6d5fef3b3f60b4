/* Time management.
 *
 * The federate here is granted when the callback is sent, and its client only when it runs it. A
 * call between that and the acknowledgement either comes too early or from inside the handler, and
 * nothing tells which, once the client has received the callback. A correct program must never be
 * refused, so:
 * - such a call finds the request pending, unless a handler may be running and may make it;
 * - a program that does not wait for its answers shows that at its first request. So that one, and
 *   each for a time policy, is left pending for a moment. */
#include "fedpro/calls/values.h"

#include "base/clock.h"

#include <sys/timerfd.h>
#include <unistd.h>

static void end_pause(tool_ambassador *self)
{
    if (self->pause >= 0)
        close(self->pause);
    self->pause = -1;
}

static void begin_pause(tool_ambassador *self)
{
    int64_t delay = (int64_t)(self->options.first_answer_delay * 1e9) + 1;
    end_pause(self);
    self->pause = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    struct itimerspec once = {.it_value = {delay / TAC_SECOND, delay % TAC_SECOND}};
    if (self->pause >= 0 && timerfd_settime(self->pause, 0, &once, NULL) != 0)
        end_pause(self);
}

bool tool_is_pausing(tool_ambassador *self)
{
    uint64_t expiries;
    if (self->pause >= 0 && read(self->pause, &expiries, sizeof expiries) > 0)
        end_pause(self);
    return self->pause >= 0;
}

void tool_forget_time(tool_ambassador *self)
{
    end_pause(self);
    self->time_type = TACTUS_TIME_NONE;
    self->granted = self->regulating = self->constrained = 0;
    self->knows_to_wait = false;
}

/* Fails if the client cannot have seen the answer to its last request. */
static tactus_status check_answered(tool_ambassador *self)
{
    uint64_t seen = self->received > self->acknowledged ? self->received : self->acknowledged;
    tactus_status status = self->granted > seen       ? TACTUS_IN_TIME_ADVANCING_STATE
                           : self->regulating > seen  ? TACTUS_REQUEST_FOR_TIME_REGULATION_PENDING
                           : self->constrained > seen ? TACTUS_REQUEST_FOR_TIME_CONSTRAINED_PENDING
                                                      : TACTUS_OK;
    return status == TACTUS_OK
               ? status
               : TOOL_FAIL(
                     self, status,
                     "the federate has yet to run the callback that answers its last request");
}

/* The same for the calls that only an advance forbids. */
static tactus_status check_granted(tool_ambassador *self)
{
    return self->granted > self->received && self->granted > self->acknowledged
               ? check_answered(self)
               : TACTUS_OK;
}

static tactus_status ask_for_policy(tool_ambassador *self, tactus_status status)
{
    if (status == TACTUS_TIME_REGULATION_ALREADY_ENABLED && self->regulating > self->acknowledged)
        return TOOL_FAIL(self, TACTUS_REQUEST_FOR_TIME_REGULATION_PENDING,
                         "the federate has yet to run timeRegulationEnabled");
    if (status == TACTUS_TIME_CONSTRAINED_ALREADY_ENABLED && self->constrained > self->acknowledged)
        return TOOL_FAIL(self, TACTUS_REQUEST_FOR_TIME_CONSTRAINED_PENDING,
                         "the federate has yet to run timeConstrainedEnabled");
    TAC_TRY(status);
    self->knows_to_wait = false;
    begin_pause(self);
    return TACTUS_OK;
}

TOOL_CALL(enable_time_regulation)
{
    tactus_time lookahead;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOOKAHEAD, &lookahead));
    TAC_TRY(check_granted(self));
    return ask_for_policy(self, tactus_enable_time_regulation(self->federate, lookahead));
}

TOOL_CALL(disable_time_regulation)
{
    return tactus_disable_time_regulation(self->federate);
}

TOOL_CALL(enable_time_constrained)
{
    TAC_TRY(check_granted(self));
    return ask_for_policy(self, tactus_enable_time_constrained(self->federate));
}

TOOL_CALL(disable_time_constrained)
{
    return tactus_disable_time_constrained(self->federate);
}

static tactus_status request(tool_ambassador *self, const Pb__OneTime *in,
                             tactus_status (*service)(tactus_federate *, tactus_time))
{
    tactus_time time;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOGICAL_TIME, &time));
    TAC_TRY(check_answered(self));
    tactus_status status = service(self->federate, time);
    if (status == TACTUS_LOGICAL_TIME_ALREADY_PASSED && self->granted > self->acknowledged)
        return TOOL_FAIL(self, TACTUS_IN_TIME_ADVANCING_STATE,
                         "the federate has yet to run the callback that grants its last request");
    if (status == TACTUS_OK && !self->knows_to_wait)
        begin_pause(self);
    return status;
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
    return reply_time(self, time);
}

TOOL_CALL(modify_lookahead)
{
    tactus_time lookahead;
    TAC_TRY(tool_read_time(self, in->time, TACTUS_INVALID_LOOKAHEAD, &lookahead));
    TAC_TRY(check_granted(self));
    return tactus_modify_lookahead(self->federate, lookahead);
}

TOOL_CALL(query_lookahead)
{
    tactus_time lookahead;
    TAC_TRY(tactus_query_lookahead(self->federate, &lookahead));
    return reply_time(self, lookahead);
}

TOOL_CALL(retract)
{
    if (self->options.never_retracts)
        return TOOL_REFUSE(self, MessageCanNoLongerBeRetracted,
                           "TACTUS_RETRACTION is off; set it to on");
    return tactus_retract(self->federate, tool_retraction(in->handle));
}

TOOL_CALL(change_attribute_order_type)
{
    return tactus_change_attribute_order_type(self->federate, tool_object(in->of),
                                              TOOL_SET(attributes, in->set), tool_order(in->order));
}

TOOL_CALL(change_default_attribute_order_type)
{
    return tactus_change_default_attribute_order_type(self->federate, tool_object_class(in->of),
                                                      TOOL_SET(attributes, in->set),
                                                      tool_order(in->order));
}

TOOL_CALL(change_interaction_order_type)
{
    return tactus_change_interaction_order_type(self->federate, tool_interaction_class(in->of),
                                                tool_order(in->order));
}

static void regulation_enabled(TOOL_HEARING(tactus_time time))
{
    tool_ambassador *ambassador = self;
    TOOL_TELL(self, time_regulation_enabled, .time = tool_time(self, time));
    ambassador->regulating = ambassador->made;
}

static void constrained_enabled(TOOL_HEARING(tactus_time time))
{
    tool_ambassador *ambassador = self;
    TOOL_TELL(self, time_constrained_enabled, .time = tool_time(self, time));
    ambassador->constrained = ambassador->made;
}

static void note_grant(tool_ambassador *self)
{
    self->granted = self->made;
    self->knows_to_wait = true;
}

static void grant(TOOL_HEARING(tactus_time time))
{
    TOOL_TELL(self, time_advance_grant, .time = tool_time(self, time));
    note_grant(self);
}

static void flush_grant(TOOL_HEARING(tactus_time time, tactus_time optimistic))
{
    if (((tool_ambassador *)self)->of_2010)
        TOOL_TELL(self, time_advance_grant, .time = tool_time(self, time));
    else
        TOOL_TELL(self, flush_queue_grant, .time = tool_time(self, time),
                  .optimistic = tool_time(self, optimistic));
    note_grant(self);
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
    callbacks->flush_queue_grant = flush_grant;
    callbacks->request_retraction = request_retraction;
}
