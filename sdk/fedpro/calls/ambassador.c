#include "fedpro/calls/values.h"

tool_ambassador *tool_ambassador_new(const tool_ambassador_options *options)
{
    tool_ambassador *self = TAC_NEW(tool_ambassador);
    self->options = *options;
    self->options.connect.size = sizeof self->options.connect;
    self->options.connect.standard = true;
    self->options.connect.lost_if_freed = true;
    if (options->first_answer_delay == 0)
        self->options.first_answer_delay = TOOL_FIRST_ANSWER_DELAY;
    self->pause = -1;
    self->received = UINT64_MAX;
    self->federate = tactus_federate_new();
    tactus_callbacks callbacks = {.size = sizeof callbacks, .context = self};
    tool_hear_connection(&callbacks);
    tool_hear_federation(&callbacks);
    tool_hear_saves(&callbacks);
    tool_hear_declarations(&callbacks);
    tool_hear_objects(&callbacks);
    tool_hear_ownership(&callbacks);
    tool_hear_time(&callbacks);
    tactus_set_callbacks(self->federate, &callbacks);
    tactus_set_interrupt_check(self->federate, options->interrupt_check, options->context);
    return self;
}

void tool_ambassador_free(tool_ambassador *self)
{
    if (!self)
        return;
    tactus_resign_action directive;
    if (tactus_get_automatic_resign_directive(self->federate, &directive) == TACTUS_OK)
        tactus_resign_federation_execution(self->federate, directive);
    tool_ambassador_abandon(self);
}

void tool_ambassador_abandon(tool_ambassador *self)
{
    tool_forget_time(self);
    tactus_federate_free(self->federate);
    tool_forget_removed(self, UINT64_MAX);
    TAC_RELEASE(self->removed);
    tool_scratch_release(&self->scratch);
    tac_buffer_release(&self->queue);
    free(self);
}

tactus_status tool_reply(tool_ambassador *self, const ProtobufCMessage *result)
{
    tool_put_envelope(self->response, self->call + 1, result);
    return TACTUS_OK;
}

static tactus_status serve(tool_ambassador *self, tactus_bytes body, tac_error *malformed)
{
    if (self->call >= TAC_COUNT(tool_call_handlers))
        return TOOL_REFUSE(self, RTIinternalError, "the protocol has no call with the number %u",
                           self->call);
    const ProtobufCFieldDescriptor *call = &pb__call_request__descriptor.fields[self->call - 1];
    const void *arguments = tool_unpack(&self->scratch, call->descriptor, body);
    if (!arguments && self->scratch.budget) {
        self->call = 0;
        return TAC_FAIL(malformed, TACTUS_COULD_NOT_DECODE, "the arguments of %s are malformed",
                        call->name);
    }
    if (!arguments)
        return TOOL_REFUSE(self, RTIinternalError, "the arguments of %s have too many parts",
                           call->name);
    if (tool_has_zero_in_text(call->descriptor, body))
        return TOOL_REFUSE(self, RTIinternalError, "a name or label may not hold U+0000");
    return tool_call_handlers[self->call](self, arguments);
}

bool tool_ambassador_call(tool_ambassador *self, tactus_bytes request, tac_buffer *response,
                          tac_error *error)
{
    tactus_bytes body;
    if (!tool_open_envelope(request, &self->call, &body) || !self->call)
        return TAC_FAIL(error, false, "a call is no CallRequest");
    size_t start = response->size;
    self->response = response;
    self->exception = NULL;
    tactus_status status = serve(self, body, error);
    if (status == TACTUS_OK && response->size == start)
        tool_reply(self, &TOOL_MESSAGE(Empty, empty, )->base);
    else if (status != TACTUS_OK && self->call)
        tool_reply_exception(self, status);
    tool_scratch_clear(&self->scratch);
    return self->call != 0;
}

void tool_ambassador_set_unreceived(tool_ambassador *self, size_t count)
{
    self->received = count < self->given ? self->given - count : 0;
}

void tool_tell(tool_ambassador *self, uint32_t number, ProtobufCMessage *body)
{
    body->descriptor = pb__callback_request__descriptor.fields[number - 1].descriptor;
    size_t size = 0;
    tac_buffer_append(&self->queue, &size, sizeof size);
    size_t start = self->queue.size;
    tool_put_envelope(&self->queue, number, body);
    size = self->queue.size - start;
    memcpy(self->queue.data + start - sizeof size, &size, sizeof size);
    self->made++;
}

/* The standard has no end of a run. The nearest that it has is a resignation by the RTI. */
static void end_run(tool_ambassador *self)
{
    static char reason[] = "the federation has reached its end time";
    tactus_resign_federation_execution(self->federate,
                                       TACTUS_RESIGN_CANCEL_THEN_DELETE_THEN_DIVEST);
    tool_forget_time(self);
    self->ended = self->options.in_run;
    if (self->ended)
        return;
    if (self->of_2010)
        TOOL_TELL(self, connection_lost, .text = reason);
    else
        TOOL_TELL(self, federate_resigned, .text = reason);
}

static void evoke(tool_ambassador *self)
{
    bool pending = self->connected && !tool_is_pausing(self);
    while (pending && self->given == self->made) {
        pending = false;
        tactus_status status = tactus_evoke_once(self->federate, 0, &pending);
        if (status == TACTUS_END_OF_RUN)
            end_run(self);
        if (status == TACTUS_CONNECTION_LOST)
            tool_take_loss(self);
    }
    tool_scratch_clear(&self->scratch);
}

bool tool_ambassador_next_callback(tool_ambassador *self, tac_buffer *request)
{
    evoke(self);
    if (self->given == self->made)
        return false;
    size_t size;
    memcpy(&size, self->queue.data + self->queue_start, sizeof size);
    tac_buffer_append(request, self->queue.data + self->queue_start + sizeof size, size);
    self->queue_start += sizeof size + size;
    if (++self->given == self->made) {
        self->queue_start = 0;
        tac_buffer_clear(&self->queue);
    }
    return true;
}

/* A handler that has failed changes nothing: the standard has the RTI go on. */
bool tool_ambassador_acknowledge(tool_ambassador *self, tactus_bytes response, tac_error *error)
{
    uint32_t outcome;
    tactus_bytes body;
    if (!tool_open_envelope(response, &outcome, &body))
        return TAC_FAIL(error, false, "the answer to a callback is no CallbackResponse");
    if (self->acknowledged == self->given)
        return TAC_FAIL(error, false, "no callback waits for an answer");
    tool_forget_removed(self, ++self->acknowledged);
    return true;
}

int tool_ambassador_descriptor(tool_ambassador *self)
{
    int descriptor = self->pause;
    if (descriptor < 0 && self->connected)
        tactus_get_descriptor(self->federate, &descriptor);
    return descriptor;
}

bool tool_ambassador_has_ended(const tool_ambassador *self)
{
    return self->ended;
}
