#include "federate/core/delivery.h"

#include "federate/core/receive.h"
#include "federate/core/service.h"
#include "federate/core/succession.h"

static bool takes_receive_order(const tac_timeline *time)
{
    /* A late regulator's jump is an advance too. */
    return time->constraint != TAC_ON || time->asynchronous || time->phase != TAC_GRANTED ||
           (time->regulation == TAC_PENDING && time->regulation_start > time->now.time);
}

static const tac_line *next_line(const tac_membership *member)
{
    const tac_event *notice = member->notices.first;
    const tac_event *message = member->received.first;
    if (message && takes_receive_order(&member->time) &&
        (!notice || message->arrival < notice->arrival))
        return &member->received;
    return notice ? &member->notices : NULL;
}

/* Returns whether the event had a callback. */
static bool deliver_event(tactus_federate *federate, tac_event *event)
{
    if ((event->type == TAC_FRAME_DISCOVER || federate->member->successions.count) &&
        tac_withhold(federate->member, event))
        return false;
    if (event->type == TAC_FRAME_MESSAGE)
        return tac_deliver_message(federate, event, TACTUS_ORDER_RECEIVE);
    tac_reader reader = tac_reader_of((tactus_bytes){event->bytes, event->size});
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    const tac_frame_handler *handler = &federate->services->frames[event->type];
    bool delivered = handler->deliver && handler->deliver(federate, &frame);
    tac_discard(federate->member, event);
    return delivered;
}

static bool is_gate_next(const tac_membership *member)
{
    const tac_line *line = next_line(member);
    return member->gate->has_callback(member, line ? line->first : NULL);
}

static tac_outcome deliver_queued(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    tac_outcome outcome = TAC_NOTHING;
    do {
        for (const tac_line *line; (line = next_line(member));) {
            /* A receive-ordered message is due at once, so all else waits for its body. */
            if (line->first->missing)
                return TAC_NOTHING;
            bool notice = line == &member->notices;
            if (deliver_event(federate,
                              tac_line_pop(notice ? &member->notices : &member->received)))
                return TAC_CALLBACK;
        }
        if (tac_is_advancing(&member->time))
            outcome = member->pacer->deliver_advance(federate);
        else if (tac_policy_is_pending(&member->time))
            outcome = member->pacer->deliver_policy(federate);
        /* Dropping an unsubscribed update can release the removal that waited for it. */
    } while (outcome == TAC_NOTHING && next_line(member));
    return outcome;
}

/* What comes before the gate's callback may turn out to have no callback. What comes after it can
 * then be delivered first, which does no harm: the federate stops only at that callback. */
tac_outcome tac_deliver(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    if (!member->gate)
        return deliver_queued(federate);
    tac_outcome outcome =
        member->frozen || is_gate_next(member) ? TAC_NOTHING : deliver_queued(federate);
    if (outcome != TAC_NOTHING || !is_gate_next(member))
        return outcome;
    member->gate->deliver(federate);
    return TAC_CALLBACK;
}

bool tac_may_deliver(const tac_membership *member)
{
    if (member->gate && (member->frozen || is_gate_next(member)))
        return is_gate_next(member);
    const tac_timeline *time = &member->time;
    const tac_line *line = next_line(member);
    if (line)
        return !line->first->missing;
    if (tac_is_advancing(time))
        return member->pacer->advance_may_proceed(member);
    const tac_event *first = tac_heap_first(&member->ordered);
    tac_tag need = tac_policy_need(time);
    return tac_policy_is_pending(time) && !tac_tag_before(time->bound, need) &&
           !(first && first->missing && tac_tag_before(first->message.tag, need));
}
