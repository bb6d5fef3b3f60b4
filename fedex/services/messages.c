#include "services/messages.h"

#include "core/fan_out.h"
#include "core/routing.h"
#include "services/best_effort.h"
#include "services/declaration.h"
#include "services/direct.h"
#include "services/directed.h"
#include "services/recent.h"
#include "services/regions/regions.h"
#include "services/retraction.h"
#include "services/transport.h"
#include "wire/values.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_message_events, tac_fedex_messages_service.listeners, __VA_ARGS__)

static inline bool has_parameters(const tac_member *sender, uint64_t class_id, tac_reader reader)
{
    const tac_fom_tree *tree = &sender->federation->fom->interactions;
    if (!tac_fom_has_class(tree, class_id))
        return false;
    for (tac_value value; tac_read_value(&reader, &value);)
        if (!tac_fom_has_member(tree, (uint32_t)class_id, value.handle))
            return false;
    return !reader.failed;
}

/* Each of the next four returns the receivers, or null if the message is not allowed. */

static const tac_members *route_directed(tac_member *sender, const tac_message_frame *message)
{
    tac_reader reader = tac_reader_of(message->values);
    tac_value head = {0};
    if (!tac_read_value(&reader, &head) || !has_parameters(sender, head.handle, reader))
        return NULL;
    return tac_directed_receivers(sender->federation, message->target, head.handle);
}

static const tac_members *route_interaction(tac_member *sender, const tac_message_frame *message)
{
    if (!has_parameters(sender, message->target, tac_reader_of(message->values)))
        return NULL;
    return tac_regions_of(sender)->next.size
               ? tac_subscribers_in_regions(sender, (uint32_t)message->target)
               : tac_subscribers(sender->federation, (uint32_t)message->target);
}

static const tac_members *route_update(tac_member *sender, const tac_instance *instance,
                                       const tac_set *owned, const tac_message_frame *message)
{
    tac_fedex *fedex = sender->federation->fedex;
    fedex->attributes.count = 0;
    tac_reader reader = tac_reader_of(message->values);
    for (tac_value value; tac_read_value(&reader, &value);) {
        if (!tac_set_has(owned, value.handle))
            return NULL;
        tac_set_add(&fedex->attributes, value.handle);
    }
    fedex->receivers.count = 0;
    bool regional = tac_is_regional(instance);
    for (size_t i = 0; regional && i < instance->scope->sights.count; i++) {
        const tac_sight *sight = &instance->scope->sights.items[i];
        if (sight->member != sender && tac_set_intersects(&sight->overlapping, &fedex->attributes))
            TAC_PUSH(fedex->receivers, sight->member);
    }
    for (size_t i = 0; !regional && i < instance->knowers.count; i++) {
        tac_knower knower = instance->knowers.items[i];
        if (knower.member != sender &&
            tac_set_intersects(&tac_declared_by(knower.member)->attributes.items[knower.class_id],
                               &fedex->attributes))
            TAC_PUSH(fedex->receivers, knower.member);
    }
    return reader.failed ? NULL : &fedex->receivers;
}

static const tac_members *route_deletion(tac_member *sender, const tac_instance *instance,
                                         const tac_set *owned)
{
    if (instance->deleted || !tac_set_has(owned, TAC_PRIVILEGE_TO_DELETE))
        return NULL;
    tac_members *receivers = &sender->federation->fedex->receivers;
    receivers->count = 0;
    for (size_t i = 0; i < instance->knowers.count; i++)
        TAC_PUSH(*receivers, instance->knowers.items[i].member);
    return receivers;
}

/* Simulators mostly update their objects in the order of registration, which is that of the ids.
 * Each update follows a chain of pointers through cold memory, so the chains of the next few are
 * fetched here, a link at a time. */
