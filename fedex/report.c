/* The answer to a list: each federation's state, and who holds whom back. */
#include "galt.h"
#include "management.h"

#include "base/pack.h"

static int by_name(const void *a, const void *b)
{
    return strcmp((*(tac_seat *const *)a)->name, (*(tac_seat *const *)b)->name);
}

/* The other federate that waits for its next message and, for that reason, promises least. */
static const tac_seat *least_relay(const tac_seats *seats, const tac_seat *blocked)
{
    const tac_seat *relay = NULL;
    for (size_t i = 0; i < seats->count; i++) {
        const tac_seat *seat = seats->items[i];
        if (seat != blocked && tac_tag_before(seat->live.output, seat->live.base) &&
            (!relay || tac_tag_before(seat->live.output, relay->live.output)))
            relay = seat;
    }
    return relay;
}

/* A holder's base promise is too low, or would make the relay's too low. */
void tac_find_holders(const tac_seats *seats, const tac_seat *blocked, tac_seats *holders)
{
    holders->count = 0;
    tac_tag need = tac_need(blocked);
    const tac_seat *relay = least_relay(seats, blocked);
    for (size_t i = 0; i < seats->count; i++) {
        const tac_seat *seat = seats->items[i];
        bool holds = tac_tag_before(seat->live.base, need) ||
                     (relay && relay != seat &&
                      tac_tag_before(
                          tac_promise_at(relay->federation, &relay->live, seat->live.base), need));
        if ((holds && seat != blocked) || seat->cut.owes_answer)
            TAC_PUSH(*holders, seats->items[i]);
    }
}

static void list_holders(const tac_seats *seats, const tac_seat *blocked, tac_buffer *names)
{
    tac_seats holders = {0};
    tac_find_holders(seats, blocked, &holders);
    for (size_t i = 0; i < holders.count; i++)
        tac_pack_text(names, tac_text_bytes(holders.items[i]->name));
    TAC_RELEASE(holders);
}

/* A federate grants itself, so the executive infers its time from the bound that it has sent. */
tac_time tac_time_of(const tac_seat *seat)
{
    bool granted = !tac_is_blocked(seat) && seat->live.head.time <= tac_horizon(seat->federation);
    return granted && seat->live.head.time > seat->now ? seat->live.head.time : seat->now;
}

static void put_federate(const tac_seats *seats, const tac_seat *seat, tac_tag galt,
                         tac_buffer *list, tac_buffer *report)
{
    bool blocked = tac_is_blocked(seat);
    tac_buffer_clear(list);
    if (blocked)
        list_holders(seats, seat, list);
    TAC_PUT(report, federate_report, .handle = seat->handle, .name = tac_text_bytes(seat->name),
            .type = tac_text_bytes(seat->type), .link = seat->session->link,
            .constrained = seat->constrained, .time = tac_time_of(seat),
            .request = blocked ? seat->live.kind : TACTUS_REQUEST_NONE,
            .requested = blocked ? seat->requested : TAC_NO_TIME,
            .lookahead = seat->regulating ? seat->live.lookahead : TAC_NO_TIME, .galt = galt.time,
            .held_by = tac_buffer_bytes(list), .frames_received = seat->session->frames_received,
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
            .time_type = federation->time_type,
            .resolution = tac_double_time(federation->resolution.value), .until = federation->until,
            .object_count = federation->instances.count - tac_count_management_objects(federation),
            .not_ready = tac_buffer_bytes(list), .routes = federation->routes,
            .galt = federation->galt->name);

    /* Otherwise one that this turn has freed would show as blocked by nobody. */
    tac_time_settle(federation);
    tac_least outputs = tac_survey(federation, false);
    const tac_seats *seats = sorted(&federation->seats, &fedex->receivers);
    for (size_t i = 0; i < seats->count; i++)
        put_federate(seats, seats->items[i], tac_least_of_others(&outputs, seats->items[i]), list,
                     report);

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
