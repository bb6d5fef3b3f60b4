/* The executive's part in direct routes: it tells each federate where the others listen and what
 * they subscribe to, and carries their acknowledgements and the bodies that cannot go direct. */
#include "state.h"

static bool is_direct(const tac_federation *federation)
{
    return federation->routes == TACTUS_ROUTES_DIRECT;
}

static void tell_route(tac_seat *listener, const tac_seat *seat)
{
    TAC_TELL(listener, peer_route, .handle = seat->handle, .address = tac_text_bytes(seat->address),
             .constrained = seat->time.constrained);
}

/* With `class_id` zero it tells of the interaction classes, otherwise of that class's attributes.
 */
static void tell_subscription(tac_seat *listener, const tac_seat *seat, uint32_t class_id)
{
    tac_buffer *list = &seat->session->fedex->list;
    tac_buffer_clear(list);
    tac_set_pack(class_id ? &seat->attributes.items[class_id] : &seat->interactions, list);
    TAC_TELL(listener, peer_subscribes, .handle = seat->handle, .class_id = class_id,
             .members = tac_buffer_bytes(list));
}

void tac_direct_share_route(const tac_seat *seat)
{
    const tac_seats *seats = &seat->federation->seats;
    for (size_t i = 0; is_direct(seat->federation) && i < seats->count; i++)
        if (seats->items[i] != seat)
            tell_route(seats->items[i], seat);
}

void tac_direct_share_subscription(const tac_seat *seat, uint32_t class_id)
{
    const tac_seats *seats = &seat->federation->seats;
    for (size_t i = 0; is_direct(seat->federation) && i < seats->count; i++)
        if (seats->items[i] != seat)
            tell_subscription(seats->items[i], seat, class_id);
}

void tac_direct_admit(tac_seat *joiner)
{
    const tac_seats *seats = &joiner->federation->seats;
    for (size_t i = 0; is_direct(joiner->federation) && i < seats->count; i++) {
        const tac_seat *seat = seats->items[i];
        if (seat == joiner)
            continue;
        tell_route(joiner, seat);
        tell_subscription(joiner, seat, 0);
        for (uint32_t class_id = 1; class_id < seat->attributes.count; class_id++)
            if (!tac_set_is_empty(&seat->attributes.items[class_id]))
                tell_subscription(joiner, seat, class_id);
    }
}

bool tac_check_direct(tac_seat *seat)
{
    if (!is_direct(seat->federation))
        tac_reject(seat->session, "it uses a direct route in a federation that relays");
    return !seat->session->rejected;
}

void tac_on_listening(tac_seat *seat, const tac_listening_frame *frame)
{
    if (!tac_check_direct(seat) || !tac_check_name(seat->session, frame->address))
        return;
    free(seat->address);
    seat->address = tac_copy_bytes(frame->address.data, frame->address.size);
    tac_direct_share_route(seat);
}

/* In these two, the other federate may have left since the frame was sent. */

void tac_on_landed(tac_seat *seat, const tac_landed_frame *frame)
{
    tac_seat *sender = tac_map_get(&seat->federation->seats_by_handle, frame->sender);
    if (tac_check_direct(seat) && sender && sender != seat)
        TAC_TELL(sender, acknowledge, .receiver = seat->handle, .count = frame->count,
                 .handled = sender->last_sequence);
}

void tac_on_relay_body(tac_seat *seat, const tac_relay_body_frame *frame)
{
    tac_seat *receiver = tac_map_get(&seat->federation->seats_by_handle, frame->receiver);
    if (!tac_check_direct(seat) || !receiver || receiver == seat)
        return;
    TAC_TELL(receiver, body, .sender = seat->handle, .label = frame->label,
             .message = frame->message);
    tac_charge(seat->session, receiver->session);
}

void tac_on_echo(tac_seat *seat, const tac_echo_frame *frame)
{
    TAC_TELL(seat, echoed, .peer = frame->peer);
}