static void look_ahead(const tac_map *instances, uint64_t id)
{
    tac_map_prefetch(instances, id + 8);
    const tac_instance *coming = tac_map_get(instances, id + 6);
    if (!coming)
        return;
    __builtin_prefetch(coming);
    __builtin_prefetch(&coming->scope);
    if ((coming = tac_map_get(instances, id + 4))) {
        __builtin_prefetch(coming->holdings.items);
        __builtin_prefetch(coming->scope);
    }
    if (!(coming = tac_map_get(instances, id + 2)))
        return;
    if (coming->holdings.count)
        __builtin_prefetch(coming->holdings.items->owned.items);
    if (coming->scope)
        __builtin_prefetch(coming->scope->sights.items);
}

static const tac_members *route(tac_member *sender, const tac_message_frame *message)
{
    if (message->kind == TAC_INTERACTION)
        return route_interaction(sender, message);
    if (message->kind == TAC_DIRECTED)
        return route_directed(sender, message);
    const tac_instance *instance = tac_find_instance(sender->federation, message->target);
    const tac_holding *holding = instance ? tac_holding_of(instance, sender) : NULL;
    if (!holding)
        return NULL;
    if (message->kind == TAC_UPDATE) {
        look_ahead(&tac_objects_in(sender->federation)->instances, instance->id);
        return route_update(sender, instance, &holding->owned, message);
    }
    return message->kind == TAC_DELETION ? route_deletion(sender, instance, &holding->owned) : NULL;
}

/* The message's receivers; null if the sender has been rejected for it. */
static const tac_members *accept_message(tac_member *sender, const tac_message_frame *message)
{
    const tac_members *receivers =
        tac_has_valid_head(sender, message) ? route(sender, message) : NULL;
    if (!receivers) {
        tac_reject(sender->session, "it sent a message that is malformed, or not its own to send");
        return NULL;
    }
    if (message->stamp == TAC_TIMESTAMP_ORDER &&
        !tac_keeps_promise(sender, message->tag, receivers)) {
        tac_reject(sender->session, "it sent a message below its promise");
        return NULL;
    }
    sender->last_sequence = message->sequence;
    return receivers;
}

/* Whether the update has several attributes, of which regions may hide some from a receiver. */
static bool may_be_split(const tac_member *sender, const tac_message_frame *message)
{
    const tac_set *attributes = &sender->federation->fedex->attributes;
    return tac_regions_in(sender->federation)->distribution && message->kind == TAC_UPDATE &&
           tac_set_next(attributes, tac_set_next(attributes, 0)) &&
           tac_is_regional(tac_find_instance(sender->federation, message->target));
}

static inline void copy_to_each(tac_member *sender, const tac_message_frame *message,
                                tactus_bytes raw, const tac_members *receivers, bool retractable)
{
    bool fans_out = tac_fans_out(sender->federation, raw);
    for (size_t i = 0; i < receivers->count; i++) {
        tac_member *receiver = receivers->items[i];
        if (receiver == sender)
            continue;
        tac_introduce(receiver, sender);
        if (receiver->drops && tac_drop_or_keep(sender, receiver, raw))
            continue;
        if (retractable)
            tac_route_retractable(sender, receiver, message);
        tac_buffer *outbox = tac_outbox_for(receiver, message, raw.size);
        if (fans_out)
            tac_fan_out_to(receiver->session, raw);
        else
            tac_buffer_append(outbox, raw.data, raw.size);
        tac_note_routed(sender, receiver, message);
    }
    if (fans_out)
        tac_fan_out_end(sender->federation->fedex, raw);
}

static bool drops_part(tac_member *sender, tac_member *receiver, const tac_message_frame *part)
{
    tac_buffer frame = {0};
    tac_put_message(&frame, part);
    bool dropped = tac_drop_or_keep(sender, receiver, tac_buffer_bytes(&frame));
    tac_buffer_release(&frame);
    return dropped;
}

