/* Retraction: taking a message back, and what becomes of it at a receiver. */
#include "federate/core/checks.h"
#include "federate/core/deletions.h"
#include "federate/core/io.h"
#include "federate/services/list.h"
#include "federate/services/time/internal.h"

#include <inttypes.h>

/* Only the executive knows whether the object's name is still free. */
static tactus_status retract_deletion(tactus_federate *federate, tac_open_deletion open)
{
    tactus_bytes name = tac_text_bytes(open.object->name);
    TAC_SAY(federate, settle_deletion, .object = open.id, .sequence = open.sequence,
            .retracted = true, .name = tac_is_reserved_for_rti(name) ? tac_text_bytes("") : name);
    return tac_call(federate); /* deletion_settled precedes the reply */
}

tactus_status tactus_retract(tactus_federate *federate, tactus_retraction retraction)
{
    TAC_TRY(tac_check_regulating(federate));
    tac_membership *member = federate->member;
    const tac_timeline *time = &member->time;
    if (retraction.sender.id != member->handle || retraction.id == 0 ||
        retraction.id > member->sequence)
        return TAC_REFUSE(federate, INVALID_MESSAGE_RETRACTION_HANDLE,
                          "the federate has sent no message with the handle %" PRIu32 "/%" PRIu64
                          ": only a timestamp-ordered message gets one",
                          retraction.sender.id, retraction.id);
    tac_ledger_entry *entry = tac_ledger_find(&member->retractable, retraction.id);
    if (!entry || entry->fate != TAC_STANDING)
        return TAC_REFUSE(federate, MESSAGE_CAN_NO_LONGER_BE_RETRACTED,
                          "the message %" PRIu64 " is retracted already, or has become final",
                          retraction.id);
    tac_time floor = tac_floor_of(federate).time;
    if (entry->tag.time <= floor)
        return TAC_REFUSE(federate, MESSAGE_CAN_NO_LONGER_BE_RETRACTED,
                          "the message for %s is final: the federate may retract only after %s",
                          TAC_SHOW(tac_public_time(time, entry->tag.time)),
                          TAC_SHOW(tac_public_time(time, floor)));
    entry->fate = TAC_SETTLED;
    const tac_open_deletion *deletion = tac_find_own_deletion(member, retraction.id);
    if (deletion)
        return retract_deletion(federate, *deletion);
    TAC_SAY(federate, retract, .sequence = retraction.id);
    return tac_commit(federate);
}

static void recall(tac_timeline *time, tac_tag tag)
{
    time->recalled = time->has_recalled ? tac_tag_min(time->recalled, tag) : tag;
    time->has_recalled = true;
}

static bool take_retracted(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    const tac_retracted_frame *retracted = &frame->retracted;
    tac_timeline *time = &member->time;
    tac_peer *sender = tac_map_get(&member->peers, retracted->sender);
    if (!sender || retracted->tag.time > tac_final_time(time->type))
        return false;
    /* The executive has done the same, since it cannot tell whether the message was delivered. */
    time->reported_head = tac_tag_min(time->reported_head, retracted->tag);
    tac_ledger_entry *entry = tac_ledger_find(&sender->retractable, retracted->sequence);
    if (entry && entry->fate == TAC_QUEUED) {
        entry->fate = TAC_WITHDRAWN;
        sender->has_withdrawn = true;
    } else if (entry && entry->fate == TAC_STANDING) {
        entry->fate = TAC_SETTLED;
        recall(time, retracted->tag);
        tac_line_push(&member->notices, tac_keep(member, frame, sender));
    }
    return true;
}

void tac_review_recalls(tac_membership *member)
{
    member->time.has_recalled = false;
    for (const tac_event *event = member->notices.first; event; event = event->next) {
        tac_reader reader = tac_reader_of((tactus_bytes){event->bytes, event->size});
        tac_frame frame;
        if (event->type == TAC_FRAME_RETRACTED && tac_read_frame(&reader, &frame))
            recall(&member->time, frame.retracted.tag);
    }
}

static bool deliver_retracted(tactus_federate *federate, const tac_frame *whole)
{
    const tac_retracted_frame *frame = &whole->retracted;
    TAC_CALL_BACK(federate, request_retraction,
                  ((tactus_retraction){{frame->sender}, frame->sequence}),
                  tac_public_time(&federate->member->time, frame->tag.time));
    return true;
}

static bool take_deletion_settled(tactus_federate *federate, const tac_frame *frame)
{
    tac_close_deletion(federate, frame->deletion_settled.object, frame->deletion_settled.retracted);
    return true;
}

static void peer_left(tactus_federate *federate, tac_peer *peer)
{
    tac_close_deletions(federate, peer->handle, TAC_NO_TIME);
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_RETRACTED, take_retracted, deliver_retracted},
    {TAC_FRAME_DELETION_SETTLED, take_deletion_settled},
    {0},
};

const tac_service tac_retraction_service = {
    .peer_left = peer_left,
    .frames = FRAMES,
};
