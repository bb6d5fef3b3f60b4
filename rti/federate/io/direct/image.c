/* The routes' part of a save: the messages that were under way when the federate took its image. */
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

static void write_routes(tac_image *image, const tac_membership *member)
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

void tac_image_routes(tac_image *image, tac_membership *member)
{
    if (!tac_image_loads(image)) {
        write_routes(image, member);
        return;
    }
    member->direct = tac_direct_new(&(tac_joined_frame){.key = tac_text_bytes("")});
    read_routes(image, member);
}

void tac_end_staged_routes(tac_image *image, tac_membership *member)
{
    if (member->direct) /* an image of version 1 has none */
        tac_image_check(image, is_settled(member));
    tac_direct_free(member);
}