/* `raw` is the message with the annex, if there is one, for those that see all its attributes. */
static void forward_in_scope(tac_member *sender, const tac_message_frame *message, tactus_bytes raw,
                             bool retractable, tactus_bytes annex)
{
    const tac_instance *instance = tac_find_instance(sender->federation, message->target);
    tac_fedex *fedex = sender->federation->fedex;
    tac_buffer *values = &fedex->list;
    fedex->receivers.count = 0;
    for (size_t i = 0; i < instance->scope->sights.count; i++) {
        const tac_sight *sight = &instance->scope->sights.items[i];
        if (tac_set_includes(&sight->overlapping, &fedex->attributes)) {
            TAC_PUSH(fedex->receivers, sight->member);
            continue;
        }
        tac_buffer_clear(values);
        tac_buffer_append(values, annex.data, annex.size);
        tac_reader reader = tac_reader_of(message->values);
        for (tac_value value; sight->member != sender && tac_read_value(&reader, &value);)
            if (tac_set_has(&sight->overlapping, value.handle))
                tac_put_value(values, value);
        if (values->size == annex.size)
            continue;
        tac_message_frame part = *message;
        part.values = tac_buffer_bytes(values);
        tac_introduce(sight->member, sender);
        if (sight->member->drops && tac_may_drop(sight->member, values->size) &&
            drops_part(sender, sight->member, &part))
            continue;
        if (retractable)
            tac_route_retractable(sender, sight->member, message);
        tac_put_message(tac_outbox_for(sight->member, message, values->size + part.user_tag.size),
                        &part);
        tac_note_routed(sender, sight->member, message);
    }
    copy_to_each(sender, message, raw, &fedex->receivers, retractable);
}

/* False, with nothing done, if the message turns out to need no annex (wire/annex.h). */
static bool forward_with_annex(tac_member *sender, const tac_message_frame *message,
                               tactus_bytes next_regions, const tac_members *receivers,
                               bool retractable)
{
    const tac_federation *federation = sender->federation;
    tac_buffer *list = &federation->fedex->list;
    tac_buffer_clear(list);
    if (tac_transport_of(sender)->changed)
        tac_list_retyped(sender, message, list);
    bool retyped = list->size;
    bool conveys =
        tac_switch_is_on(federation->fom, federation->switches, TAC_SWITCH_CONVEY_REGIONS) &&
        tac_regions_of(sender)->interest && message->kind != TAC_DIRECTED;
    if (!retyped && !conveys)
        return false;
    tac_buffer annex = {0}, values = {0};
    tac_pack_bytes(&annex, tac_buffer_bytes(list));
    size_t bare = annex.size;
    if (conveys)
        tac_put_conveyed(sender, message, next_regions, &annex);
    bool needed = retyped || annex.size > bare;
    if (needed && annex.size + message->values.size + message->user_tag.size >
                      tac_largest_body(&federation->fedex->limits)) {
        tac_reject(sender->session, "a message and its regions are past the limit message_size");
    } else if (needed) {
        tac_put_value(&values, (tac_value){0, tac_buffer_bytes(&annex)});
        tac_message_frame whole = *message;
        whole.values = (tactus_bytes){NULL, values.size + message->values.size};
        tac_buffer_clear(&annex);
        tac_put_message(&annex, &whole);
        tac_buffer_append(&annex, values.data, values.size);
        tac_buffer_append(&annex, message->values.data, message->values.size);
        if (may_be_split(sender, message))
            forward_in_scope(sender, message, tac_buffer_bytes(&annex), retractable,
                             tac_buffer_bytes(&values));
        else
            copy_to_each(sender, message, tac_buffer_bytes(&annex), receivers, retractable);
    }
    tac_buffer_release(&annex);
    tac_buffer_release(&values);
    return needed;
}

