#include "core/member.h"

#include "core/credit.h"
#include "core/peers.h"

bool tac_members_have(const tac_members *members, const tac_member *member)
{
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i] == member)
            return true;
    return false;
}

bool tac_members_remove(tac_members *members, const tac_member *member)
{
    for (size_t i = 0; i < members->count; i++) {
        if (members->items[i] == member) {
            TAC_REMOVE(*members, i);
            return true;
        }
    }
    return false;
}

tac_member *tac_member_add(tac_federation *federation, uint32_t handle, char *name, char *type)
{
    tac_member *member = tac_allocate(1, tac_fedex_registry.sizes.member);
    member->federation = federation;
    member->handle = handle;
    member->name = name;
    member->type = type;
    TAC_PUSH(federation->members, member);
    tac_map_put(&federation->members_by_handle, handle, member);
    tac_map_put_name(&federation->members_by_name, name, member);
    TAC_NOTIFY(init_member, member);
    return member;
}

void tac_member_bind(tac_member *member, tac_session *session)
{
    if (session->member) {
        member->standard = session->member->standard;
        member->drops = session->member->drops;
        session->member->session = NULL;
        member->restored = true;
    } else {
        session->fedex->joined++;
    }
    session->member = member;
    member->session = session;
}

void tac_member_discard(tac_member *member)
{
    TAC_NOTIFY_BACKWARDS(free_member, member);
    TAC_RELEASE(member->known_to);
    free(member->name);
    free(member->type);
    free(member);
}

/* The others are dismissed before the loss can free any of them, and the name is free at once. */
static void abort_federation(const tac_member *lost)
{
    tac_federation *federation = lost->federation;
    char *reason = tac_format("%s was lost, and %s aborts on a loss", lost->name, federation->name);
    tac_log_line(lost->federation->fedex->log, TACTUS_LOG_WARNING, "%s", reason);
    federation->aborted = federation->temporary = true;
    for (size_t i = 0; i < federation->members.count; i++)
        if (federation->members.items[i] != lost)
            tac_dismiss(federation->members.items[i]->session, TACTUS_CONNECTION_LOST, reason);
    free(reason);
}

void tac_member_leave(tac_member *member, bool delete_objects, bool lost)
{
    tac_federation *federation = member->federation;
    tac_departure departure = {delete_objects, lost, lost && federation->aborted};
    member->offers_nothing &= lost;
    if (lost && federation->aborts_on_loss && !federation->aborted)
        abort_federation(member);
    if (!federation->aborted)
        tac_log_line(federation->fedex->log, lost ? TACTUS_LOG_WARNING : TACTUS_LOG_INFO,
                     "%s %s %s", member->name,
                     lost ? "was lost, and has been resigned from" : "resigned from",
                     federation->name);
    TAC_NOTIFY_BACKWARDS(leaving, member, departure);
    tac_members_remove(&federation->members, member);
    tac_map_remove(&federation->members_by_handle, member->handle);
    tac_map_remove_name(&federation->members_by_name, member->name);
    TAC_NOTIFY_BACKWARDS(left, member, departure);
    tac_tell_of_departure(member, lost);
    TAC_NOTIFY_BACKWARDS(forgotten, member);
    tac_credit_release(member->session);
    member->session->member = NULL;
    federation->fedex->joined--;
    tac_member_discard(member);
    /* It stays for the rest of its roster, unless the run has broken off. */
    if (federation->temporary && federation->members.count == 0 && (lost || !federation->not_ready))
        tac_federation_destroy(federation);
}

static void on_resign(tac_member *member, const tac_resign_frame *frame)
{
    tac_session *session = member->session;
    tac_member_leave(member, frame->delete_objects, false);
    tac_reply(session, (tactus_bytes){0});
}

static void on_resign_directive(tac_member *member, const tac_resign_directive_frame *frame)
{
    member->leaves_objects = !frame->delete_objects;
}

static void on_standard_directive(tac_member *member, const tac_standard_directive_frame *frame)
{
    member->standard = true;
    member->offers_nothing = !frame->divests;
}

/* Version 1 has only the lower bit. */
static void image_member(tac_image *image, tac_member *member)
{
    uint64_t bits =
        tac_image_number(image, member->leaves_objects + 2U * member->offers_nothing, 3);
    member->leaves_objects = bits & 1;
    member->offers_nothing = bits & 2;
}

tac_fedex_service tac_fedex_member_service = {
    .handlers =
        {
            .resign = on_resign,
            .find_peer = tac_on_find_peer,
            .resign_directive = on_resign_directive,
            .standard_directive = on_standard_directive,
        },
    .image_member = image_member,
};
