/* The end of a federate's share of a save: the messages that were under way on its direct routes
 * when it took its image, and the frames that it had yet to read. A save of version 1 has neither.
 */
#include "federate/services/save/save.h"

#include "federate/io/direct/direct.h"

static void write_notice(tac_image *image, const tac_event *notice)
{
    tac_image_has(image, notice);
    if (notice)
        tac_image_number(image, notice->arrival, UINT64_MAX);
}

static void write_route(tac_image *image, const tac_route *route)
{
    tac_image_number(image, route->finished, UINT64_MAX);
    tac_image_count(image, route->slots.count - route->slots.start);
    for (size_t i = route->slots.start; i < route->slots.count; i++) {
        const tac_slot *slot = &route->slots.items[i];
        if (!tac_image_has(image, slot->weight && !slot->event))
            write_notice(image, slot->weight ? NULL : slot->event);
    }
    for (size_t i = route->wanted.start; i < route->wanted.count; i++)
        write_notice(image, route->wanted.items[i]);
    write_notice(image, NULL);
}

/* A body that waits for its notice is written as one that has yet to come. */
static void write_shelf(tac_buffer *output, const tac_peer *sender)
{
    const tac_route *route = sender->route;
    for (size_t i = route->slots.start; i < route->slots.count; i++) {
        const tac_slot *slot = &route->slots.items[i];
        if (!slot->weight || !slot->event)
            continue;
        tac_buffer label = {0};
        tac_buffer message = {0};
        TAC_PUT(&label, label, .number = route->finished + 1 + i - route->slots.start,
                .flags = TAC_ANNOUNCED);
        tac_put_message(&message, &slot->event->message);
        TAC_PUT(output, body, .sender = sender->handle, .label = tac_buffer_bytes(&label),
                .message = tac_buffer_bytes(&message));
        tac_buffer_release(&label);
        tac_buffer_release(&message);
    }
}

void tac_write_unread(tac_image *image, const tac_membership *member)
{
    for (size_t i = 0; i < member->by_name.count; i++) {
        const tac_peer *peer = member->by_name.items[i];
        if (peer->route) {
            tac_image_number(image, peer->handle, UINT32_MAX);
            write_route(image, peer->route);
        }
    }
    tac_image_number(image, 0, 0);
    for (size_t i = 0; i < member->by_name.count; i++)
        if (member->by_name.items[i]->route)
            write_shelf(image->output, member->by_name.items[i]);
}

/* Null if there is none. `messages` are those in the queues, by arrival. */
static tac_event *read_notice(tac_image *image, tac_map *messages)
{
    if (!tac_image_has(image, false))
        return NULL;
    tac_event *notice = tac_map_remove(messages, tac_image_number(image, 0, UINT64_MAX));
    if (!tac_image_check(image, notice))
        return NULL;
    notice->missing = true;
    return notice;
}

static void read_route(tac_image *image, tac_route *route, tac_map *messages)
{
    TAC_IMAGE(image, route->finished);
    TAC_IMAGE_LENGTH(image, route->slots);
    for (size_t i = 0; i < route->slots.count; i++) {
        if (tac_image_has(image, false))
            route->slots.items[i].weight = TAC_BODY_OVERHEAD;
        else
            route->slots.items[i].event = read_notice(image, messages);
    }
    for (tac_event *notice; (notice = read_notice(image, messages));)
        TAC_PUSH(route->wanted, notice);
}

static void read_routes(tac_image *image, tac_membership *member)
{
    tac_map messages = {0};
    for (tac_event *event = member->received.first; event; event = event->next)
        if (event->type == TAC_FRAME_MESSAGE && event->sender)
            tac_map_put(&messages, event->arrival, event);
    for (size_t i = 0; i < member->ordered.count; i++)
        tac_map_put(&messages, member->ordered.items[i].event->arrival,
                    member->ordered.items[i].event);
    for (uint32_t handle; (handle = (uint32_t)tac_image_number(image, 0, UINT32_MAX));) {
        const tac_peer *peer = tac_map_get(&member->peers, handle);
        tac_route *route = peer && !peer->route ? tac_route_to(member, handle) : NULL;
        if (tac_image_check(image, route))
            read_route(image, route, &messages);
    }
    tac_map_release(&messages, NULL);
}

/* The member reads them as it would have, for a federate that has no link. */
static void read_frames(tac_image *image, tactus_federate *federate, tac_membership *member)
{
    tactus_federate *reader = TAC_NEW(tactus_federate);
    reader->member = member;
    reader->limits = federate->limits;
    reader->callbacks.log = federate->callbacks.log;
    reader->callbacks.context = federate->callbacks.context;
    tac_buffer batch = {0};
    tac_buffer *questions = &federate->member->saving->questions;
    for (tac_frame frame; image->input.left;) {
        tac_buffer_clear(&batch);
        if (tac_image_check(image, tac_read_frame(&image->input, &frame) &&
                                       tac_frame_is(frame.type, TAC_SAVED) &&
                                       tac_renumber_frame(image->renumbering, &frame,
                                                          tac_frame_is(frame.type, TAC_QUESTION)
                                                              ? questions
                                                              : &batch)))
            tac_take_batch(reader, tac_buffer_bytes(&batch));
    }
    tac_image_check(image, !reader->lost && !member->next_is_retractable);
    tac_buffer_release(&batch);
    tac_buffer_release(&reader->outbox);
    free(reader);
}

/* Every sender has relayed what it had under way, so no notice or body may be left alone. */
static bool is_settled(const tac_membership *member)
{
    for (size_t i = 0; i < member->by_name.count; i++) {
        const tac_route *route = member->by_name.items[i]->route;
        if (route &&
            (route->slots.start < route->slots.count || route->wanted.start < route->wanted.count))
            return false;
    }
    return member->direct->strays.count == 0;
}

void tac_read_unread(tac_image *image, tactus_federate *federate, tac_membership *member)
{
    member->direct = tac_direct_new(&(tac_joined_frame){.key = tac_text_bytes("")});
    read_routes(image, member);
    read_frames(image, federate, member);
    tac_image_check(image, is_settled(member));
    tac_direct_free(member);
    member->direct = NULL;
}

void tac_answer_questions(tactus_federate *federate)
{
    tac_buffer *questions = &federate->member->saving->questions;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(questions));
    for (tac_frame frame; reader.left && tac_read_frame(&reader, &frame);) {
        if (frame.type == TAC_FRAME_ASK_ATTRIBUTES)
            tac_take_ask_attributes(federate, &frame.ask_attributes);
        else
            tac_take_ask_tally(federate, &frame.ask_tally);
    }
    tac_buffer_release(questions);
}
