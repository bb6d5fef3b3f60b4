/* Synchronization points. */
#include "accounting.h"

#include "base/pack.h"

void tac_point_add(tac_federation *federation, tac_point *point)
{
    point->previous = federation->last_point;
    *(point->previous ? &point->previous->next : &federation->first_point) = point;
    federation->last_point = point;
    tac_map_put_name(&federation->points, point->label, point);
}

void tac_point_free(tac_point *point)
{
    tac_buffer_release(&point->user_tag);
    tac_buffer_release(&point->failed);
    TAC_RELEASE(point->members);
    TAC_RELEASE(point->waiting);
    free(point->label);
    free(point);
}

static void announce(tac_point *point, tac_seat *seat)
{
    TAC_PUSH(point->members, seat);
    TAC_PUSH(point->waiting, seat);
    TAC_TELL(seat, announce_point, .label = tac_text_bytes(point->label),
             .user_tag = tac_buffer_bytes(&point->user_tag));
}

/* Picks the seats of a list of handles, each once; an empty list picks all. False if one is absent.
 */
static bool choose(const tac_federation *federation, tactus_bytes handles, tac_seats *chosen)
{
    tac_set wanted = {0};
    bool known = true;
    for (tac_reader reader = tac_reader_of(handles); reader.left && known;) {
        uint32_t handle = tac_read_uint32(&reader);
        known = handle > 0 && handle <= federation->last_handle;
        if (known)
            tac_set_add(&wanted, handle);
    }
    chosen->count = 0;
    for (size_t i = 0; i < federation->seats.count; i++) {
        tac_seat *seat = federation->seats.items[i];
        if (handles.size == 0 || tac_set_has(&wanted, seat->handle))
            TAC_PUSH(*chosen, seat);
        tac_set_remove(&wanted, seat->handle);
    }
    known = known && tac_set_is_empty(&wanted);
    TAC_RELEASE(wanted);
    return known;
}

void tac_on_register_point(tac_seat *seat, const tac_register_point_frame *frame)
{
    if (!tac_check_name(seat->session, frame->label))
        return;
    tac_federation *federation = seat->federation;
    tac_seats *chosen = &seat->session->fedex->receivers;
    tactus_status status = TACTUS_OK;
    const tac_point *namesake = tac_map_get_name(&federation->points, frame->label);
    if (namesake)
        status = TACTUS_SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE;
    else if (!choose(federation, frame->federates, chosen))
        status = TACTUS_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED;
    else if (federation->points.count >= seat->session->fedex->limits.points)
        status = TACTUS_LIMIT_EXCEEDED;
    if (status == TACTUS_LIMIT_EXCEEDED && seat->session->tap.driver) /* it hears no answer */
        tac_reject(seat->session, "it registers a point past the executive's limit points");
    else if (!frame->quiet || status == TACTUS_LIMIT_EXCEEDED)
        TAC_TELL(seat, point_registered, .label = frame->label, .status = status);
    else if (namesake && !tac_seats_have(&namesake->members, seat))
        TAC_TELL(seat, point_registered, .label = frame->label,
                 .status = TACTUS_SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED);
    if (status != TACTUS_OK)
        return;
    tac_point *point = TAC_NEW(tac_point);
    point->label = tac_copy_bytes(frame->label.data, frame->label.size);
    point->open = frame->federates.size == 0;
    tac_buffer_append(&point->user_tag, frame->user_tag.data, frame->user_tag.size);
    tac_point_add(federation, point);
    for (size_t i = 0; i < chosen->count; i++)
        announce(point, chosen->items[i]);
    tac_tap_point(seat, frame);
}

static void pass_if_reached(tac_federation *federation, tac_point *point)
{
    if (point->waiting.count)
        return;
    for (size_t i = 0; i < point->members.count; i++) {
        tac_seat *member = point->members.items[i];
        member->stall.points_passed++;
        if (member->last_achieved == point)
            member->last_achieved = NULL;
        TAC_TELL(member, synchronized, .label = tac_text_bytes(point->label),
                 .failed = tac_buffer_bytes(&point->failed));
    }
    *(point->previous ? &point->previous->next : &federation->first_point) = point->next;
    *(point->next ? &point->next->previous : &federation->last_point) = point->previous;
    tac_map_remove_name(&federation->points, point->label);
    tac_point_free(point);
}

void tac_on_achieve_point(tac_seat *seat, const tac_achieve_point_frame *frame)
{
    tac_point *point = tac_map_get_name(&seat->federation->points, frame->label);
    if (!point || !tac_seats_remove(&point->waiting, seat)) {
        tac_reject(seat->session, "it achieves the point '%.*s', which is not waiting for it",
                   TAC_TEXT(frame->label));
        return;
    }
    tac_accounting_achieve(seat);
    seat->last_achieved = point;
    if (!frame->successfully)
        tac_pack_uint(&point->failed, seat->handle);
    pass_if_reached(seat->federation, point);
}

void tac_points_admit(tac_seat *seat)
{
    for (tac_point *point = seat->federation->first_point; point; point = point->next)
        if (point->open)
            announce(point, seat);
}

static void leave_point(tac_seat *seat, tac_point *point)
{
    tac_seats_remove(&point->members, seat);
    tac_seats_remove(&point->waiting, seat);
    pass_if_reached(seat->federation, point);
}

void tac_points_forget(tac_seat *seat)
{
    seat->last_achieved = NULL;
    for (tac_point *point = seat->federation->first_point, *next = NULL; point; point = next) {
        next = point->next;
        leave_point(seat, point);
    }
}

void tac_points_forget_newest(tac_seat *seat)
{
    if (seat->federation->last_point)
        leave_point(seat, seat->federation->last_point);
}