static void forward(tac_member *member, const tac_frame *frame, bool retractable)
{
    const tac_message_frame *message = &frame->message;
    tactus_bytes next_regions = tac_buffer_bytes(&tac_regions_of(member)->next);
    const tac_members *receivers = accept_message(member, message);
    if (!receivers)
        return;
    if (message->kind == TAC_INTERACTION || message->kind == TAC_DIRECTED)
        tac_note_interaction(member, message, receivers, false);
    if (member->federation->meters)
        ANNOUNCE(accepted, member, message, receivers, frame->raw.size, false);
    if (__builtin_expect(tac_transport_of(member)->changed || tac_regions_of(member)->interest,
                         0) &&
        receivers->count && message->kind != TAC_DELETION &&
        forward_with_annex(member, message, next_regions, receivers, retractable))
        return;
    if (receivers->count && may_be_split(member, message)) {
        forward_in_scope(member, message, frame->raw, retractable, (tactus_bytes){0});
        return;
    }
    copy_to_each(member, message, frame->raw, receivers, retractable);
    if (message->kind != TAC_DELETION)
        return;
    tac_instance *instance = tac_find_instance(member->federation, message->target);
    if (retractable)
        tac_instance_suspend(member->federation, instance);
    else
        tac_instance_delete(member, instance);
}

static void on_message(tac_member *member, const tac_frame *frame)
{
    const tac_message_frame *message = &frame->message;
    tac_retractions *retractions = tac_retractions_of(member);
    bool retractable = retractions->next_is_retractable;
    retractions->next_is_retractable = false;
    if (retractable && message->stamp != TAC_TIMESTAMP_ORDER)
        tac_reject(member->session, "it marks a message that cannot be retracted");
    else
        forward(member, frame, retractable);
}

static void give_notice(tac_member *sender, tac_member *receiver, uint64_t number,
                        const tac_message_frame *message, uint64_t size)
{
    TAC_PUT(tac_outbox_for(receiver, message, size), notice, .sender = sender->handle,
            .number = number, .kind = message->kind, .stamp = message->stamp,
            .sequence = message->sequence, .target = message->target, .tag = message->tag);
    tac_note_routed(sender, receiver, message);
}

/* The sender has routed by what it last heard of the subscriptions. One that it has sent to in vain
 * gets its notice all the same, to clear its shelf. For one that it has missed, the body is asked
 * for, so that the receivers are exactly those of a relayed message. */
static void on_sent_direct(tac_member *member, const tac_sent_direct_frame *frame)
{
    tac_message_frame message = {.kind = frame->kind,
                                 .stamp = frame->stamp,
                                 .sender = member->handle,
                                 .sequence = frame->sequence,
                                 .target = frame->target,
                                 .tag = frame->tag,
                                 .values = frame->values};
    if (frame->kind == TAC_DELETION)
        tac_reject(member->session, "it sent a deletion on a direct route");
    const tac_members *receivers =
        tac_check_direct(member) ? accept_message(member, &message) : NULL;
    if (!receivers)
        return;
    if (message.kind != TAC_UPDATE)
        tac_note_interaction(member, &message, receivers, true);
    if (member->federation->meters)
        ANNOUNCE(accepted, member, &message, receivers, frame->size, true);
    uint64_t mark = member->mark = ++member->federation->fedex->stamps;
    for (tac_reader reader = tac_reader_of(frame->receivers); reader.left;) {
        tac_member *receiver =
            tac_map_get(&member->federation->members_by_handle, tac_read_uint(&reader));
        uint64_t number = tac_read_uint(&reader);
        if (!receiver || receiver->mark == mark)
            continue;
        if (message.stamp == TAC_TIMESTAMP_ORDER &&
            tac_tag_before(message.tag, receiver->time.bound)) {
            tac_reject(member->session, "it sent a message below its promise");
            return;
        }
        receiver->mark = mark;
        if (number)
            give_notice(member, receiver, number, &message, frame->size);
    }
    for (size_t i = 0; i < receivers->count; i++) {
        if (receivers->items[i]->mark == mark)
            continue;
        give_notice(member, receivers->items[i], 0, &message, frame->size);
        TAC_TELL(member, want, .receiver = receivers->items[i]->handle,
                 .sequence = message.sequence);
    }
}

tac_fedex_service tac_fedex_messages_service = {
    .handlers =
        {
            .message = on_message,
            .sent_direct = on_sent_direct,
        },
};
