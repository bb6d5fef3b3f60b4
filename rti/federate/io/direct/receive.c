/* The receiving side of direct routes: it pairs each body with its notice, whichever comes first. A
 * body comes from a peer and not from the executive, so one that is wrong is dropped, and the
 * connection stays. */
#include "federate/core/receive.h"
#include "federate/core/large.h"
#include "federate/io/direct/direct.h"
#include "federate/io/galt/algorithm.h"

/* Null for a number that is finished, or further ahead than credit allows. */
static tac_slot *slot_for(tac_route *route, uint64_t number)
{
    if (number <= route->finished || number - route->finished > TAC_MOST_OUTSTANDING)
        return NULL;
    size_t index = route->slots.start + (size_t)(number - route->finished) - 1;
    TAC_EXTEND(route->slots, index + 1);
    return &route->slots.items[index];
}

static void acknowledge_finished(tactus_federate *federate, uint32_t sender, tac_route *route)
{
    while (route->slots.start < route->slots.count) {
        const tac_slot *slot = &route->slots.items[route->slots.start];
        if (slot->event || slot->weight == 0)
            break;
        route->finished++;
        route->finished_weight += slot->weight;
        TAC_ADVANCE(route->slots);
    }
    if (route->finished_weight >= TAC_ACKNOWLEDGE_INTERVAL) {
        route->finished_weight = 0;
        TAC_SAY(federate, landed, .sender = sender, .count = route->finished);
    }
}

/* The report takes the place of the message, which is skipped when its turn comes. */
static void cancel(tac_membership *member, tac_event *notice)
{
    tac_reader reader = tac_reader_of((tactus_bytes){notice->bytes, notice->size});
    tac_frame frame;
    tac_read_frame(&reader, &frame);
    tac_line_push(&member->notices, tac_keep(member, &frame, notice->sender));
    notice->missing = false;
    notice->cancelled = true;
}

/* The executive has vouched for the notice, so a body counts only if it says the same. */
static void fill(tac_membership *member, tac_event *notice, tac_event *body)
{
    const tac_message_frame *a = &notice->message;
    const tac_message_frame *b = &body->message;
    notice->body = body;
    if (a->kind != b->kind || a->stamp != b->stamp || a->sequence != b->sequence ||
        a->target != b->target || a->tag.time != b->tag.time || a->tag.step != b->tag.step) {
        cancel(member, notice);
        return;
    }
    notice->message = body->message;
    notice->missing = false;
}

bool tac_take_notice(tactus_federate *federate, const tac_frame *frame)
{
    tac_membership *member = federate->member;
    const tac_notice_frame *head = &frame->notice;
    tac_message_frame message = {.kind = head->kind,
                                 .stamp = head->stamp,
                                 .sender = head->sender,
                                 .sequence = head->sequence,
                                 .target = head->target,
                                 .tag = head->tag};
    tac_route *route = tac_route_to(member, head->sender);
    if (!route || !tac_is_possible(member, &message))
        return false;
    tac_event *notice = tac_keep(member, frame, tac_map_get(&member->peers, head->sender));
    notice->type = TAC_FRAME_MESSAGE;
    notice->message = message;
    notice->missing = true;
    tac_file_routed(member, notice);
    tac_slot *slot = head->number ? slot_for(route, head->number) : NULL;
    if (head->number == 0) {
        TAC_PUSH(route->wanted, notice);
    } else if (slot && slot->event && slot->weight) {
        fill(member, notice, slot->event);
        slot->event = NULL;
        acknowledge_finished(federate, head->sender, route);
    } else if (slot && !slot->event && !slot->weight) {
        slot->event = notice;
    } else {
        cancel(member, notice); /* the sender has used the number before */
    }
    return true;
}

static void land_wanted(tac_membership *member, tac_route *route, const tac_frame *body)
{
    if (route->wanted.start == route->wanted.count)
        return;
    fill(member, route->wanted.items[route->wanted.start], tac_keep(member, body, NULL));
    TAC_ADVANCE(route->wanted);
}

