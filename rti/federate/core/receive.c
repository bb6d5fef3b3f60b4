#include "federate/core/receive.h"

#include "federate/core/checks.h"
#include "federate/core/delivery.h"
#include "federate/core/instances.h"
#include "federate/core/retractable.h"
#include "fom/promotion.h"
#include "wire/values.h"

static tac_object *object_of(const tac_membership *member, const tac_event *event)
{
    if (event->message.kind == TAC_INTERACTION)
        return NULL;
    tac_object *object = tac_map_get(&member->objects, event->message.target);
    return object && event->arrival >= object->since ? object : NULL;
}

/* While the confirmation is pending, a message that will still be ahead then is kept in order. */
static bool is_ordered(const tac_timeline *time, const tac_message_frame *message)
{
    return message->stamp == TAC_TIMESTAMP_ORDER &&
           (time->constraint == TAC_ON ||
            (time->constraint == TAC_PENDING && !tac_tag_before(message->tag, time->now)));
}

void tac_file_message(tac_membership *member, tac_event *event)
{
    if (!is_ordered(&member->time, &event->message)) {
        tac_line_push(&member->received, event);
        return;
    }
    tac_object *object = object_of(member, event);
    if (object)
        object->queued++;
    if (object && event->message.kind == TAC_DELETION)
        object->ordered_removal = event;
    tac_heap_push(&member->ordered, event);
}

void tac_file_routed(tac_membership *member, tac_event *event)
{
    if (event->message.stamp == TAC_TIMESTAMP_ORDER) /* the executive has done the same */
        member->time.reported_head = tac_tag_min(member->time.reported_head, event->message.tag);
    tac_file_message(member, event);
}

bool tac_is_possible(const tac_membership *member, const tac_message_frame *message)
{
    return message->kind <= TAC_DELETION && message->stamp <= TAC_TIMESTAMP_ORDER &&
           message->tag.time <= tac_final_time(member->time.type) &&
           (message->kind != TAC_INTERACTION ||
            tac_fom_has_class(&member->fom->interactions, message->target));
}

static void note_dequeued(tac_membership *member, const tac_event *event)
{
    tac_object *object = object_of(member, event);
    if (object && object->ordered_removal == event)
        object->ordered_removal = NULL;
    if (object && object->queued && --object->queued == 0 && object->removal) {
        tac_line_push(&member->received, object->removal);
        object->removal = NULL;
    }
}

tac_event *tac_take_ordered(tac_membership *member)
{
    tac_event *event = tac_heap_pop(&member->ordered);
    note_dequeued(member, event);
    return event;
}

void tac_refile_messages(tac_membership *member)
{
    for (size_t i = 0; i < member->ordered.count; i++) {
        tac_object *object = object_of(member, member->ordered.items[i].event);
        if (!object)
            continue;
        object->queued = 0;
        object->ordered_removal = NULL;
        if (object->removal)
            tac_line_push(&member->received, object->removal);
        object->removal = NULL;
    }
    tac_heap_spill(&member->ordered, &member->received);
    tac_line all = member->received;
    member->received = (tac_line){0};
    for (tac_event *event; (event = tac_line_pop(&all));)
        tac_file_message(member, event);
}

static uint32_t subscribed_class(const tac_membership *member, const tac_message_frame *message)
{
    return tac_closest_class(&member->fom->interactions, &member->subscribed_interactions,
                             (uint32_t)message->target);
}

static bool is_reflected(const tac_membership *member, const tac_object *object, uint32_t attribute)
{
    return object->class_id < member->subscribed_attributes.count &&
           tac_set_has(&member->subscribed_attributes.items[object->class_id], attribute) &&
           !(member->standard && tac_set_has(&object->owned, attribute));
}

