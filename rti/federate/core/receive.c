#include "federate/core/receive.h"

#include "federate/core/checks.h"
#include "federate/core/deletions.h"
#include "federate/core/delivery.h"
#include "federate/core/envelope.h"
#include "federate/core/instances.h"
#include "federate/core/retractable.h"
#include "fom/management.h"
#include "fom/promotion.h"
#include "wire/values.h"

static inline void probe_delivery(tactus_federate *federate, const tac_message_frame *message,
                                  tactus_order order)
{
    TAC_PROBE(federate,
              order == TACTUS_ORDER_TIMESTAMP ? TAC_PROBE_ORDERED_DELIVERY : TAC_PROBE_DELIVERY,
              message);
}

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
    return message->kind <= TAC_DIRECTED && message->stamp <= TAC_TIMESTAMP_ORDER &&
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

static uint32_t directed_class(const tac_membership *member, const tac_object *object,
                               uint32_t sent_class)
{
    return tac_directed_as(&member->directed, member->fom, object->class_id,
                           !tac_set_is_empty(&object->owned), sent_class);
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
    if (event->retractable && event->sender->has_withdrawn && tac_is_withdrawn(event))
        return false;
    if (event->message.kind == TAC_INTERACTION)
        return subscribed_class(member, &event->message);
    const tac_object *object = object_of(member, event);
    if (!object || event->message.kind == TAC_DELETION)
        return object;
    if (event->message.kind == TAC_DIRECTED)
        return directed_class(member, object, tac_directed_class_of(event->message.values));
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

static tactus_retraction retraction_of(const tactus_federate *federate,
                                       const tac_message_frame *message, bool retractable)
{
    return retractable || (federate->standard && message->stamp == TAC_TIMESTAMP_ORDER)
               ? (tactus_retraction){{message->sender}, message->sequence}
               : (tactus_retraction){0};
}

/* The fields that only an interaction and a reflection have. */
#define CARRIAGE(federate, event, best_effort)                                                     \
    .retraction = retraction_of((federate), &(event)->message, (event)->retractable),              \
    .transportation =                                                                              \
        (best_effort) ? TACTUS_TRANSPORTATION_BEST_EFFORT : TACTUS_TRANSPORTATION_RELIABLE,        \
    .regions = (federate)->member->envelopes.regions.items,                                        \
    .region_count = (federate)->member->envelopes.regions.count

static inline void gather_parameters(tac_membership *member, uint32_t class_id, tac_reader reader)
{
    member->parameter_values.count = 0;
    for (tac_value value; tac_read_value(&reader, &value);)
        if (tac_fom_has_member(&member->fom->interactions, class_id, value.handle))
            TAC_PUSH(member->parameter_values,
                     (tactus_parameter_value){{value.handle}, value.bytes.data, value.bytes.size});
}

static bool deliver_interaction(tactus_federate *federate, const tac_event *event,
                                tactus_order order)
{
    const tac_message_frame *message = &event->message;
    tac_membership *member = federate->member;
    uint32_t class_id = subscribed_class(member, message);
    if (!class_id)
        return false;
    gather_parameters(member, class_id, tac_reader_of(message->values));
    tac_envelope envelope = tac_envelope_of(member, message);
    if (envelope.regions.size &&
        tac_switch_is_on(member->fom, member->switches, TAC_SWITCH_CONVEY_REGIONS))
        tac_convey_regions(member, envelope.regions, false);
    bool best_effort = tac_is_best_effort(&envelope, (uint32_t)message->target, TAC_WHOLE_CLASS);
    tactus_interaction interaction = {.interaction_class = {class_id},
                                      .values = member->parameter_values.items,
                                      .count = member->parameter_values.count,
                                      CARRIAGE(federate, event, best_effort),
                                      ENVELOPE(member, message, order)};
    probe_delivery(federate, message, order);
    if (member->observer)
        member->observer->delivering(member, message, order);
    tac_tally(&member->tallies, TAC_INTERACTIONS_RECEIVED, (uint32_t)message->target);
    TAC_CALL_BACK(federate, receive_interaction, &interaction);
    member->envelopes.regions.count = 0;
    return true;
}

static bool deliver_directed(tactus_federate *federate, const tac_object *object,
                             const tac_event *event, tactus_order order)
{
    const tac_message_frame *message = &event->message;
    tac_membership *member = federate->member;
    tac_reader reader = tac_reader_of(message->values);
    uint32_t sent_class = tac_read_directed_class(&reader);
    uint32_t class_id = directed_class(member, object, sent_class);
    if (!class_id)
        return false;
    gather_parameters(member, class_id, reader);
    tac_envelope envelope = tac_envelope_of(member, message);
    bool best_effort = tac_is_best_effort(&envelope, sent_class, TAC_WHOLE_CLASS);
    tactus_interaction interaction = {.interaction_class = {class_id},
                                      .values = member->parameter_values.items,
                                      .count = member->parameter_values.count,
                                      CARRIAGE(federate, event, best_effort),
                                      ENVELOPE(member, message, order)};
    probe_delivery(federate, message, order);
    if (member->observer)
        member->observer->delivering(member, message, order);
    tac_tally(&member->tallies, TAC_INTERACTIONS_RECEIVED, sent_class);
    tac_tally(&member->tallies, TAC_DIRECTED_RECEIVED, sent_class);
    TAC_CALL_BACK(federate, receive_directed_interaction, (tactus_object){object->id},
                  &interaction);
    return true;
}

/* The standard gives each transportation its own reflection. This takes the best-effort values out
 * of those to be shown, and makes them the next message. */
static void defer_best_effort(tac_membership *member, const tac_event *event,
                              const tac_envelope *envelope, tactus_order order)
{
    tac_buffer values = {0}, whole = {0};
    if (tac_annex_of(&event->message).size)
        tac_put_value(&values, (tac_value){0, tac_annex_of(&event->message)});
    size_t kept = 0;
    for (size_t i = 0; i < member->attribute_values.count; i++) {
        tactus_attribute_value value = member->attribute_values.items[i];
        if (tac_is_best_effort(envelope, value.attribute.id, value.attribute.id))
            tac_put_value(&values, (tac_value){value.attribute.id, {value.data, value.size}});
        else
            member->attribute_values.items[kept++] = value;
    }
    member->attribute_values.count = kept;
    tac_message_frame message = event->message;
    message.values = tac_buffer_bytes(&values);
    tac_put_message(&whole, &message);
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&whole));
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    tac_event *rest = tac_keep(member, &frame, event->sender);
    rest->arrival = event->arrival;
    if (order == TACTUS_ORDER_TIMESTAMP)
        tac_file_message(member, rest);
    else
        tac_line_push_first(&member->received, rest);
    tac_buffer_release(&values);
    tac_buffer_release(&whole);
}

