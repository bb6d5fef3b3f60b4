/* The sending side of direct routes. */
#include "federate/core/instances.h"
#include "federate/io/galt/algorithm.h"
#include "federate/io/hook.h"
#include "fom/promotion.h"
#include "wire/values.h"

/* The peer may know the object at any class above the sender's, so this errs towards sending. */
static bool may_reflect(const tac_membership *member, const tac_route *route,
                        const tac_message_frame *message)
{
    const tac_object *object = tac_map_get(&member->objects, message->target);
    for (uint32_t id = object->class_id; id; id = member->fom->objects.classes.items[id].parent) {
        tac_reader reader = tac_reader_of(message->values);
        for (tac_value value; id < route->attributes.count && tac_read_value(&reader, &value);)
            if (tac_set_has(&route->attributes.items[id], value.handle))
                return true;
    }
    return false;
}

/* Only the executive knows who owns an object. It is mostly its producer, and for any other owner
 * the executive asks for the body. */
static bool may_receive_directed(const tac_membership *member, const tac_peer *peer,
                                 const tac_message_frame *message)
{
    bool may_own = peer->handle == tac_object_producer(message->target);
    return tac_closest_class(&member->fom->interactions,
                             may_own ? &peer->route->directed : &peer->route->universal,
                             tac_directed_class_of(message->values));
}

/* Fills the scratch list. Returns whether all the receivers are constrained. */
static bool find_receivers(tac_membership *member, const tac_message_frame *message)
{
    bool constrained = true;
    member->direct->receivers.count = 0;
    for (size_t i = 0; i < member->by_name.count; i++) {
        const tac_route *route = member->by_name.items[i]->route;
        if (!route || !(message->kind == TAC_INTERACTION
                            ? tac_closest_class(&member->fom->interactions, &route->interactions,
                                                (uint32_t)message->target) != 0
                        : message->kind == TAC_DIRECTED
                            ? may_receive_directed(member, member->by_name.items[i], message)
                            : may_reflect(member, route, message)))
            continue;
        TAC_PUSH(member->direct->receivers, member->by_name.items[i]);
        constrained &= route->constrained;
    }
    return constrained;
}

static void queue_for_relay(tactus_federate *federate, tac_outgoing body)
{
    tac_parcel_hold(body.parcel);
    TAC_PUSH(federate->member->direct->to_relay, body);
    federate->urgent = true;
}

static void relay_unacknowledged(tactus_federate *federate, tac_route *route)
{
    const tac_outgoings *bodies = &route->unacknowledged;
    for (size_t i = bodies->start; route->reach == TAC_REACHABLE && i < bodies->count; i++)
        queue_for_relay(federate, bodies->items[i]);
    route->reach = TAC_UNREACHABLE;
}

/* Most routes break because the peer has left, and that news may still be on its way. It comes
 * before the echo, so only then is it clear whether there is anything to warn of. */
static void fall_back(tactus_federate *federate, const tac_peer *peer, const char *reason)
{
    peer->route->fault = reason;
    TAC_SAY(federate, echo, .peer = peer->handle);
    relay_unacknowledged(federate, peer->route);
}

void tac_warn_of_fall_back(tactus_federate *federate, uint32_t handle)
{
    const tac_peer *peer = tac_map_get(&federate->member->peers, handle);
    if (!tac_route_to(federate->member, handle) || !peer->route->fault)
        return;
    tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                 "%s cannot reach %s directly%s%s, and relays to it through the executive: %s",
                 tac_own_name(federate->member), peer->name, peer->route->address ? " at " : "",
                 peer->route->address ? peer->route->address : "", peer->route->fault);
}

static void reach(tactus_federate *federate, const tac_peer *peer)
{
    tac_mesh *mesh = federate->member->direct->mesh;
    const char *address = peer->route->address;
    const char *fault =
        address ? mesh->operations->connect(mesh, peer->handle, address) : "it does not listen";
    if (fault)
        fall_back(federate, peer, fault);
    else
        peer->route->reach = TAC_REACHABLE;
}

static void weigh(tac_direct *direct, tac_route *route, size_t weight)
{
    direct->congested -= route->unacknowledged_weight >= TAC_ROUTE_WINDOW;
    route->unacknowledged_weight = weight;
    direct->congested += route->unacknowledged_weight >= TAC_ROUTE_WINDOW;
}

