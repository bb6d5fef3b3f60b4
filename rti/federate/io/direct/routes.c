/* The table of direct routes: where each peer listens, and what it subscribes to. */
#include "federate/io/connection.h"
#include "federate/io/hook.h"
#include "federate/io/modules.h"
#include "federate/io/pump.h"

tac_direct *tac_direct_new(const tac_joined_frame *frame)
{
    tac_direct *direct = TAC_NEW(tac_direct);
    direct->least_size = frame->least_direct_size;
    direct->key = tac_copy_bytes(frame->key.data, frame->key.size);
    return direct;
}

/* If the mesh cannot be opened, the federate relays. */
static void start_listening(tactus_federate *federate)
{
    tac_direct *direct = federate->member->direct;
    if (!direct)
        return;
    tac_error obstacle;
    if (tac_client_of(federate)->open_mesh(federate, direct->key, &direct->mesh, &obstacle) !=
        TACTUS_OK) {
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
    TAC_RELEASE(route->directed);
    TAC_RELEASE(route->universal);
    tac_sets_release(&route->attributes);
    free(route->address);
    free(route->for_algorithm);
    free(route);
    peer->route = NULL;
}

/* Cancels what the peer has announced and not delivered. */
static void close_route(tactus_federate *federate, tac_peer *peer)
{
    tac_direct *direct = federate->member->direct;
    if (!direct)
        return;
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
    member->direct = NULL;
    member->stray_bytes = 0;
}

static bool take_route(tactus_federate *federate, const tac_frame *whole)
{
    tac_membership *member = federate->member;
    const tac_peer_route_frame *frame = &whole->peer_route;
    tac_route *route = tac_route_to(member, frame->handle);
    if (!route)
        return false;
    free(route->address);
    route->address =
        frame->address.size ? tac_copy_bytes(frame->address.data, frame->address.size) : NULL;
    route->constrained = frame->constrained;
    return true;
}

static bool read_interactions(const tac_membership *member, tactus_bytes list, tac_set *set)
{
    set->count = 0;
    for (tac_reader reader = tac_reader_of(list); reader.left;) {
        uint32_t id = tac_read_uint32(&reader);
        if (!tac_fom_has_class(&member->fom->interactions, id))
            return false;
        tac_set_add(set, id);
    }
    return true;
}

static bool take_directed(tactus_federate *federate, const tac_frame *whole)
{
    const tac_peer_directed_frame *frame = &whole->peer_directed;
    tac_membership *member = federate->member;
    tac_route *route = member->direct ? tac_route_to(member, frame->handle) : NULL;
    return route && read_interactions(member, frame->interactions, &route->directed) &&
           read_interactions(member, frame->universal, &route->universal);
}

static bool take_subscription(tactus_federate *federate, const tac_frame *whole)
{
    tac_membership *member = federate->member;
    const tac_peer_subscribes_frame *frame = &whole->peer_subscribes;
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

static bool take_copying(tactus_federate *federate, const tac_frame *whole)
{
    const tac_copying_frame *frame = &whole->copying;
    if (!federate->member->direct)
        return false;
    federate->member->direct->copies = frame->on;
    if (frame->on)
        TAC_SAY(federate, copy, 0);
    return true;
}

static bool take_echo(tactus_federate *federate, const tac_frame *frame)
{
    if (frame->echoed.peer)
        tac_warn_of_fall_back(federate, frame->echoed.peer);
    else
        tac_hook_tell(federate->member, TACTUS_HOOK_HANDLED, TAC_NO_TIME);
    return true;
}

static bool take_body(tactus_federate *federate, const tac_frame *frame)
{
    if (!tac_route_to(federate->member, frame->body.sender))
        return false;
    tac_land(federate, frame->body.sender, frame->body.label, frame->body.message);
    return true;
}

/* A notice is among the callbacks only if its body will never come. */
static bool deliver_cancellation(tactus_federate *federate, const tac_frame *frame)
{
    const tac_notice_frame *notice = &frame->notice;
    TAC_CALL_BACK(
        federate, message_cancelled, (tactus_federate_handle){notice->sender},
        tac_public_time(&federate->member->time, notice->stamp ? notice->tag.time : TAC_NO_TIME));
    return true;
}

static void init(tac_membership *member, const tac_joined_frame *frame)
{
    if (frame->routes == TACTUS_ROUTES_DIRECT)
        member->direct = tac_direct_new(frame);
}

/* Its routes go with it, so the executive gets each body that may not have arrived. */
static tactus_status resigning(tactus_federate *federate)
{
    if (!federate->member->direct)
        return TACTUS_OK;
    TAC_TRY(tac_catch_up(federate));
    tac_direct_relay_all(federate);
    return tac_commit(federate);
}

static tactus_status saving(tactus_federate *federate)
{
    if (!federate->member->direct)
        return TACTUS_OK;
    TAC_TRY(tac_catch_up(federate)); /* the executive may want a body for another receiver */
    tac_direct_relay_copies(federate);
    return TACTUS_OK;
}

/* The routes are closed and opened anew under another key, so that no body from the past that is
 * given up can land. */
static void carry_over(const tac_handover *handover)
{
    const tac_direct *direct = handover->from->direct;
    if (direct)
        handover->to->direct = tac_direct_new(&(tac_joined_frame){
            .least_direct_size = direct->least_size, .key = handover->route_key});
}

static const tac_frame_handler FRAMES[] = {
    {TAC_FRAME_PEER_ROUTE, take_route},
    {TAC_FRAME_PEER_SUBSCRIBES, take_subscription},
    {TAC_FRAME_PEER_DIRECTED, take_directed},
    {TAC_FRAME_NOTICE, tac_take_notice, deliver_cancellation},
    {TAC_FRAME_BODY, take_body},
    {TAC_FRAME_WANT, tac_take_want},
    {TAC_FRAME_ACKNOWLEDGE, tac_take_acknowledge},
    {TAC_FRAME_COPYING, take_copying},
    {TAC_FRAME_ECHOED, take_echo},
    {0},
};

static const tac_image_handler PARTS[] = {
    {TAC_PART_ROUTES, tac_image_routes},
    {0},
};

const tac_service tac_direct_service = {
    .init = init,
    .release = tac_direct_free,
    .resigning = resigning,
    .saving = saving,
    .joined = start_listening,
    .peer_left = close_route,
    .federation_grew = tac_land_strays,
    .staged = tac_end_staged_routes,
    .carry_over = carry_over,
    .restored = start_listening,
    .frames = FRAMES,
    .parts = PARTS,
};
