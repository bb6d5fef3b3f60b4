/* The federate's share of a save. A change here is a change of the file's version. */
#include "federate/services/save/save.h"

#include "federate/services/regions/regions.h"
#include "federate/core/succession.h"

static void image_peers(tac_image *image, tac_membership *member)
{
    size_t count = tac_image_count(image, member->by_name.count);
    for (size_t i = 0; i < count; i++) {
        tac_peer *peer = tac_image_loads(image) ? NULL : member->by_name.items[i];
        uint32_t handle = (uint32_t)tac_image_number(image, peer ? peer->handle : 0, UINT32_MAX);
        tactus_bytes name = tac_image_bytes(image, tac_text_bytes(peer ? peer->name : NULL));
        if (!peer && !tac_image_check(image, tac_peer_add(member, handle, name)))
            return;
        peer = tac_map_get(&member->peers, handle);
        TAC_IMAGE(image, peer->left);
        tac_image_ledger(image, &peer->retractable);
        if (tac_image_loads(image))
            peer->mentions = !peer->left; /* its events add the rest */
    }
    const tac_peer *self = tac_map_get(&member->peers, member->handle);
    tac_image_check(image, self && !self->left);
}

static void image_declarations(tac_image *image, tac_membership *member)
{
    tac_preferences *preferences = &member->preferences;
    tac_image_interactions(image, &member->published_interactions);
    tac_image_interactions(image, &member->subscribed_interactions);
    tac_image_by_class(image, &member->published_attributes);
    tac_image_by_class(image, &member->subscribed_attributes);
    tac_image_overrides(image, TAC_INTERACTION_CLASS_ID, &preferences->timestamp_order);
    tac_image_interactions(image, &preferences->changing);
    tac_image_by_class(image, &preferences->passive);
    for (int i = 0; i < TAC_RELEVANCES; i++)
        TAC_IMAGE(image, preferences->switchings[i]);
    TAC_IMAGE_UP_TO(image, preferences->directive, TACTUS_RESIGN_NO_ACTION);
}

static void image_labels(tac_image *image, tac_map *labels)
{
    size_t position = 0;
    for (size_t count = tac_image_count(image, labels->count); count > 0; count--) {
        tac_label *label = tac_image_loads(image) ? NULL : tac_map_next(labels, &position);
        tactus_bytes text = tac_image_bytes(image, tac_text_bytes(label ? label->text : NULL));
        if (!tac_image_check(image, text.size && !memchr(text.data, 0, text.size)))
            return;
        label = tac_label_add(labels, text);
        TAC_IMAGE(image, label->used);
    }
}

/* A message is written as if it had been relayed, whatever route its body took. */
static void write_event(tac_image *image, tac_membership *member, const tac_event *event)
{
    tac_buffer_clear(&member->list);
    if (event->type == TAC_FRAME_MESSAGE)
        tac_put_message(&member->list, &event->message);
    else
        tac_buffer_append(&member->list, event->bytes, event->size);
    tac_image_has(image, true);
    tac_image_bytes(image, tac_buffer_bytes(&member->list));
    tac_image_number(image, event->sender ? event->sender->handle : 0, UINT32_MAX);
    tac_image_number(image, event->arrival, UINT64_MAX);
    tac_image_number(image, event->cancelled, 1);
    tac_image_number(image, event->retractable, 1);
}

static bool is_queued_kind(const tac_membership *member, const tac_frame *frame,
                           const tac_peer *sender)
{
    if (frame->type == TAC_FRAME_MESSAGE)
        return (sender || !frame->message.stamp) && tac_is_possible(member, &frame->message);
    return frame->type == TAC_FRAME_PEER_LEFT ? sender != NULL
                                              : tac_frame_is(frame->type, TAC_SAVED);
}

/* The frame points into the member's scratch list. */
static bool read_frame(tac_image *image, tac_membership *member, tac_frame *frame)
{
    tac_reader reader = tac_reader_of(tac_image_bytes(image, (tactus_bytes){0}));
    tac_buffer_clear(&member->list);
    if (!tac_read_frame(&reader, frame) ||
        !tac_renumber_frame(image->renumbering, frame, &member->list))
        return false;
    reader = tac_reader_of(tac_buffer_bytes(&member->list));
    return tac_read_frame(&reader, frame);
}

/* Null at the end of a list. */
static tac_event *read_event(tac_image *image, tac_membership *member, bool of_messages)
{
    if (!tac_image_has(image, false))
        return NULL;
    tac_frame frame;
    bool is_frame = read_frame(image, member, &frame);
    tac_peer *sender = tac_map_get(&member->peers, tac_image_number(image, 0, UINT32_MAX));
    if (!tac_image_check(image, is_frame && is_queued_kind(member, &frame, sender) &&
                                    (!of_messages || frame.type == TAC_FRAME_MESSAGE)))
        return NULL;
    tac_event *event = tac_keep(member, &frame, sender);
    TAC_IMAGE(image, event->arrival);
    TAC_IMAGE(image, event->cancelled);
    TAC_IMAGE_UP_TO(image, event->retractable, sender && frame.type == TAC_FRAME_MESSAGE);
    return event;
}

