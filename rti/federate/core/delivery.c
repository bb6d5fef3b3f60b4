/* Chooses the next callback. Notices and receive-ordered messages come first, in order of arrival,
 * so that a discovery precedes every reflection. Confirmations, timestamp-ordered messages and
 * grants follow. */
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
    bool delivered = true;
    switch (event->type) {
    case TAC_FRAME_PEER_LEFT:
        delivered = frame.peer_left.lost;
        if (delivered)
            TAC_CALL_BACK(federate, federate_lost, (tactus_federate_handle){event->sender->handle},
                          event->sender->name);
        break;
    case TAC_FRAME_NOTICE:
        TAC_CALL_BACK(federate, message_cancelled, (tactus_federate_handle){frame.notice.sender},
                      tac_public_time(&federate->member->time,
                                      frame.notice.stamp ? frame.notice.tag.time : TAC_NO_TIME));
        break;
    case TAC_FRAME_OWNERSHIP_NEWS: delivered = tac_deliver_ownership_news(federate, &frame); break;
    case TAC_FRAME_RETRACTED: tac_deliver_retracted(federate, &frame.retracted); break;
    case TAC_FRAME_SCOPE: delivered = tac_deliver_scope(federate, &frame.scope); break;
    case TAC_FRAME_ADVISORY: delivered = tac_deliver_advisory(federate, &frame.advisory); break;
    case TAC_FRAME_TRANSPORT: delivered = tac_deliver_transport(federate, &frame.transport); break;
    case TAC_FRAME_POINT_REGISTERED:
    case TAC_FRAME_ANNOUNCE_POINT:
    case TAC_FRAME_SYNCHRONIZED: tac_deliver_point(federate, &frame); break;
    default: tac_deliver_object_notice(federate, &frame); break;
    }
    tac_discard(federate->member, event);
    return delivered;
}

static bool is_save_notice_next(const tac_membership *member)
{
    const tac_line *line = next_line(member);
    return tac_has_save_notice(member, line ? line->first : NULL);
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
            outcome = tac_deliver_advance(federate);
        else if (tac_policy_is_pending(&member->time))
            outcome = tac_deliver_policy(federate);
        /* Dropping an unsubscribed update can release the removal that waited for it. */
    } while (outcome == TAC_NOTHING && next_line(member));
    return outcome;
}

/* What comes before a save_notice may turn out to have no callback. What comes after it can then be
 * delivered first, which does no harm: the federate stops only at the save_notice's callback. */
tac_outcome tac_deliver(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    if (!member->saving)
        return deliver_queued(federate);
    tac_outcome outcome =
        member->frozen || is_save_notice_next(member) ? TAC_NOTHING : deliver_queued(federate);
    if (outcome != TAC_NOTHING || !is_save_notice_next(member))
        return outcome;
    tac_deliver_save_notice(federate);
    return TAC_CALLBACK;
}

bool tac_may_deliver(const tac_membership *member)
{
    if (member->saving && (member->frozen || is_save_notice_next(member)))
        return is_save_notice_next(member);
    const tac_timeline *time = &member->time;
    const tac_line *line = next_line(member);
    if (line)
        return !line->first->missing;
    if (tac_is_advancing(time))
        return tac_advance_may_proceed(member);
    const tac_event *first = tac_heap_first(&member->ordered);
    tac_tag need = tac_policy_need(time);
    return tac_policy_is_pending(time) && !tac_tag_before(time->bound, need) &&
           !(first && first->missing && tac_tag_before(first->message.tag, need));
}