/* Applies the transportations to the values to be shown. Returns whether all that are left are best
 * effort. */
static bool sort_by_transportation(tactus_federate *federate, const tac_object *object,
                                   const tac_event *event, const tac_envelope *envelope,
                                   tactus_order order)
{
    tac_membership *member = federate->member;
    size_t best_effort = 0;
    for (size_t i = 0; i < member->attribute_values.count; i++) {
        uint32_t id = member->attribute_values.items[i].attribute.id;
        best_effort += tac_is_best_effort(envelope, id, id);
    }
    bool all = best_effort == member->attribute_values.count;
    /* A retraction could come between two parts, so such a message stays whole. */
    if (best_effort && !all && federate->standard && !event->retractable) {
        defer_best_effort(member, event, envelope, order);
        return false;
    }
    if (!best_effort || !member->thins || event->message.stamp == TAC_TIMESTAMP_ORDER)
        return all;
    size_t kept = 0;
    for (size_t i = 0; i < member->attribute_values.count; i++) {
        uint32_t id = member->attribute_values.items[i].attribute.id;
        if (!tac_is_best_effort(envelope, id, id) || !member->thins(federate, object, id))
            member->attribute_values.items[kept++] = member->attribute_values.items[i];
    }
    member->attribute_values.count = kept;
    return all;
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
    tac_envelope envelope = tac_envelope_of(member, message);
    bool best_effort = (envelope.best_effort->count || envelope.retyped.size) &&
                       sort_by_transportation(federate, object, event, &envelope, order);
    if (member->attribute_values.count == 0)
        return false;
    if (envelope.regions.size &&
        tac_switch_is_on(member->fom, member->switches, TAC_SWITCH_CONVEY_REGIONS))
        tac_convey_regions(member, envelope.regions, true);
    tactus_reflection reflection = {.object = {object->id},
                                    .object_class = {object->class_id},
                                    .values = member->attribute_values.items,
                                    .count = member->attribute_values.count,
                                    CARRIAGE(federate, event, best_effort),
                                    ENVELOPE(member, message, order)};
    probe_delivery(federate, message, order);
    if (member->observer)
        member->observer->delivering(member, message, order);
    tac_tally_object(member, object, TAC_REFLECTIONS_RECEIVED, TAC_OBJECTS_REFLECTED,
                     !object->reflected);
    object->reflected = true;
    TAC_CALL_BACK(federate, reflect_attribute_values, &reflection);
    member->envelopes.regions.count = 0;
    return true;
}

static void deliver_removal(tactus_federate *federate, tac_object *object,
                            const tac_message_frame *message, tactus_order order, bool retractable)
{
    tactus_removal removal = {.object = {object->id},
                              .object_class = {object->class_id},
                              .name = tac_object_name(object),
                              .retraction = retraction_of(federate, message, retractable),
                              ENVELOPE(federate->member, message, order)};
    probe_delivery(federate, message, order);
    if (federate->member->observer)
        federate->member->observer->delivering(federate->member, message, order);
    federate->member->tallies.removed++;
    federate->member->in_view = object;
    object->reprieved = false;
    TAC_CALL_BACK(federate, remove_object_instance, &removal);
    if (!tac_end_view(federate->member) || object->reprieved ||
        tac_set_aside(federate->member, object))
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
    deliver_removal(federate, namesake, &message, TACTUS_ORDER_RECEIVE, false);
    free(user_tag);
    return true;
}

__attribute__((cold)) static void convert_edition(tac_membership *member,
                                                  tac_message_frame *message)
{
    if (!member->hla4_management && !tac_mom_has_hla4_types(member->fom))
        return;
    tac_buffer_clear(&member->converted);
    tac_mom_to_hla4(message->kind == TAC_UPDATE ? &member->fom->objects
                                                : &member->fom->interactions,
                    message->values, &member->converted);
    message->values = tac_buffer_bytes(&member->converted);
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
    if (!message->sender)
        convert_edition(member, &event->message);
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
    } else if (message->kind == TAC_DIRECTED) {
        delivered = deliver_directed(federate, object, event, order);
    } else if (message->stamp != TAC_TIMESTAMP_ORDER && object->queued && !object->removal &&
               !federate->standard) {
        /* Otherwise the wall clock would decide which of the queued updates are seen. */
        object->removal = event;
        return false;
    } else {
        deliver_removal(federate, object, message, order, event->retractable);
        delivered = true;
    }
    tac_discard(member, event);
    return delivered;
}