static void write_line(tac_image *image, tac_membership *member, const tac_line *line)
{
    for (const tac_event *event = line->first; event; event = event->next)
        write_event(image, member, event);
    tac_image_has(image, false);
}

static void image_queues(tac_image *image, tac_membership *member)
{
    if (tac_image_loads(image)) {
        for (tac_event *event; (event = read_event(image, member, false));)
            tac_line_push(&member->notices, event);
        for (tac_event *event; (event = read_event(image, member, false));)
            tac_line_push(&member->received, event);
        for (tac_event *event; (event = read_event(image, member, true));) {
            if (tac_image_check(image, event->sender))
                tac_heap_push(&member->ordered, event);
            else
                tac_line_push(&member->received, event); /* to be freed */
        }
        return;
    }
    write_line(image, member, &member->notices);
    write_line(image, member, &member->received);
    for (size_t i = 0; i < member->ordered.count; i++)
        write_event(image, member, member->ordered.items[i].event);
    tac_image_has(image, false);
}

static void image_transfers(tac_image *image, tac_transfers *transfers)
{
    tac_set *sets[] = {&transfers->divesting, &transfers->acquiring, &transfers->cancelling,
                       &transfers->willing, &transfers->changing};
    for (size_t i = 0; i < TAC_COUNT(sets); i++)
        tac_image_attributes(image, sets[i]);
    tac_image_overrides(image, TAC_ATTRIBUTE_ID, &transfers->timestamp_order);
}

static void image_object(tac_image *image, tac_membership *member, tac_object *object)
{
    tac_image_id(image, TAC_OBJECT_CLASS_ID, &object->class_id);
    TAC_IMAGE(image, object->known);
    TAC_IMAGE(image, object->updated);
    TAC_IMAGE(image, object->reflected);
    TAC_IMAGE(image, object->since);
    TAC_IMAGE(image, object->queued);
    tac_image_attributes(image, &object->owned);
    if (tac_image_has(image, object->transfers))
        image_transfers(image, tac_transfers_of(object));
    if (tac_image_has(image, object->name))
        tac_image_text(image, &object->name);
    const tac_object *named =
        tac_map_get_name(&member->objects_by_name, tac_text_bytes(object->name));
    if (tac_image_has(image, named == object) && tac_image_loads(image) &&
        tac_image_check(image, object->name && object->known && !named))
        tac_map_put_name(&member->objects_by_name, object->name, object);
    if (tac_image_loads(image))
        object->removal = read_event(image, member, true);
    else if (object->removal)
        write_event(image, member, object->removal);
    else
        tac_image_has(image, false);
}

static void image_objects(tac_image *image, tac_membership *member)
{
    size_t position = 0;
    for (size_t count = tac_image_count(image, member->objects.count); count > 0; count--) {
        tac_object *object =
            tac_image_loads(image) ? NULL : tac_map_next(&member->objects, &position);
        uint64_t id = tac_image_number(image, object ? object->id : 0, UINT64_MAX);
        if (!object && !tac_image_check(image, !tac_map_get(&member->objects, id)))
            return;
        image_object(image, member,
                     object ? object : tac_object_add(member, id, 1, (tactus_bytes){0}));
    }
}

static int by_dimension(const void *a, const void *b)
{
    uint32_t first = ((const tac_axis *)a)->dimension, second = ((const tac_axis *)b)->dimension;
    return (first > second) - (first < second);
}

static void image_region(tac_image *image, tac_membership *member, uint32_t number)
{
    tac_region_slot *slot = &member->regions->slots.items[number];
    TAC_IMAGE(image, slot->generation);
    size_t count =
        tac_image_number(image, slot->region ? slot->region->count : 0, TAC_FOM_MOST_DIMENSIONS);
    if (count == 0)
        return;
    member->regions->count += !slot->region;
    if (!slot->region)
        slot->region = tac_allocate(1, sizeof(tac_own_region) + count * sizeof(tac_axis));
    tac_own_region *region = slot->region;
    region->number = number;
    region->count = count;
    TAC_IMAGE(image, region->committed);
    TAC_IMAGE(image, region->associations);
    TAC_IMAGE(image, region->subscriptions);
    for (size_t i = 0; i < count; i++) {
        tac_image_id(image, TAC_DIMENSION_ID, &region->axes[i].dimension);
        TAC_IMAGE(image, region->axes[i].range.lower);
        TAC_IMAGE(image, region->axes[i].range.upper);
    }
    qsort(region->axes, count, sizeof(tac_axis),
          by_dimension); /* new ids may be in another order */
}