static tac_event *keep_body(tac_membership *member, const tac_frame *body, tac_peer *sender)
{
    tac_mesh *mesh = member->direct->mesh;
    tac_loan *loan = mesh ? mesh->operations->borrow(mesh, body->raw) : NULL;
    return loan ? tac_keep_lent(member, body, sender, loan) : tac_keep(member, body, sender);
}

static void land_numbered(tactus_federate *federate, tac_route *route, const tac_label_frame *label,
                          const tac_frame *body)
{
    tac_membership *member = federate->member;
    tac_slot *slot = slot_for(route, label->number);
    if (!slot || slot->weight)
        return; /* a second copy */
    slot->weight = tac_body_weight(body->raw.size);
    const tac_federate_algorithm *algorithm = tac_galt_of(member)->algorithm;
    if (algorithm->landed)
        algorithm->landed(member, route, body->message.tag, label);
    if (slot->event) {
        fill(member, slot->event, keep_body(member, body, NULL));
        slot->event = NULL;
    } else if (label->flags & TAC_ANNOUNCED) {
        slot->event = keep_body(member, body, NULL); /* the shelf */
    } else {
        tac_file_message(
            member, keep_body(member, body, tac_map_get(&member->peers, body->message.sender)));
    }
    acknowledge_finished(federate, body->message.sender, route);
}

static void keep_stray(tac_membership *member, tactus_bytes label, tactus_bytes message)
{
    tac_buffer stray = {0};
    tac_buffer_append(&stray, label.data, label.size);
    tac_buffer_append(&stray, message.data, message.size);
    TAC_PUSH(member->direct->strays, stray);
    member->stray_bytes += tac_body_weight(stray.size);
}

static bool read_only(tactus_bytes bytes, tac_frame_type type, tac_frame *frame)
{
    tac_reader reader = tac_reader_of(bytes);
    return tac_read_frame(&reader, frame) && frame->type == type && reader.left == 0;
}

void tac_land(tactus_federate *federate, uint32_t relayer, tactus_bytes label, tactus_bytes message)
{
    tac_membership *member = federate->member;
    tac_frame head;
    tac_frame body;
    if (!read_only(label, TAC_FRAME_LABEL, &head) ||
        !read_only(message, TAC_FRAME_MESSAGE, &body) || body.message.kind == TAC_DELETION ||
        body.message.kind > TAC_DIRECTED || (relayer && relayer != body.message.sender)) {
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "%s has dropped a malformed message from a direct route",
                     tac_own_name(member));
        return;
    }
    uint32_t sender = body.message.sender;
    if (head.label.flags & TAC_DECOY || tac_set_has(&member->direct->departed, sender))
        return;
    tac_route *route = tac_route_to(member, sender);
    if (!route || !tac_is_possible(member, &body.message))
        keep_stray(member, label, message);
    else if (head.label.number)
        land_numbered(federate, route, &head.label, &body);
    else if (relayer)
        land_wanted(member, route, &body);
}

void tac_land_strays(tactus_federate *federate)
{
    tac_direct *direct = federate->member->direct;
    if (!direct)
        return;
    __typeof__(direct->strays) strays = direct->strays;
    memset(&direct->strays, 0, sizeof direct->strays);
    federate->member->stray_bytes = 0;
    for (size_t i = 0; i < strays.count; i++) {
        tac_reader reader = tac_reader_of(tac_buffer_bytes(&strays.items[i]));
        tac_frame head;
        if (tac_read_frame(&reader, &head))
            tac_land(federate, 0, head.raw, (tactus_bytes){reader.next, reader.left});
        tac_buffer_release(&strays.items[i]);
    }
    TAC_RELEASE(strays);
}

void tac_cancel_notices(tactus_federate *federate, tac_peer *sender)
{
    tac_route *route = sender->route;
    size_t count = 0;
    for (size_t i = route->slots.start; i < route->slots.count; i++) {
        if (route->slots.items[i].event && !route->slots.items[i].weight) {
            cancel(federate->member, route->slots.items[i].event);
            count++;
        }
    }
    for (size_t i = route->wanted.start; i < route->wanted.count; i++, count++)
        cancel(federate->member, route->wanted.items[i]);
    if (count)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "%s was lost with %zu message(s) to %s in flight, which are cancelled",
                     sender->name, count, tac_own_name(federate->member));
}
