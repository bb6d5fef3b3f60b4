#include "services/synchronization.h"

#include "base/pack.h"
#include "core/image.h"
#include "core/peers.h"
#include "core/roster.h"

#define ANNOUNCE(...)                                                                              \
    TAC_CALL_EACH(tac_point_events, tac_fedex_synchronization_service.listeners, __VA_ARGS__)

/* Takes over a new point, whose label must be free. */
static void add_point(tac_federation *federation, tac_point *point)
{
    point->previous = tac_points_in(federation)->last;
    *(point->previous ? &point->previous->next : &tac_points_in(federation)->first) = point;
    tac_points_in(federation)->last = point;
    tac_map_put_name(&tac_points_in(federation)->by_label, point->label, point);
}

static void free_point(tac_point *point)
{
    tac_buffer_release(&point->user_tag);
    tac_buffer_release(&point->failed);
    TAC_RELEASE(point->members);
    TAC_RELEASE(point->waiting);
    free(point->label);
    free(point);
}

static void tell(const tac_point *point, tac_member *member)
{
    TAC_TELL(member, announce_point, .label = tac_text_bytes(point->label),
             .user_tag = tac_buffer_bytes(&point->user_tag));
}

static void announce(tac_point *point, tac_member *member)
{
    TAC_PUSH(point->members, member);
    TAC_PUSH(point->waiting, member);
    if (!point->withheld)
        tell(point, member);
}

/* Picks the members of a list of handles, each once; an empty list picks all. False if one is
 * absent.
 */
static bool choose(const tac_federation *federation, tactus_bytes handles, tac_members *chosen)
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
    for (size_t i = 0; i < federation->members.count; i++) {
        tac_member *member = federation->members.items[i];
        if (handles.size == 0 || tac_set_has(&wanted, member->handle))
            TAC_PUSH(*chosen, member);
        tac_set_remove(&wanted, member->handle);
    }
    known = known && tac_set_is_empty(&wanted);
    TAC_RELEASE(wanted);
    return known;
}

static void on_check_handle(tac_member *member, const tac_check_handle_frame *frame)
{
    if (frame->handle > 0 && frame->handle <= member->federation->last_handle)
        tac_reply(member->session, (tactus_bytes){0});
    else
        tac_refuse(member->session, TACTUS_INVALID_FEDERATE_HANDLE,
                   "no federate has ever had the handle %u", frame->handle);
}

static void on_register_point(tac_member *member, const tac_register_point_frame *frame)
{
    if (!tac_check_name(member->session, frame->label))
        return;
    tac_federation *federation = member->federation;
    tac_members *chosen = &member->federation->fedex->receivers;
    tactus_status status = TACTUS_OK;
    const tac_point *namesake =
        tac_map_get_name(&tac_points_in(federation)->by_label, frame->label);
    if (namesake)
        status = TACTUS_SYNCHRONIZATION_POINT_LABEL_NOT_UNIQUE;
    else if (!choose(federation, frame->federates, chosen))
        status = TACTUS_SYNCHRONIZATION_SET_MEMBER_NOT_JOINED;
    else if (tac_points_in(federation)->by_label.count >= member->federation->fedex->limits.points)
        status = TACTUS_LIMIT_EXCEEDED;
    if (status == TACTUS_LIMIT_EXCEEDED && !tac_is_heard(member->session)) /* it hears no answer */
        tac_reject(member->session, "it registers a point past the executive's limit points");
    else if (!frame->quiet || status == TACTUS_LIMIT_EXCEEDED)
        TAC_TELL(member, point_registered, .label = frame->label, .status = status);
    else if (namesake && !tac_members_have(&namesake->members, member))
        TAC_TELL(member, point_registered, .label = frame->label,
                 .status = TACTUS_SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED);
    if (status != TACTUS_OK)
        return;
    tac_point *point = TAC_NEW(tac_point);
    point->label = tac_copy_bytes(frame->label.data, frame->label.size);
    point->open = frame->federates.size == 0;
    /* Standard federates take such a point for the start of the run, which the late would miss. */
    point->withheld = point->open && tac_roster_is_gathering(federation);
    tac_buffer_append(&point->user_tag, frame->user_tag.data, frame->user_tag.size);
    add_point(federation, point);
    for (size_t i = 0; i < chosen->count; i++)
        announce(point, chosen->items[i]);
    ANNOUNCE(registered, member, frame);
}