static bool has_callback(const tac_membership *member, const tac_event *event)
{
    if (event->missing || event->cancelled) /* a notice stays until its route has done with it */
        return event->missing;
    if (event->retractable && tac_is_withdrawn(event))
        return false;
    if (event->message.kind == TAC_INTERACTION)
        return subscribed_class(member, &event->message);
    const tac_object *object = object_of(member, event);
    if (!object || event->message.kind == TAC_DELETION)
        return object;
    tac_reader reader = tac_reader_of(event->message.values);
    for (tac_value value; tac_read_value(&reader, &value);)
        if (is_reflected(member, object, value.handle))
            return true;
    return false;
}

const tac_event *tac_first_ordered(tac_membership *member)
{
    const tac_event *first = NULL;
    while ((first = tac_heap_first(&member->ordered)) && !has_callback(member, first)) {
        if (first->retractable)
            tac_set_fate(first, TAC_SETTLED);
        tac_discard(member, tac_take_ordered(member));
    }
    return first;
}

/* The last fields of an interaction, a reflection and a removal. */
#define ENVELOPE(member, message, order)                                                           \
    .time =                                                                                        \
        tac_public_time(&(member)->time, (message)->stamp ? (message)->tag.time : TAC_NO_TIME),    \
    .sent_order =                                                                                  \
        (message)->stamp == TAC_TIMESTAMP_ORDER ? TACTUS_ORDER_TIMESTAMP : TACTUS_ORDER_RECEIVE,   \
    .received_order = (order), .sender = {(message)->sender}, .user_tag = (message)->user_tag

static tactus_retraction retraction_of(const tac_event *event)
{
    return event->retractable
               ? (tactus_retraction){{event->message.sender}, event->message.sequence}
               : (tactus_retraction){0};
}

