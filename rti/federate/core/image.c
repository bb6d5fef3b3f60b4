#include "federate/core/image.h"

#include "federate/core/deletions.h"
#include "federate/core/receive.h"
#include "federate/core/service.h"
#include "federate/core/succession.h"
#include "wire/saving.h"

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
        peer->has_withdrawn |= tac_image_loads(image);
        if (tac_image_loads(image))
            peer->mentions = !peer->left; /* its events add the rest */
    }
    const tac_peer *self = tac_map_get(&member->peers, member->handle);
    tac_image_check(image, self && !self->left);
}

static void image_declarations(tac_image *image, tac_membership *member)
{
    tac_image_interactions(image, &member->published_interactions);
    tac_image_interactions(image, &member->subscribed_interactions);
    tac_image_by_class(image, &member->published_attributes);
    tac_image_by_class(image, &member->subscribed_attributes);
    tac_image_overrides(image, TAC_INTERACTION_CLASS_ID, &member->timestamp_order);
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

static void image_open_deletions(tac_image *image, tac_membership *member)
{
    size_t position = 0;
    for (size_t count = tac_image_count(image, member->open_deletions.count); count > 0; count--) {
        tac_open_deletion read = {0};
        tac_open_deletion *open =
            tac_image_loads(image) ? &read : tac_map_next(&member->open_deletions, &position);
        TAC_IMAGE(image, open->id);
        TAC_IMAGE(image, open->sender);
        TAC_IMAGE(image, open->sequence);
        TAC_IMAGE(image, open->time);
        if (open == &read) {
            if (!tac_image_check(image, read.id && !tac_map_get(&member->open_deletions, read.id)))
                return;
            open = tac_open_deletion_add(member, &(tac_message_frame){.sender = read.sender,
                                                                      .sequence = read.sequence,
                                                                      .target = read.id,
                                                                      .tag = {read.time, 0}});
        }
        if (!tac_image_has(image, open->object))
            continue;
        if (!open->object)
            open->object = TAC_NEW(tac_object);
        tac_object *object = open->object;
        object->id = open->id;
        image_object(image, member, object);
        if (tac_image_has(image, object->registered_as))
            tac_image_id(image, TAC_OBJECT_CLASS_ID, &object->registered_as);
        tac_image_check(image, tac_map_get_name(&member->objects_by_name,
                                                tac_text_bytes(object->name)) != object);
    }
}

static void image_clock(tac_image *image, tac_membership *member)
{
    tac_image_timeline(image, &member->time);
    TAC_IMAGE(image, member->sequence);
    TAC_IMAGE(image, member->registered);
}

static void image_retractable(tac_image *image, tac_membership *member)
{
    tac_image_ledger(image, &member->retractable);
}

/* It comes after the events, each of which counts one as it is read. */
static void image_arrivals(tac_image *image, tac_membership *member)
{
    TAC_IMAGE(image, member->pool.arrivals);
}

static void image_optimistic_time(tac_image *image, tac_membership *member)
{
    TAC_IMAGE_UP_TO(image, member->optimistic, tac_final_time(member->time.type));
}

/* An image opens with a bin of at most one byte, and one of version 1 with a number. */
bool tac_is_marked_image(tactus_bytes bytes)
{
    tac_reader reader = tac_reader_of(bytes);
    return tac_read_bytes(&reader).size <= 1 && !reader.failed;
}

void tac_image_membership(tac_image *image, tac_membership *member)
{
    bool marked = !tac_image_loads(image) ||
                  tac_is_marked_image((tactus_bytes){image->input.next, image->input.left});
    bool whole = marked && tac_image_bytes(image, (tactus_bytes){"", 1}).size;
    size_t count = marked ? TAC_IMAGE_PARTS : TAC_PART_ARRIVALS + 1;
    tac_release_all(member);
    for (size_t part = 0; part < count; part++)
        if (whole || part < TAC_PART_DIRECTED || part > TAC_PART_OPTIMISTIC_TIME)
            member->services->parts[part].image(image, member);
}

static const tac_image_handler PARTS[] = {
    {TAC_PART_CLOCK, image_clock},
    {TAC_PART_RETRACTABLE, image_retractable},
    {TAC_PART_PEERS, image_peers},
    {TAC_PART_DECLARATIONS, image_declarations},
    {TAC_PART_QUEUES, image_queues},
    {TAC_PART_OBJECTS, image_objects},
    {TAC_PART_OPEN_DELETIONS, image_open_deletions},
    {TAC_PART_ARRIVALS, image_arrivals},
    {TAC_PART_OPTIMISTIC_TIME, image_optimistic_time},
    {TAC_PART_RETIRED_NAMES, tac_image_retired_names},
    {0},
};

const tac_service tac_image_service = {
    .parts = PARTS,
};
