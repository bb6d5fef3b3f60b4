#include "services/retraction.h"

#include "core/routing.h"
#include "services/objects/objects.h"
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

/* Null if the sender's share has gone, as it does when that stops publishing the class. */
static tac_instance *suspended_by(const tac_member *member, uint64_t object)
{
    tac_instance *instance = tac_find_instance(member->federation, object);
    const tac_holding *holding =
        instance && instance->deleted ? tac_holding_of(instance, member) : NULL;
    return holding && tac_set_has(&holding->owned, TAC_PRIVILEGE_TO_DELETE) ? instance : NULL;
}

/* All are told, since one that has had the deletion may have stopped knowing the object since. */
static void tell_settled(const tac_member *sender, const tac_settle_deletion_frame *frame)
{
    const tac_members *members = &sender->federation->members;
    for (size_t i = 0; i < members->count; i++)
        if (frame->retracted || members->items[i] != sender)
            TAC_TELL(members->items[i], deletion_settled, .object = frame->object,
                     .retracted = frame->retracted);
}

static void on_settle_deletion(tac_member *member, const tac_settle_deletion_frame *frame)
{
    if (!frame->retracted) {
        tac_instance *instance = tac_find_instance(member->federation, frame->object);
        tell_settled(member, frame);
        if (instance && instance->deleted)
            tac_instance_confirm_deletion(member, instance);
        return;
    }
    if (frame->name.size && !tac_check_name(member->session, frame->name))
        return;
    tac_instance *instance = suspended_by(member, frame->object);
    if (!instance || !tac_may_take_name_back(member, frame->name)) {
        tac_refuse(member->session, TACTUS_MESSAGE_CAN_NO_LONGER_BE_RETRACTED,
                   "the object cannot be brought back: %s",
                   instance ? "another object has its name, or another federate holds it"
                            : "the federate has stopped publishing its class");
        return;
    }
    on_retract(member, &(tac_retract_frame){.sequence = frame->sequence});
    if (member->session->rejected)
        return;
    tell_settled(member, frame);
    tac_instance_reconstitute(member->federation, instance, frame->name);
    tac_reply(member->session, (tactus_bytes){0});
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

tac_fedex_service tac_fedex_retraction_service = {
    .sizes = {.member = sizeof(tac_retractions)},
    .handlers =
        {
            .next_retractable = on_next_retractable,
            .retract = on_retract,
            .settle_deletion = on_settle_deletion,
        },
    .listens = {TAC_TIME_EVENTS(.regulation_changed = regulation_changed)},
    .free_member = free_member,
    .image_member = image_member,
};