static uint32_t congested_peer(const tac_membership *member)
{
    if (!member->direct->congested)
        return 0;
    for (size_t i = 0; i < member->by_name.count; i++) {
        const tac_peer *peer = member->by_name.items[i];
        if (peer->route && peer->route->unacknowledged_weight >= TAC_ROUTE_WINDOW)
            return peer->handle;
    }
    return 0;
}

void tac_tell_congestion(tactus_federate *federate)
{
    tac_direct *direct = federate->member->direct;
    uint32_t receiver = congested_peer(federate->member);
    if (receiver != direct->said_congested)
        TAC_SAY(federate, congested, .receiver = receiver);
    direct->said_congested = receiver;
}

/* Returns the label as it went, since the hook may have had its notice withheld. A send that fails
 * shows as a broken route later, when it is clear whether the peer has simply left. */
static tac_label_frame send_body(tactus_federate *federate, const tac_peer *peer,
                                 const tac_message_frame *message, tac_outgoing body)
{
    tac_membership *member = federate->member;
    tac_direct *direct = member->direct;
    tac_route *route = peer->route;
    if (route->reach == TAC_UNTRIED)
        reach(federate, peer);
    if (route->reach == TAC_UNREACHABLE) {
        queue_for_relay(federate, body);
    } else if (tac_has_hook(member)) {
        tac_hook_send(member, peer, message, &body);
    } else {
        tac_buffer_clear(&direct->label);
        tac_put_label(&direct->label, &body.label);
        direct->mesh->operations->post(direct->mesh, peer->handle, tac_buffer_bytes(&direct->label),
                                       body.parcel);
    }
    tac_parcel_hold(body.parcel);
    TAC_PUSH(route->unacknowledged, body);
    weigh(direct, route, route->unacknowledged_weight + tac_body_weight(body.parcel->bytes.size));
    return body.label;
}

static void announce(tactus_federate *federate, const tac_message_frame *message,
                     tac_parcel *parcel)
{
    tac_direct *direct = federate->member->direct;
    tac_buffer_clear(&direct->handles);
    tac_reader reader = tac_reader_of(message->values);
    for (tac_value value; tac_read_value(&reader, &value);)
        tac_put_value(&direct->handles, (tac_value){.handle = value.handle});
    TAC_PUT(&federate->outbox, sent_direct, .kind = message->kind, .stamp = message->stamp,
            .sequence = message->sequence, .target = message->target, .tag = message->tag,
            .values = tac_buffer_bytes(&direct->handles), .size = parcel->bytes.size,
            .receivers = tac_buffer_bytes(&direct->numbers));
    TAC_PUSH(direct->recent, tac_parcel_hold(parcel));
}

tac_buffer *tac_direct_begin(tactus_federate *federate, const tac_message_frame *message,
                             size_t payload)
{
    enum { LONGEST_HEAD = 64 };
    tac_direct *direct = federate->member->direct;
    if (!direct->mesh || payload < direct->least_size)
        return NULL;
    direct->draft = tac_parcel_new(message->sequence,
                                   LONGEST_HEAD + message->user_tag.size + message->values.size);
    return &direct->draft->bytes;
}

void tac_direct_send(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    tac_direct *direct = member->direct;
    const tac_federate_algorithm *algorithm = tac_galt_of(member)->algorithm;
    tac_parcel *parcel = direct->draft;
    direct->draft = NULL;
    tac_reader reader = tac_reader_of(tac_buffer_bytes(&parcel->bytes));
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    const tac_message_frame *message = &frame.message;
    bool announced = algorithm->needs_notice(message, find_receivers(member, message));
    tac_buffer_clear(&direct->numbers);
    for (size_t i = 0; i < direct->receivers.count; i++) {
        const tac_peer *peer = direct->receivers.items[i];
        tac_label_frame label = {.number = ++peer->route->numbered,
                                 .flags = announced ? TAC_ANNOUNCED : 0};
        if (algorithm->mark)
            algorithm->mark(member, message, peer->route->constrained, &label);
        label = send_body(federate, peer, message, (tac_outgoing){peer->handle, label, parcel});
        if (algorithm->sent)
            algorithm->sent(member, peer->route, &label);
        tac_pack_uint(&direct->numbers, peer->handle);
        tac_pack_uint(&direct->numbers, label.flags & TAC_ANNOUNCED ? label.number : 0);
    }
    if (direct->copies && direct->receivers.count)
        TAC_PUT(&federate->outbox, copy, .message = frame.raw);
    if (direct->receivers.count == 0) /* the executive may know of one */
        tac_buffer_append(&federate->outbox, frame.raw.data, frame.raw.size);
    else if (announced)
        announce(federate, message, parcel);
    tac_parcel_release(parcel);
}

