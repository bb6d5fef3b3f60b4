#include "services/direct.h"

#include "core/credit.h"
#include "services/declaration.h"
#include "services/directed.h"
#include "services/time.h"

typedef struct route {
    char *address; /* where the member listens, if it does */
} route;

static route *route_of(const tac_member *member)
{
    return TAC_PART(tac_fedex_direct_service, member, member);
}

static bool is_direct(const tac_federation *federation)
{
    return federation->routes == TACTUS_ROUTES_DIRECT;
}

static void tell_route(tac_member *listener, const tac_member *member)
{
    TAC_TELL(listener, peer_route, .handle = member->handle,
             .address = tac_text_bytes(route_of(member)->address),
             .constrained = member->time.constrained);
}

/* With `class_id` zero it tells of the interaction classes, otherwise of that class's attributes.
 */
static void tell_subscription(tac_member *listener, const tac_member *member, uint32_t class_id)
{
    tac_buffer *list = &member->federation->fedex->list;
    tac_buffer_clear(list);
    tac_set_pack(class_id ? &tac_declared_by(member)->attributes.items[class_id]
                          : &tac_declared_by(member)->interactions,
                 list);
    TAC_TELL(listener, peer_subscribes, .handle = member->handle, .class_id = class_id,
             .members = tac_buffer_bytes(list));
}

static void pack_union(const tac_sets *sets, tac_buffer *list)
{
    tac_set all = {0};
    for (size_t i = 0; i < sets->count; i++)
        tac_set_add_all(&all, &sets->items[i]);
    tac_set_pack(&all, list);
    TAC_RELEASE(all);
}

static void tell_directed(tac_member *listener, const tac_member *member)
{
    tac_buffer subscribed = {0}, universal = {0};
    pack_union(&tac_directed_by(member)->subscribed, &subscribed);
    pack_union(&tac_directed_by(member)->universal, &universal);
    TAC_TELL(listener, peer_directed, .handle = member->handle,
             .interactions = tac_buffer_bytes(&subscribed),
             .universal = tac_buffer_bytes(&universal));
    tac_buffer_release(&subscribed);
    tac_buffer_release(&universal);
}

static void share_directed(tac_member *member)
{
    const tac_members *members = &member->federation->members;
    for (size_t i = 0; is_direct(member->federation) && i < members->count; i++)
        if (members->items[i] != member)
            tell_directed(members->items[i], member);
}

static void share_route(tac_member *member)
{
    const tac_members *members = &member->federation->members;
    for (size_t i = 0; is_direct(member->federation) && i < members->count; i++)
        if (members->items[i] != member)
            tell_route(members->items[i], member);
}

static void share_subscription(tac_member *member, uint32_t class_id, bool fresh)
{
    (void)fresh;
    const tac_members *members = &member->federation->members;
    for (size_t i = 0; is_direct(member->federation) && i < members->count; i++)
        if (members->items[i] != member)
            tell_subscription(members->items[i], member, class_id);
}

static void introduce_peers(tac_member *joiner)
{
    const tac_members *members = &joiner->federation->members;
    for (size_t i = 0; is_direct(joiner->federation) && i < members->count; i++) {
        const tac_member *member = members->items[i];
        if (member == joiner)
            continue;
        tell_route(joiner, member);
        tell_subscription(joiner, member, 0);
        if (tac_directed_by(member)->subscribed.count)
            tell_directed(joiner, member);
        for (uint32_t class_id = 1; class_id < tac_declared_by(member)->attributes.count;
             class_id++)
            if (!tac_set_is_empty(&tac_declared_by(member)->attributes.items[class_id]))
                tell_subscription(joiner, member, class_id);
    }
}

bool tac_check_direct(tac_member *member)
{
    if (!is_direct(member->federation))
        tac_reject(member->session, "it uses a direct route in a federation that relays");
    return !member->session->rejected;
}

static void on_listening(tac_member *member, const tac_listening_frame *frame)
{
    if (!tac_check_direct(member) || !tac_check_name(member->session, frame->address))
        return;
    free(route_of(member)->address);
    route_of(member)->address = tac_copy_bytes(frame->address.data, frame->address.size);
    share_route(member);
}

/* In these two, the other federate may have left since the frame was sent. */

static void on_landed(tac_member *member, const tac_landed_frame *frame)
{
    tac_member *sender = tac_map_get(&member->federation->members_by_handle, frame->sender);
    if (tac_check_direct(member) && sender && sender != member)
        TAC_TELL(sender, acknowledge, .receiver = member->handle, .count = frame->count,
                 .handled = sender->last_sequence);
}

static void on_relay_body(tac_member *member, const tac_relay_body_frame *frame)
{
    tac_member *receiver = tac_map_get(&member->federation->members_by_handle, frame->receiver);
    if (!tac_check_direct(member) || !receiver || receiver == member)
        return;
    TAC_TELL(receiver, body, .sender = member->handle, .label = frame->label,
             .message = frame->message);
    tac_charge(member->session, receiver->session);
}

static void on_echo(tac_member *member, const tac_echo_frame *frame)
{
    TAC_TELL(member, echoed, .peer = frame->peer);
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    introduce_peers(member);
}

/* Every federate listens by now, so each can be told where the others do. */
static void restored(tac_federation *federation)
{
    for (size_t i = 0; i < federation->members.count; i++)
        introduce_peers(federation->members.items[i]);
}

static void free_member(tac_member *member)
{
    free(route_of(member)->address);
}

tac_fedex_service tac_fedex_direct_service = {
    .sizes = {.member = sizeof(route)},
    .handlers =
        {
            .listening = on_listening,
            .landed = on_landed,
            .relay_body = on_relay_body,
            .echo = on_echo,
        },
    .listens = {TAC_TIME_EVENTS(.constraint_changed = share_route),
                TAC_DECLARATION_EVENTS(.subscribed = share_subscription),
                TAC_DIRECTED_EVENTS(.subscribed = share_directed)},
    .joined = joined,
    .restored = restored,
    .free_member = free_member,
};
