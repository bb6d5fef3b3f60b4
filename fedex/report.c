/* The answer to a list: each federation's state, and who holds whom back. */
#include "management.h"
#include "state.h"

#include "base/pack.h"

static int by_name(const void *a, const void *b)
{
    return strcmp((*(tac_seat *const *)a)->name, (*(tac_seat *const *)b)->name);
}

void tac_find_holders(const tac_seats *seats, const tac_seat *blocked, tac_seats *holders)
{
    holders->count = 0;
    const tac_participant *relay = tac_galt_least_relay(&blocked->time);
    for (size_t i = 0; i < seats->count; i++)
        if (tac_galt_holds(&seats->items[i]->time, &blocked->time, relay))
            TAC_PUSH(*holders, seats->items[i]);
}

static void list_holders(const tac_seats *seats, const tac_seat *blocked, tac_buffer *names)
{
    tac_seats holders = {0};
    tac_find_holders(seats, blocked, &holders);
    for (size_t i = 0; i < holders.count; i++)
        tac_pack_text(names, tac_text_bytes(holders.items[i]->name));
    TAC_RELEASE(holders);
}

static void put_federate(const tac_seats *seats, const tac_seat *seat, tac_tag galt,
                         tac_buffer *list, tac_buffer *report)
{
    bool blocked = tac_is_blocked(&seat->time);
    tac_buffer_clear(list);
    if (blocked)
        list_holders(seats, seat, list);
    TAC_PUT(report, federate_report, .handle = seat->handle, .name = tac_text_bytes(seat->name),
            .type = tac_text_bytes(seat->type), .link = seat->session->link,
            .constrained = seat->time.constrained, .time = tac_galt_time_of(&seat->time),
            .request = blocked ? seat->time.state.kind : TACTUS_REQUEST_NONE,
            .requested = blocked ? seat->time.requested : TAC_NO_TIME,
            .lookahead = seat->time.regulating ? seat->time.state.lookahead : TAC_NO_TIME,
            .galt = galt.time, .held_by = tac_buffer_bytes(list),
            .frames_received = seat->session->frames_received,
            .frames_sent = seat->session->frames_sent, .queued_bytes = tac_backlog(seat->session));
}

static const tac_seats *sorted(const tac_seats *seats, tac_seats *copy)
{
    copy->count = 0;
    for (size_t i = 0; i < seats->count; i++)
        TAC_PUSH(*copy, seats->items[i]);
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
    TAC_PUT(report, federation_report, .name = tac_text_bytes(federation->name),
            .time_type = federation->time.type,
            .resolution = tac_double_time(federation->time.resolution.value),
            .until = federation->time.until,
            .object_count = federation->instances.count - tac_count_management_objects(federation),
            .not_ready = tac_buffer_bytes(list), .routes = federation->routes,
            .galt = tac_galt_algorithm_of(&federation->time));

    /* Otherwise one that this turn has freed would show as blocked by nobody. */
    tac_time_settle(federation);
    tac_least outputs = tac_galt_survey(&federation->time);
    const tac_seats *seats = sorted(&federation->seats, &fedex->receivers);
    for (size_t i = 0; i < seats->count; i++)
        put_federate(seats, seats->items[i], tac_least_of_others(&outputs, &seats->items[i]->time),
                     list, report);

    for (const tac_point *point = federation->first_point; point; point = point->next) {
        seats = sorted(&point->waiting, &fedex->receivers);
        tac_buffer_clear(list);
        for (size_t j = 0; j < seats->count; j++)
            tac_pack_text(list, tac_text_bytes(seats->items[j]->name));
        TAC_PUT(report, point_report, .label = tac_text_bytes(point->label),
                .waiting_for = tac_buffer_bytes(list));
    }
}

void tac_put_report(tac_fedex *fedex, tac_buffer *report)
{
    for (size_t i = 0; i < fedex->federations.count; i++)
        put_federation(fedex, fedex->federations.items[i], report);
}

void tac_on_list(tac_session *session, const tac_list_frame *frame)
{
    (void)frame;
    tac_buffer report = {0};
    tac_put_report(session->fedex, &report);
    tac_reply(session, tac_buffer_bytes(&report));
    tac_buffer_release(&report);
}