static void pass_if_reached(tac_federation *federation, tac_point *point)
{
    if (point->waiting.count)
        return;
    for (size_t i = 0; i < point->members.count; i++) {
        tac_member *each = point->members.items[i];
        tac_point_progress_of(each)->passed++;
        if (tac_point_progress_of(each)->last_achieved == point)
            tac_point_progress_of(each)->last_achieved = NULL;
        for (tac_reader failed = tac_reader_of(tac_buffer_bytes(&point->failed));
             failed.left && !failed.failed;)
            tac_introduce_handle(each, tac_read_uint32(&failed));
        TAC_TELL(each, synchronized, .label = tac_text_bytes(point->label),
                 .failed = tac_buffer_bytes(&point->failed));
    }
    *(point->previous ? &point->previous->next : &tac_points_in(federation)->first) = point->next;
    *(point->next ? &point->next->previous : &tac_points_in(federation)->last) = point->previous;
    tac_map_remove_name(&tac_points_in(federation)->by_label, point->label);
    free_point(point);
}

static void on_achieve_point(tac_member *member, const tac_achieve_point_frame *frame)
{
    tac_point *point = tac_map_get_name(&tac_points_in(member->federation)->by_label, frame->label);
    if (!point || !tac_members_remove(&point->waiting, member)) {
        tac_reject(member->session, "it achieves the point '%.*s', which is not waiting for it",
                   TAC_TEXT(frame->label));
        return;
    }
    ANNOUNCE(achieved, member);
    tac_point_progress_of(member)->last_achieved = point;
    if (!frame->successfully)
        tac_pack_uint(&point->failed, member->handle);
    pass_if_reached(member->federation, point);
}

static void joined(tac_member *member, tactus_bytes model)
{
    (void)model;
    for (tac_point *point = tac_points_in(member->federation)->first; point; point = point->next) {
        if (point->open)
            announce(point, member);
        if (!point->withheld || tac_roster_is_gathering(member->federation))
            continue;
        point->withheld = false;
        for (size_t i = 0; i < point->members.count; i++)
            tell(point, point->members.items[i]);
    }
}

static void leave_point(tac_member *member, tac_point *point)
{
    tac_members_remove(&point->members, member);
    tac_members_remove(&point->waiting, member);
    pass_if_reached(member->federation, point);
}

void tac_points_forget(tac_member *member)
{
    tac_point_progress_of(member)->last_achieved = NULL;
    for (tac_point *point = tac_points_in(member->federation)->first, *next = NULL; point;
         point = next) {
        next = point->next;
        leave_point(member, point);
    }
}

void tac_points_forget_newest(tac_member *member)
{
    if (tac_points_in(member->federation)->last)
        leave_point(member, tac_points_in(member->federation)->last);
}

static void image_points(tac_image *image, tac_federation *federation)
{
    tac_point *point = NULL;
    for (size_t count = tac_image_count(image, tac_points_in(federation)->by_label.count);
         count > 0; count--) {
        tac_point *next = point ? point->next : tac_points_in(federation)->first;
        point = next ? next : TAC_NEW(tac_point);
        tac_image_text(image, &point->label);
        if (!next && !tac_image_check(image, !tac_map_get_name(&tac_points_in(federation)->by_label,
                                                               tac_text_bytes(point->label)))) {
            free_point(point);
            return;
        }
        if (!next)
            add_point(federation, point);
        tac_image_buffer(image, &point->user_tag);
        TAC_IMAGE(image, point->open);
        tac_image_member_list(image, federation, &point->members);
        tac_image_member_list(image, federation, &point->waiting);
        tac_image_buffer(image, &point->failed);
    }
}

static void free_federation(tac_federation *federation)
{
    tac_points *points = tac_points_in(federation);
    for (tac_point *point = points->first, *next = NULL; point; point = next) {
        next = point->next;
        free_point(point);
    }
    tac_map_release(&points->by_label, NULL);
}

tac_fedex_service tac_fedex_synchronization_service = {
    .sizes = {.federation = sizeof(tac_points), .member = sizeof(tac_point_progress)},
    .handlers =
        {
            .check_handle = on_check_handle,
            .register_point = on_register_point,
            .achieve_point = on_achieve_point,
        },
    .joined = joined,
    .forgotten = tac_points_forget,
    .free_federation = free_federation,
    .image_body = image_points,
};