void tac_route_release(tac_direct *direct, tac_route *route, uint64_t count)
{
    tac_outgoings *bodies = &route->unacknowledged;
    while (bodies->start < bodies->count && bodies->items[bodies->start].label.number <= count) {
        tac_parcel *parcel = bodies->items[bodies->start].parcel;
        weigh(direct, route, route->unacknowledged_weight - tac_body_weight(parcel->bytes.size));
        tac_parcel_release(parcel);
        TAC_ADVANCE(*bodies);
    }
}

bool tac_take_acknowledge(tactus_federate *federate, const tac_frame *whole)
{
    const tac_acknowledge_frame *frame = &whole->acknowledge;
    const tac_membership *member = federate->member;
    tac_route *route = tac_route_to(member, frame->receiver);
    if (!route)
        return false;
    tac_direct *direct = member->direct;
    /* The receiver may have taken its image before these landed. */
    const tac_outgoings *bodies = &route->unacknowledged;
    for (size_t i = bodies->start; i < bodies->count && member->being_saved; i++)
        if (bodies->items[i].label.number <= frame->count)
            queue_for_relay(federate, bodies->items[i]);
    tac_route_release(direct, route, frame->count);
    if (direct->said_congested)
        tac_tell_congestion(federate);
    while (direct->recent.start < direct->recent.count &&
           direct->recent.items[direct->recent.start]->sequence <= frame->handled) {
        tac_parcel_release(direct->recent.items[direct->recent.start]);
        TAC_ADVANCE(direct->recent);
    }
    return true;
}

static int by_sequence(const void *key, const void *item)
{
    uint64_t wanted = *(const uint64_t *)key;
    uint64_t sequence = (*(tac_parcel *const *)item)->sequence;
    return (wanted > sequence) - (wanted < sequence);
}

bool tac_take_want(tactus_federate *federate, const tac_frame *whole)
{
    const tac_want_frame *frame = &whole->want;
    const tac_direct *direct = federate->member->direct;
    if (!direct || direct->recent.count == 0)
        return false;
    tac_parcel **found = bsearch(&frame->sequence, direct->recent.items + direct->recent.start,
                                 direct->recent.count - direct->recent.start,
                                 sizeof *direct->recent.items, by_sequence);
    if (found)
        queue_for_relay(federate,
                        (tac_outgoing){frame->receiver, {.flags = TAC_ANNOUNCED}, *found});
    return found;
}

bool tac_direct_mend(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    uint32_t handle = member->direct->mesh->operations->next_broken(member->direct->mesh);
    if (tac_route_to(member, handle))
        fall_back(federate, tac_map_get(&member->peers, handle), "the connection broke");
    return handle;
}

void tac_direct_relay_all(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    for (size_t i = 0; i < member->by_name.count; i++)
        if (member->by_name.items[i]->route)
            relay_unacknowledged(federate, member->by_name.items[i]->route);
}

void tac_direct_relay_copies(tactus_federate *federate)
{
    const tac_membership *member = federate->member;
    for (size_t i = 0; i < member->by_name.count; i++) {
        tac_route *route = member->by_name.items[i]->route;
        if (route && route->reach == TAC_REACHABLE) {
            relay_unacknowledged(federate, route);
            route->reach = TAC_REACHABLE;
        }
    }
}

bool tac_direct_relay_next(tactus_federate *federate)
{
    tac_direct *direct = federate->member->direct;
    if (direct->to_relay.start == direct->to_relay.count)
        return false;
    tac_outgoing body = direct->to_relay.items[direct->to_relay.start];
    TAC_ADVANCE(direct->to_relay);
    tac_buffer_clear(&direct->label);
    tac_put_label(&direct->label, &body.label);
    TAC_PUT(&federate->outbox, relay_body, .receiver = body.receiver,
            .label = tac_buffer_bytes(&direct->label),
            .message = tac_buffer_bytes(&body.parcel->bytes));
    tac_parcel_release(body.parcel);
    return true;
}
