/* The table of direct routes: where each peer listens, and what it subscribes to. */
#include "federate/io/direct/direct.h"

#include "federate/io/hook.h"

tac_direct *tac_direct_new(const tac_joined_frame *frame)
{
    tac_direct *direct = TAC_NEW(tac_direct);
    direct->least_size = frame->least_direct_size;
    direct->key = tac_copy_bytes(frame->key.data, frame->key.size);
    return direct;
}

void tac_direct_listen(tactus_federate *federate)
{
    tac_direct *direct = federate->member->direct;
    tac_error obstacle;
    if (federate->open_mesh(federate, direct->key, &direct->mesh, &obstacle) != TACTUS_OK) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "%s has no direct routes, and relays through the executive: %s",
                     tac_own_name(federate->member), obstacle.message);
        return;
    }
    tac_watch(federate, direct->mesh->descriptor);
    TAC_SAY(federate, listening, .address = tac_text_bytes(direct->mesh->address));
}

tac_route *tac_route_to(const tac_membership *member, uint32_t handle)
{
    tac_peer *peer = tac_map_get(&member->peers, handle);
    if (!member->direct || !peer || peer->left || handle == member->handle)
        return NULL;
    if (!peer->route)
        peer->route = TAC_NEW(tac_route);
    return peer->route;
}

/* The notices are in the queues, which own them. */
static void free_route(tac_membership *member, tac_peer *peer)
{
    tac_route *route = peer->route;
    if (!route)
        return;
    tac_route_release(member->direct, route, UINT64_MAX);
    for (size_t i = route->slots.start; i < route->slots.count; i++)
        if (route->slots.items[i].event && route->slots.items[i].weight)
            tac_event_free(&member->pool, route->slots.items[i].event);
    TAC_RELEASE(route->unacknowledged);
    TAC_RELEASE(route->slots);
    TAC_RELEASE(route->wanted);
    TAC_RELEASE(route->interactions);
    tac_sets_release(&route->attributes);
    free(route->address);
    free(route);
    peer->route = NULL;
}

void tac_route_close(tactus_federate *federate, tac_peer *peer)
{
    tac_direct *direct = federate->member->direct;
    tac_set_add(&direct->departed, peer->handle);
    if (!peer->route)
        return;
    tac_cancel_notices(federate, peer);
    if (direct->mesh)
        direct->mesh->operations->forget(direct->mesh, peer->handle);
    free_route(federate->member, peer);
}

void tac_direct_free(tac_membership *member)
{
    tac_direct *direct = member->direct;
    if (!direct)
        return;
    if (direct->mesh)
        direct->mesh->operations->close(direct->mesh);
    for (size_t i = 0; i < member->by_name.count; i++)
        free_route(member, member->by_name.items[i]);
    for (size_t i = direct->recent.start; i < direct->recent.count; i++)
        tac_parcel_release(direct->recent.items[i]);
    for (size_t i = direct->to_relay.start; i < direct->to_relay.count; i++)
        tac_parcel_release(direct->to_relay.items[i].parcel);
    for (size_t i = 0; i < direct->strays.count; i++)
        tac_buffer_release(&direct->strays.items[i]);
    TAC_RELEASE(direct->recent);
    TAC_RELEASE(direct->to_relay);
    TAC_RELEASE(direct->strays);
    TAC_RELEASE(direct->departed);
    TAC_RELEASE(direct->receivers);
    tac_buffer_release(&direct->numbers);
    tac_buffer_release(&direct->handles);
    tac_buffer_release(&direct->label);
    free(direct->key);
    free(direct);
}

static bool take_route(const tac_membership *member, const tac_peer_route_frame *frame)
{
    tac_route *route = tac_route_to(member, frame->handle);
    if (!route)
        return false;
    free(route->address);
    route->address =
        frame->address.size ? tac_copy_bytes(frame->address.data, frame->address.size) : NULL;
    route->constrained = frame->constrained;
    return true;
}

static bool take_subscription(const tac_membership *member, const tac_peer_subscribes_frame *frame)
{
    tac_route *route = tac_route_to(member, frame->handle);
    if (!route || frame->class_id >= member->fom->objects.classes.count)
        return false;
    tac_set *set =
        frame->class_id ? tac_sets_at(&route->attributes, frame->class_id) : &route->interactions;
    size_t limit = frame->class_id ? member->fom->objects.members.count
                                   : member->fom->interactions.classes.count;
    set->count = 0;
    for (tac_reader reader = tac_reader_of(frame->members); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (id == 0 || id >= limit)
            return false;
        tac_set_add(set, id);
    }
    return true;
}

bool tac_take_direct(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    switch (frame->type) {
    case TAC_FRAME_PEER_ROUTE: return take_route(member, &frame->peer_route);
    case TAC_FRAME_PEER_SUBSCRIBES: return take_subscription(member, &frame->peer_subscribes);
    case TAC_FRAME_NOTICE: return tac_take_notice(federate, frame);
    case TAC_FRAME_COPYING: return tac_take_copying(federate, &frame->copying);
    case TAC_FRAME_WANT: return tac_take_want(federate, &frame->want);
    case TAC_FRAME_ACKNOWLEDGE: return tac_take_acknowledge(federate, &frame->acknowledge);
    case TAC_FRAME_CUT: tac_take_cut(federate, &frame->cut); return true;
    case TAC_FRAME_ECHOED:
        if (frame->echoed.peer)
            tac_warn_of_fall_back(federate, frame->echoed.peer);
        else
            tac_hook_tell(member, TACTUS_HOOK_HANDLED, TAC_NO_TIME);
        return true;
    case TAC_FRAME_BODY:
        if (!tac_route_to(member, frame->body.sender))
            return false;
        tac_land(federate, frame->body.sender, frame->body.label, frame->body.message);
        return true;
    default: return false;
    }
}