static void image_uses(tac_image *image, tac_membership *member, tac_use_kind kind)
{
    tac_map *by_subject = &member->regions->uses[kind];
    size_t position = 0;
    for (size_t count = tac_image_count(image, by_subject->count); count > 0; count--) {
        const tac_map_slot *slot = tac_image_next(image, by_subject, &position);
        uint64_t subject = tac_image_number(image, slot ? slot->key : 0, UINT64_MAX);
        if (kind != TAC_ASSOCIATION)
            subject = tac_image_place(
                image, kind == TAC_IN_OBJECTS ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID,
                subject);
        if (!slot && !tac_image_check(image, subject && !tac_map_get(by_subject, subject)))
            return;
        tac_own_uses *uses = slot ? slot->value : TAC_NEW(tac_own_uses);
        if (!slot)
            tac_map_put(by_subject, subject, uses);
        TAC_IMAGE_LENGTH(image, *uses);
        for (size_t i = 0; i < uses->count; i++) {
            tac_own_use *use = &uses->items[i];
            uint64_t number = tac_image_number(image, use->region ? use->region->number : 0,
                                               member->regions->slots.count - 1);
            use->region = member->regions->slots.items[number].region;
            tac_image_check(image, use->region);
            tac_image_use(image, kind, &use->attributes);
        }
    }
}

static void image_regions(tac_image *image, tac_membership *member)
{
    tac_regions *regions = tac_regions_of(member);
    TAC_IMAGE(image, regions->switchings);
    tac_image_by_class(image, &regions->narrowed);
    TAC_IMAGE_LENGTH(image, regions->slots);
    for (uint32_t number = 1; number < regions->slots.count; number++)
        image_region(image, member, number);
    TAC_IMAGE_LENGTH(image, regions->vacant);
    for (size_t i = 0; i < regions->vacant.count; i++) {
        TAC_IMAGE_UP_TO(image, regions->vacant.items[i], regions->slots.count - 1);
        tac_image_check(image, !regions->slots.items[regions->vacant.items[i]].region);
    }
    for (tac_use_kind kind = 0; kind < TAC_USE_KINDS; kind++)
        image_uses(image, member, kind);
}

static void image_tally(tac_image *image, tac_tallies *tallies, size_t position,
                        tac_tally_kind kind)
{
    if (!tac_image_loads(image)) {
        TAC_IMAGE(image, tallies->by_class.items[position].counts[kind]);
        return;
    }
    bool of_objects = kind != TAC_INTERACTIONS_SENT && kind != TAC_INTERACTIONS_RECEIVED;
    uint32_t id = tac_image_place(
        image, of_objects ? TAC_OBJECT_CLASS_ID : TAC_INTERACTION_CLASS_ID, position);
    uint64_t count = tac_image_number(image, 0, id ? UINT64_MAX : 0);
    tac_extend_tallies(tallies, id);
    tallies->by_class.items[id].counts[kind] = count;
}

static void image_tallies(tac_image *image, tac_tallies *tallies)
{
    size_t classes = tac_image_count(image, tallies->by_class.count);
    for (size_t position = 0; position < classes; position++)
        for (tac_tally_kind kind = 0; kind < TAC_TALLY_KINDS; kind++)
            image_tally(image, tallies, position, kind);
    TAC_IMAGE(image, tallies->discovered);
    TAC_IMAGE(image, tallies->deleted);
    TAC_IMAGE(image, tallies->removed);
}

/* An image opens with an empty bin, and one of version 1 with a number. */
bool tac_is_marked_image(tactus_bytes bytes)
{
    tac_reader reader = tac_reader_of(bytes);
    return tac_read_bytes(&reader).size == 0 && !reader.failed;
}

static bool image_mark(tac_image *image)
{
    if (tac_image_loads(image) &&
        !tac_is_marked_image((tactus_bytes){image->input.next, image->input.left}))
        return false;
    tac_image_bytes(image, (tactus_bytes){0});
    return true;
}

void tac_image_membership(tac_image *image, tac_membership *member)
{
    bool is_marked = image_mark(image);
    tac_release_all(member);
    tac_image_timeline(image, &member->time);
    TAC_IMAGE(image, member->sequence);
    TAC_IMAGE(image, member->registered);
    TAC_IMAGE(image, member->said_ready);
    TAC_IMAGE(image, member->asked_ready);
    TAC_IMAGE(image, member->all_ready);
    tac_image_ledger(image, &member->retractable);
    image_tallies(image, &member->tallies);
    image_peers(image, member);
    image_declarations(image, member);
    image_labels(image, &member->reservations);
    image_labels(image, &member->points);
    image_queues(image, member);
    image_objects(image, member);
    if (tac_image_has(image, member->regions))
        image_regions(image, member);
    TAC_IMAGE(image, member->pool.arrivals); /* after the events, each of which counts one */
    if (!is_marked) /* in version 1, objects go on counting under their known class */
        return;
    tac_image_counted_objects(image, member);
    tac_image_retired_names(image, member);
}
