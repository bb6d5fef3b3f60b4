#include "observe/report.h"

#include "base/pack.h"
#include "observe/control.h"
#include "services/best_effort.h"
#include "services/management/management.h"
#include "services/objects/objects.h"
#include "services/pace.h"
#include "services/synchronization.h"

static int by_name(const void *a, const void *b)
{
    return strcmp((*(tac_member *const *)a)->name, (*(tac_member *const *)b)->name);
}

static void add_holder(tac_participant *holder, void *holders)
{
    TAC_PUSH(*(tac_members *)holders, tac_member_of(holder));
}

void tac_find_holders(const tac_member *blocked, tac_members *holders)
{
    holders->count = 0;
    tac_galt_list_holders(&blocked->time, add_holder, holders);
}

static void list_holders(const tac_member *blocked, tac_buffer *names)
{
    tac_members holders = {0};
    tac_find_holders(blocked, &holders);
    if (holders.count)
        qsort(holders.items, holders.count, sizeof *holders.items, by_name);
    for (size_t i = 0; i < holders.count; i++)
        tac_pack_text(names, tac_text_bytes(holders.items[i]->name));
    TAC_RELEASE(holders);
}

static void put_federate(const tac_member *member, tac_tag galt, tac_buffer *list,
                         tac_buffer *report)
{
    bool blocked = tac_is_blocked(&member->time), early = tac_waits_for_clock(member);
    const tac_member *receiver = tac_sends_held_by(member);
    tac_buffer_clear(list);
    if (blocked)
        list_holders(member, list);
    TAC_PUT(
        report, federate_report, .handle = member->handle, .name = tac_text_bytes(member->name),
        .type = tac_text_bytes(member->type),
        .link = member->session->connection->link == TACTUS_LINK_ZEROMQ
                    ? TACTUS_LINK_TCP
                    : member->session->connection->link,
        .constrained = member->time.constrained,
        .time = early ? member->time.now : tac_galt_time_of(&member->time),
        .request = blocked || early ? member->time.state.kind : TACTUS_REQUEST_NONE,
        .requested = blocked || early ? member->time.requested : TAC_NO_TIME,
        .lookahead = member->time.regulating ? member->time.state.lookahead : TAC_NO_TIME,
        .galt = galt.time, .held_by = tac_buffer_bytes(list),
        .frames_received = member->session->frames_received,
        .frames_sent = member->session->frames_sent, .queued_bytes = tac_backlog(member->session),
        .overruns = tac_overruns_of(member)->count, .worst_overrun = tac_overruns_of(member)->worst,
        .drops = member->drops, .dropped = tac_dropped_for(member),
        .sends_held_by = tac_text_bytes(receiver ? receiver->name : NULL));
}

static const tac_members *sorted(const tac_members *members, tac_members *copy)
{
    copy->count = 0;
    for (size_t i = 0; i < members->count; i++)
        TAC_PUSH(*copy, members->items[i]);
    if (copy->count)
        qsort(copy->items, copy->count, sizeof *copy->items, by_name);
    return copy;
}

static void put_federation(tac_fedex *fedex, tac_federation *federation, tac_buffer *report)
{
    tac_buffer *list = &fedex->list;
    tac_buffer_clear(list);
    for (size_t i = 0; i < federation->roster.count; i++)
        if (!federation->roster.items[i].ready)
            tac_pack_text(list, tac_text_bytes(federation->roster.items[i].name));
    const tac_pace *pace = tac_pace_of(federation);
    tac_buffer removed = {0};
    tac_list_removed(federation, &removed);
    TAC_PUT(report, federation_report, .name = tac_text_bytes(federation->name),
            .time_type = federation->time.type,
            .resolution = tac_double_time(federation->time.resolution.value),
            .until = federation->time.until,
            .object_count = tac_objects_in(federation)->instances.count -
                            tac_count_management_objects(federation),
            .not_ready = tac_buffer_bytes(list), .routes = federation->routes,
            .galt = tac_galt_algorithm_of(&federation->time), .speed = tac_double_time(pace->speed),
            .paused = pace->paused, .slips = pace->slips, .removed = tac_buffer_bytes(&removed));
    tac_buffer_release(&removed);

    /* Otherwise one that this turn has freed would show as blocked by nobody. */
    tac_time_settle(federation);
    tac_least outputs = tac_galt_survey(&federation->time);
    const tac_members *members = sorted(&federation->members, &fedex->receivers);
    for (size_t i = 0; i < members->count; i++)
        put_federate(members->items[i], tac_least_of_others(&outputs, &members->items[i]->time),
                     list, report);

    for (const tac_point *point = tac_points_in(federation)->first; point; point = point->next) {
        members = sorted(&point->waiting, &fedex->receivers);
        tac_buffer_clear(list);
        for (size_t j = 0; j < members->count; j++)
            tac_pack_text(list, tac_text_bytes(members->items[j]->name));
        TAC_PUT(report, point_report, .label = tac_text_bytes(point->label),
                .waiting_for = tac_buffer_bytes(list));
    }
}

void tac_put_report(tac_fedex *fedex, tac_buffer *report)
{
    for (size_t i = 0; i < fedex->federations.count; i++)
        put_federation(fedex, fedex->federations.items[i], report);
}

static void on_list(tac_session *session, const tac_list_frame *frame)
{
    (void)frame;
    tac_buffer report = {0};
    tac_put_report(session->fedex, &report);
    tac_reply(session, tac_buffer_bytes(&report));
    tac_buffer_release(&report);
}

tac_fedex_service tac_fedex_report_service = {
    .handlers =
        {
            .list = on_list,
        },
};
