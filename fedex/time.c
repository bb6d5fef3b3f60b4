/* The frames of time management. The rules are numbered as in docs/reference/time-management.md. */
#include "accounting.h"
#include "galt.h"
#include "management.h"

static void refresh(tac_seat *seat)
{
    tac_stance *live = &seat->live;
    live->base = tac_is_next_message(live->kind)
                     ? tac_promise_at(seat->federation, live, live->head)
                     : live->promise;
    seat->federation->time_changed = true;
}

void tac_time_routed(tac_seat *seat, tac_tag tag)
{
    while (seat->unread.count > seat->unread_start &&
           !tac_tag_before(seat->unread.items[seat->unread.count - 1].tag, tag))
        seat->unread.count--;
    TAC_PUSH(seat->unread, (tac_unread){seat->session->flushed + seat->session->outbox.size, tag});
    if (tac_lower_head(seat->federation, &seat->live, tag))
        seat->federation->time_changed = true;
    if (seat->federation->round.open)
        tac_lower_head(seat->federation, &seat->frozen, tag);
}

void tac_time_read(tac_seat *seat)
{
    size_t start = seat->unread_start;
    while (start < seat->unread.count && seat->unread.items[start].end <= seat->session->read)
        start++;
    size_t left = seat->unread.count - start;
    if (left <= start) {
        for (size_t i = 0; i < left; i++)
            seat->unread.items[i] = seat->unread.items[start + i];
        seat->unread.count = left;
        start = 0;
    }
    seat->unread_start = start;
}

static bool are_times(tac_seat *seat, tac_time a, tac_time b)
{
    tac_time final = tac_final_time(seat->federation->time_type);
    if (a > final || b > final)
        tac_reject(seat->session, "it sent a time past the final time");
    return !seat->session->rejected;
}

void tac_on_request(tac_seat *seat, const tac_request_frame *frame)
{
    if (frame->kind > TACTUS_REQUEST_FLUSH_QUEUE)
        tac_reject(seat->session, "it sent a request of an unknown kind");
    if (!are_times(seat, frame->head.time, frame->lookahead) ||
        !are_times(seat, frame->now, frame->requested) ||
        !are_times(seat, frame->promise.time, 0) || !tac_credit_read(seat->session, frame->read))
        return;
    if (frame->fresh)
        tac_accounting_request(seat);
    seat->live.kind = frame->kind;
    seat->live.head = frame->head;
    seat->live.promise = tac_tag_max(seat->live.promise, frame->promise);
    seat->live.lookahead = frame->lookahead;
    seat->now = frame->now;
    seat->requested = frame->requested;
    /* Rule 3: messages that the federate had not read when it asked count too. */
    if (tac_is_next_message(seat->live.kind) && seat->unread_start < seat->unread.count)
        seat->live.head = tac_tag_min(seat->live.head, seat->unread.items[seat->unread_start].tag);
    if (seat->live.kind != TACTUS_REQUEST_FLUSH_QUEUE)
        seat->flush.pending = false;
    else if (!seat->flush.pending) /* this frame has crossed the answer */
        seat->live.head = tac_tag_min(seat->live.head, seat->bound);
    refresh(seat);
}

/* Under the cut algorithm, only a round that starts from here on is sure to take in the request. */
void tac_on_flush(tac_seat *seat, const tac_flush_frame *frame)
{
    tac_federation *federation = seat->federation;
    seat->flush = (tac_flush){true, frame->serial,
                              federation->round.colour + (federation->galt == &tac_cut_galt)};
}

void tac_time_settle(tac_federation *federation)
{
    federation->time_changed = false;
    if (federation->not_ready == 0 && !federation->restoring)
        federation->galt->settle(federation);
}

void tac_on_query_galt(tac_seat *seat, const tac_query_galt_frame *frame)
{
    (void)frame;
    tac_federation *federation = seat->federation;
    tac_tag galt = seat->bound; /* one of the roster may yet regulate from the start */
    if (federation->not_ready == 0) {
        tac_least outputs = tac_survey(federation, false);
        galt = federation->galt->query(seat, tac_least_of_others(&outputs, seat));
    }
    if (galt.time != TAC_NO_TIME)
        tac_raise_bound(seat, galt);
    TAC_TELL(seat, galt, .galt = galt);
    tac_reply(seat->session, (tactus_bytes){0});
}

void tac_on_end_run(tac_seat *seat, const tac_end_run_frame *frame)
{
    tac_federation *federation = seat->federation;
    if (!seat->regulating || frame->time < seat->live.promise.time)
        tac_reject(seat->session, "it ends the run before its own promise");
    if (!are_times(seat, frame->time, 0) || frame->time >= federation->until)
        return;
    federation->until = frame->time;
    federation->time_changed = true;
    for (size_t i = 0; i < federation->seats.count; i++)
        TAC_TELL(federation->seats.items[i], end_time, .time = frame->time);
}

/* Rule 6. The federate's own bound counts too: it rests on others that wait for a next message, and
 * the new regulator could now send them one. */
static tac_tag floor_for_regulator(const tac_federation *federation)
{
    tac_tag floor = {0, 0};
    for (size_t i = 0; i < federation->seats.count; i++)
        floor = tac_tag_max(floor, federation->seats.items[i]->bound);
    return floor;
}

void tac_on_enable_regulation(tac_seat *seat, const tac_enable_regulation_frame *frame)
{
    if (seat->regulating)
        tac_reject(seat->session, "it enables regulation twice");
    if (!are_times(seat, frame->now.time, frame->lookahead))
        return;
    tactus_time_type type = seat->federation->time_type;
    const tac_resolution *resolution = &seat->federation->resolution;
    tac_tag floor = floor_for_regulator(seat->federation);
    tac_tag start = frame->now;
    tactus_request_kind kind = TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE;
    if (tac_tag_before(tac_promise_after(type, resolution, kind, start, frame->lookahead), floor)) {
        /* The time moves so that a send at time + lookahead is allowed. */
        tac_time time = floor.step == TAC_LAST_STEP
                            ? floor.time
                            : tac_time_gap(type, resolution, frame->lookahead, floor.time);
        start = tac_tag_max(start, (tac_tag){time, 0});
    }
    if (seat->live.kind != TACTUS_REQUEST_TIME_POLICY)
        seat->live.kind = TACTUS_REQUEST_NONE;
    seat->regulating = true;
    seat->live.lookahead = frame->lookahead;
    seat->now = start.time;
    seat->live.promise =
        tac_tag_max(floor, tac_promise_after(type, resolution, kind, start, frame->lookahead));
    refresh(seat);
    seat->federation->galt->enter(seat, true);
    TAC_TELL(seat, regulating, .time = start.time, .promise = seat->live.promise);
    tac_management_changed(seat, "HLAtimeRegulating");
}

void tac_on_disable_regulation(tac_seat *seat, const tac_disable_regulation_frame *frame)
{
    (void)frame;
    seat->regulating = false;
    seat->live.promise = TAC_NEVER;
    TAC_RELEASE(seat->retractable);
    refresh(seat);
    tac_management_changed(seat, "HLAtimeRegulating");
}

void tac_on_constrain(tac_seat *seat, const tac_constrain_frame *frame)
{
    seat->constrained = frame->on;
    if (seat->constrained)
        seat->federation->galt->enter(seat, false);
    tac_release_outbox(seat->session); /* messages that were kept for its next bound */
    tac_direct_share_route(seat);
    tac_management_changed(seat, "HLAtimeConstrained");
}
