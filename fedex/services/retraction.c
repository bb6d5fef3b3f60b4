#include "services/retraction.h"

#include "core/routing.h"
#include "services/time.h"
#include "wire/saving.h"

static void on_next_retractable(tac_member *member, const tac_next_retractable_frame *frame)
{
    (void)frame;
    tac_retractions_of(member)->next_is_retractable = true;
}

void tac_route_retractable(tac_member *sender, tac_member *receiver,
                           const tac_message_frame *message)
{
    tac_time promise = sender->time.state.promise.time;
    tac_ledger_add(
        &tac_retractions_of(sender)->ledger,
        (tac_ledger_entry){message->sequence, message->tag, receiver->handle, TAC_STANDING},
        promise);
    receiver->session->frames_sent++;
    TAC_PUT(&receiver->session->outbox, retractable, .promise = promise);
}

/* A retraction counts in time as its message did, so that the grant which follows leaves the
 * receiver free to retract in its turn. */
static void on_retract(tac_member *member, const tac_retract_frame *frame)
{
    const tac_ledger *ledger = &tac_retractions_of(member)->ledger;
    for (tac_ledger_entry *entry = tac_ledger_find(ledger, frame->sequence);
         entry && entry < ledger->items + ledger->count && entry->sequence == frame->sequence;
         entry++) {
        tac_member *receiver = tac_map_get(&member->federation->members_by_handle, entry->receiver);
        if (!receiver || entry->fate != TAC_STANDING)
            continue;
        if (entry->tag.time <= member->time.state.promise.time ||
            tac_tag_before(entry->tag, receiver->time.bound)) {
            tac_reject(member->session, "it retracts a message that its promise has made final");
            return;
        }
        entry->fate = TAC_SETTLED;
        TAC_TELL(receiver, retracted, .sender = member->handle, .sequence = entry->sequence,
                 .tag = entry->tag);
        tac_time_routed(receiver, entry->tag);
    }
}

static void free_member(tac_member *member)
{
    TAC_RELEASE(tac_retractions_of(member)->ledger);
}

static void regulation_changed(tac_member *member)
{
    if (!member->time.regulating)
        TAC_RELEASE(tac_retractions_of(member)->ledger);
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_image_ledger(image, &tac_retractions_of(member)->ledger);
}

tac_service tac_fedex_retraction_service = {
    .sizes = {.member = sizeof(tac_retractions)},
    .handlers =
        {
            .next_retractable = on_next_retractable,
            .retract = on_retract,
        },
    .listens = {TAC_TIME_EVENTS(.regulation_changed = regulation_changed)},
    .free_member = free_member,
    .image_member = image_member,
};
