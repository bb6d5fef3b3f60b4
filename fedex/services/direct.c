/* The executive's part in direct routes: it tells each federate where the others listen and what
 * they subscribe to, and carries their acknowledgements and the bodies that cannot go direct. */
#include "core/state.h"

static bool is_direct(const tac_federation *federation)
{
    return federation->routes == TACTUS_ROUTES_DIRECT;
}

static void tell_route(tac_member *listener, const tac_member *member)
{
    TAC_TELL(listener, peer_route, .handle = member->handle,
             .address = tac_text_bytes(member->address), .constrained = member->time.constrained);
}

/* With `class_id` zero it tells of the interaction classes, otherwise of that class's attributes.
 */
static void tell_subscription(tac_member *listener, const tac_member *member, uint32_t class_id)
{
    tac_buffer *list = &member->session->fedex->list;
    tac_buffer_clear(list);
    tac_set_pack(class_id ? &member->attributes.items[class_id] : &member->interactions, list);
    TAC_TELL(listener, peer_subscribes, .handle = member->handle, .class_id = class_id,
             .members = tac_buffer_bytes(list));
}

void tac_direct_share_route(const tac_member *member)
{
    const tac_members *members = &member->federation->members;
    for (size_t i = 0; is_direct(member->federation) && i < members->count; i++)
        if (members->items[i] != member)
            tell_route(members->items[i], member);
}

void tac_direct_share_subscription(const tac_member *member, uint32_t class_id)
{
    const tac_members *members = &member->federation->members;
    for (size_t i = 0; is_direct(member->federation) && i < members->count; i++)
        if (members->items[i] != member)
            tell_subscription(members->items[i], member, class_id);
}

void tac_direct_admit(tac_member *joiner)
{
    const tac_members *members = &joiner->federation->members;
    for (size_t i = 0; is_direct(joiner->federation) && i < members->count; i++) {
        const tac_member *member = members->items[i];
        if (member == joiner)
            continue;
        tell_route(joiner, member);
        tell_subscription(joiner, member, 0);
        for (uint32_t class_id = 1; class_id < member->attributes.count; class_id++)
            if (!tac_set_is_empty(&member->attributes.items[class_id]))
                tell_subscription(joiner, member, class_id);
    }
}

bool tac_check_direct(tac_member *member)
{
    if (!is_direct(member->federation))
        tac_reject(member->session, "it uses a direct route in a federation that relays");
    return !member->session->rejected;
}

void tac_on_listening(tac_member *member, const tac_listening_frame *frame)
{
    if (!tac_check_direct(member) || !tac_check_name(member->session, frame->address))
        return;
    free(member->address);
    member->address = tac_copy_bytes(frame->address.data, frame->address.size);
    tac_direct_share_route(member);
}

/* In these two, the other federate may have left since the frame was sent. */

void tac_on_landed(tac_member *member, const tac_landed_frame *frame)
{
    tac_member *sender = tac_map_get(&member->federation->members_by_handle, frame->sender);
    if (tac_check_direct(member) && sender && sender != member)
        TAC_TELL(sender, acknowledge, .receiver = member->handle, .count = frame->count,
                 .handled = sender->last_sequence);
}

void tac_on_relay_body(tac_member *member, const tac_relay_body_frame *frame)
{
    tac_member *receiver = tac_map_get(&member->federation->members_by_handle, frame->receiver);
    if (!tac_check_direct(member) || !receiver || receiver == member)
        return;
    TAC_TELL(receiver, body, .sender = member->handle, .label = frame->label,
             .message = frame->message);
    tac_charge(member->session, receiver->session);
}

void tac_on_echo(tac_member *member, const tac_echo_frame *frame)
{
    TAC_TELL(member, echoed, .peer = frame->peer);
}
