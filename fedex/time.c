/* The frames of time management, to and from rti/time. */
#include "accounting.h"
#include "management.h"

static tac_seat *seat_of(tac_participant *participant)
{
    return (tac_seat *)((char *)participant - offsetof(tac_seat, time));
}

static void tell_bound(tac_participant *to)
{
    TAC_TELL(seat_of(to), bound, .bound = to->bound);
}

static void tell_flushed(tac_participant *to, bool spared)
{
    TAC_TELL(seat_of(to), flushed, .serial = to->flush.serial, .bound = to->bound,
             .spared = spared);
}

static void tell_round(tac_participant *to, uint64_t round, bool answer)
{
    TAC_TELL(seat_of(to), cut, .colour = round, .answer = answer);
}

const tac_galt_output tac_time_frames = {tell_bound, tell_flushed, tell_round};

void tac_time_routed(tac_seat *seat, tac_tag tag)
{
    tac_galt_routed(&seat->time, tag, seat->session->flushed + seat->session->outbox.size);
}

static bool are_times(tac_seat *seat, tac_time a, tac_time b)
{
    tac_time final = tac_final_time(seat->federation->time.type);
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
    tac_galt_request(
        &seat->time,
        &(tac_time_state){frame->kind, frame->head, frame->promise, .lookahead = frame->lookahead},
        frame->now, frame->requested);
}

void tac_on_flush(tac_seat *seat, const tac_flush_frame *frame)
{
    tac_galt_flush(&seat->time, frame->serial);
}

void tac_on_counts(tac_seat *seat, const tac_counts_frame *frame)
{
    if (!tac_galt_report(&seat->time, frame->colour, frame->least, frame->counts))
        tac_reject(seat->session, "its counts of messages are malformed");
}

void tac_time_settle(tac_federation *federation)
{
    federation->time.changed = false;
    if (federation->not_ready == 0 && !federation->restoring)
        tac_galt_settle(&federation->time);
}

void tac_on_query_galt(tac_seat *seat, const tac_query_galt_frame *frame)
{
    (void)frame;
    tac_tag galt = tac_galt_query(&seat->time, seat->federation->not_ready == 0);
    TAC_TELL(seat, galt, .galt = galt);
    tac_reply(seat->session, (tactus_bytes){0});
}

void tac_on_end_run(tac_seat *seat, const tac_end_run_frame *frame)
{
    tac_federation *federation = seat->federation;
    if (!seat->time.regulating || frame->time < seat->time.state.promise.time)
        tac_reject(seat->session, "it ends the run before its own promise");
    if (!are_times(seat, frame->time, 0) || frame->time >= federation->time.until)
        return;
    federation->time.until = frame->time;
    federation->time.changed = true;
    for (size_t i = 0; i < federation->seats.count; i++)
        TAC_TELL(federation->seats.items[i], end_time, .time = frame->time);
}

void tac_on_enable_regulation(tac_seat *seat, const tac_enable_regulation_frame *frame)
{
    if (seat->time.regulating)
        tac_reject(seat->session, "it enables regulation twice");
    if (!are_times(seat, frame->now.time, frame->lookahead))
        return;
    tac_galt_regulate(&seat->time, frame->now, frame->lookahead);
    TAC_TELL(seat, regulating, .time = seat->time.now, .promise = seat->time.state.promise);
    tac_management_changed(seat, "HLAtimeRegulating");
}

void tac_on_disable_regulation(tac_seat *seat, const tac_disable_regulation_frame *frame)
{
    (void)frame;
    tac_galt_stop_regulating(&seat->time);
    TAC_RELEASE(seat->retractable);
    tac_management_changed(seat, "HLAtimeRegulating");
}

void tac_on_constrain(tac_seat *seat, const tac_constrain_frame *frame)
{
    tac_galt_constrain(&seat->time, frame->on);
    tac_release_outbox(seat->session); /* messages that were kept for its next bound */
    tac_direct_share_route(seat);
    tac_management_changed(seat, "HLAtimeConstrained");
}