static bool deliver_interaction(tactus_federate *federate, const tac_event *event,
                                tactus_order order)
{
    const tac_message_frame *message = &event->message;
    tac_membership *member = federate->member;
    uint32_t class_id = subscribed_class(member, message);
    if (!class_id)
        return false;
    member->parameter_values.count = 0;
    tac_reader reader = tac_reader_of(message->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        if (tac_fom_has_member(&member->fom->interactions, class_id, value.handle))
            TAC_PUSH(member->parameter_values,
                     (tactus_parameter_value){{value.handle}, value.bytes.data, value.bytes.size});
    tactus_interaction interaction = {.interaction_class = {class_id},
                                      .values = member->parameter_values.items,
                                      .count = member->parameter_values.count,
                                      .retraction = retraction_of(event),
                                      ENVELOPE(member, message, order)};
    if (member->observer)
        member->observer->delivering(member, message, order);
    tac_tally(&member->tallies, TAC_INTERACTIONS_RECEIVED, (uint32_t)message->target);
    TAC_CALL_BACK(federate, receive_interaction, &interaction);
    return true;
}

static bool deliver_update(tactus_federate *federate, tac_object *object, const tac_event *event,
                           tactus_order order)
{
    const tac_message_frame *message = &event->message;
    tac_membership *member = federate->member;
    member->attribute_values.count = 0;
    tac_reader reader = tac_reader_of(message->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        if (is_reflected(member, object, value.handle))
            TAC_PUSH(member->attribute_values,
                     (tactus_attribute_value){{value.handle}, value.bytes.data, value.bytes.size});
    if (member->attribute_values.count == 0)
        return false;
    tactus_reflection reflection = {.object = {object->id},
                                    .object_class = {object->class_id},
                                    .values = member->attribute_values.items,
                                    .count = member->attribute_values.count,
                                    .retraction = retraction_of(event),
                                    ENVELOPE(member, message, order)};
    if (member->observer)
        member->observer->delivering(member, message, order);
    tac_tally_object(member, object, TAC_REFLECTIONS_RECEIVED, TAC_OBJECTS_REFLECTED,
                     !object->reflected);
    object->reflected = true;
    TAC_CALL_BACK(federate, reflect_attribute_values, &reflection);
    return true;
}

static void deliver_removal(tactus_federate *federate, tac_object *object,
                            const tac_message_frame *message, tactus_order order)
{
    tactus_removal removal = {.object = {object->id},
                              .object_class = {object->class_id},
                              .name = tac_object_name(object),
                              ENVELOPE(federate->member, message, order)};
    if (federate->member->observer)
        federate->member->observer->delivering(federate->member, message, order);
    federate->member->tallies.removed++;
    federate->member->in_view = object;
    TAC_CALL_BACK(federate, remove_object_instance, &removal);
    if (!tac_end_view(federate->member))
        return;
    if (!tac_set_is_empty(&object->owned)) /* the executive keeps the object for its updates */
        TAC_SAY(federate, forget_object, .object = object->id);
    tac_object_delete(federate->member, object);
}

static const tac_event *find_removal(const tac_membership *member, const tac_object *object)
{
    if (object->removal)
        return object->removal;
    bool is_linked = object->ordered_removal; /* a restore leaves the links out */
    for (size_t i = 0; !is_linked && i < member->ordered.count; i++) {
        const tac_event *event = member->ordered.items[i].event;
        tac_object *other = event->message.kind == TAC_DELETION ? object_of(member, event) : NULL;
        if (other)
            other->ordered_removal = event;
    }
    return object->ordered_removal;
}

/* A message is due whose object still waits for its name. It goes back into the heap, and the
 * object that has the name is removed now, in receive order. False if there is none. */
static bool make_way(tactus_federate *federate, const tac_object *object, tac_event *event)
{
    tac_membership *member = federate->member;
    tac_object *namesake = tac_map_get_name(&member->objects_by_name, tac_text_bytes(object->name));
    if (!namesake || !has_callback(member, event))
        return false;
    const tac_event *removal = find_removal(member, namesake);
    tac_message_frame message =
        removal ? removal->message
                : (tac_message_frame){.kind = TAC_DELETION, .target = namesake->id};
    if (!removal || removal == namesake->removal || message.tag.time != event->message.tag.time)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "the object '%s' is removed early, with what was queued for it, since a newer "
                     "object of that name has a message at %s",
                     object->name,
                     TAC_SHOW(tac_public_time(&member->time, event->message.tag.time)));
    tac_file_message(member, event);
    /* The callback's own calls can free the event. */
    char *user_tag =
        tac_copy_bytes(message.user_tag.size ? message.user_tag.data : "", message.user_tag.size);
    message.user_tag.data = user_tag;
    message.values = (tactus_bytes){0};
    deliver_removal(federate, namesake, &message, TACTUS_ORDER_RECEIVE);
    free(user_tag);
    return true;
}

bool tac_deliver_message(tactus_federate *federate, tac_event *event, tactus_order order)
{
    tac_membership *member = federate->member;
    const tac_message_frame *message = &event->message;
    tac_object *object = object_of(member, event);
    if (object && !object->known && order == TACTUS_ORDER_TIMESTAMP &&
        make_way(federate, object, event))
        return true;
    bool delivered = false;
    if (event->retractable) { /* settled first, since its retraction may arrive in the callback */
        event->cancelled = !has_callback(member, event);
        tac_set_fate(event, event->cancelled ? TAC_SETTLED : TAC_STANDING);
    }
    if (message->kind == TAC_INTERACTION && !event->cancelled) {
        delivered = deliver_interaction(federate, event, order);
    } else if (event->cancelled || !object || !object->known) {
        delivered = false;
    } else if (message->kind == TAC_UPDATE) {
        delivered = deliver_update(federate, object, event, order);
    } else if (message->stamp != TAC_TIMESTAMP_ORDER && object->queued && !object->removal &&
               !federate->standard) {
        /* Otherwise the wall clock would decide which of the queued updates are seen. */
        object->removal = event;
        return false;
    } else {
        deliver_removal(federate, object, message, order);
        delivered = true;
    }
    tac_discard(member, event);
    return delivered;
}
