/* Hands events and inputs to the parts, and serves the calls that they make meanwhile. */
#include "base/c_locale.h"
#include "devs/model/model.h"
#include "hybrid/engine/flow.h"

#include <stdarg.h>

enum { MOST_ROUNDS = 10000 };

tactus_status tactus_hybrid_emit(tactus_hybrid_context *self, size_t port, const void *value,
                                 size_t size)
{
    if (!self)
        return TACTUS_INVALID_ARGUMENT;
    const tac_block *block = self->block;
    tac_flow *flow = self->flow;
    const char *fault = !self->may_emit                              ? "outside on_event"
                        : port >= block->part->output_count          ? "which it does not have"
                        : tac_is_signal(&block->kind->outputs[port]) ? "which is a signal port"
                        : !tac_size_fits(&block->kind->outputs[port], size) || (size && !value)
                            ? "but not a value of that port's size"
                            : NULL;
    if (fault) {
        tac_flow_fail(flow, TACTUS_INVALID_MODEL, block, flow->instant,
                      "it emits on output %zu, %s", port, fault);
        return TACTUS_INVALID_MODEL;
    }
    flow->emit(flow->context, block, port, (tactus_bytes){value, size});
    return TACTUS_OK;
}

void tactus_hybrid_fail(tactus_hybrid_context *self, const char *format, ...)
{
    if (!self)
        return;
    tac_error cause = {"the model has failed"};
    va_list arguments;
    va_start(arguments, format);
    if (format)
        (void)tac_vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    tac_flow_fail(self->flow, TACTUS_MODEL_FAILED, self->block, self->flow->instant, "%s",
                  cause.message);
}

void tactus_hybrid_end_run(tactus_hybrid_context *self)
{
    if (self)
        self->flow->ended = true;
}

static void report(tac_flow *flow, const tac_block *block, tactus_hybrid_cause cause, size_t index,
                   tactus_bytes value)
{
    tactus_hybrid_notice notice = {flow->instant, block->model, cause, index, value};
    tac_recorder_event(flow->recorder, &notice);
}

/* Reports the block's reasons for an event, and gives whether it has any. */
static bool report_causes(tac_flow *flow, const tac_block *block, const tactus_hybrid_event *event)
{
    bool any = block->wants_event || event->timed || event->count;
    for (size_t i = 0; i < block->kind->guard_count; i++) {
        any |= event->crossed[i] != 0;
        if (event->crossed[i])
            report(flow, block, event->crossed[i] > 0 ? TACTUS_HYBRID_ROSE : TACTUS_HYBRID_FELL, i,
                   (tactus_bytes){0});
    }
    if (event->timed)
        report(flow, block, TACTUS_HYBRID_TIMED, 0, (tactus_bytes){0});
    for (size_t i = 0; i < event->count; i++)
        report(flow, block, TACTUS_HYBRID_INPUT, event->messages[i].port,
               (tactus_bytes){event->messages[i].value, event->messages[i].size});
    return any;
}

static void handle(tac_flow *flow, tac_block *block)
{
    tactus_hybrid_event event = {.time = flow->instant,
                                 .state = flow->system->values + block->state,
                                 .data = block->data,
                                 .input = flow->inputs_before + block->input,
                                 .crossed = flow->crossed + block->guard,
                                 .timed = block->next_time == flow->instant,
                                 .messages = block->messages.items,
                                 .count = block->messages.count};
    block->handled = report_causes(flow, block, &event);
    if (block->handled && flow->rounds > MOST_ROUNDS)
        tac_flow_fail(flow, TACTUS_ZENO_BEHAVIOUR, block, event.time,
                      "Zeno behaviour: %d rounds of events have followed each other with no time "
                      "passing",
                      MOST_ROUNDS);
    else if (block->handled && block->kind->on_event)
        block->kind->on_event(&event, &(tactus_hybrid_context){flow, block, true});
    block->messages.count = 0;
}

/* Every part sees the inputs from before the event, so their order does not matter. */
static tactus_status handle_all(tac_flow *flow, double time)
{
    tac_system *system = flow->system;
    tac_flow_accept(flow, time);
    tac_flow_load(flow, time);
    if (flow->recorder->active) {
        tac_recorder_cut(flow->recorder, time);
        tac_recorder_add(flow->recorder, time);
        tac_recorder_flush(flow->recorder, time);
    }
    for (size_t b = 0; b < flow->reactive.count; b++) {
        const tac_block *block = flow->reactive.items[b];
        for (size_t i = block->input; i < block->input + block->part->input_count; i++)
            flow->inputs_before[i] = system->values[system->input_slots[i]];
    }
    flow->events++;
    for (size_t b = 0; b < flow->reactive.count; b++)
        handle(flow, flow->reactive.items[b]);
    if (flow->failure == TACTUS_OK)
        tac_flow_restart(flow, time);
    return flow->failure;
}

static void enter(tac_flow *flow, double time)
{
    if (time != flow->instant) {
        flow->rounds = 0;
        flow->watch.first_step = 0;
    }
    flow->instant = time;
}

tactus_status tac_flow_fire(tac_flow *flow)
{
    enter(flow, flow->end);
    flow->rounds++;
    if (flow->outlook != TAC_FAILURE && tac_flow_verify(flow, flow->end) &&
        flow->outlook == TAC_CROSSING)
        tac_guards_cross(flow);
    return flow->failure != TACTUS_OK ? flow->failure : handle_all(flow, flow->end);
}

tactus_status tac_flow_input(tac_flow *flow, double time, tac_mailbox *mailbox)
{
    tac_flow_return(flow, time);
    flow->failure = TACTUS_OK;
    if (!tac_flow_verify(flow, time))
        return flow->failure;
    enter(flow, time);
    tac_guards_rewind(flow, time);
    for (size_t i = 0; i < mailbox->letters.count; i++) {
        const tac_letter *letter = &mailbox->letters.items[i];
        tac_block *block = flow->system->blocks.items[letter->block];
        if (block->kind->on_event)
            TAC_PUSH(block->messages, (tactus_devs_message){tac_letter_value(mailbox, letter).data,
                                                            letter->port, letter->size});
    }
    tactus_status status = handle_all(flow, time);
    tac_mailbox_clear(mailbox);
    return status;
}
