/* The frames of time management, to and from rti/time. */
#include "observe/accounting.h"
#include "services/management/management.h"

static tac_member *member_of(tac_participant *participant)
{
    return (tac_member *)((char *)participant - offsetof(tac_member, time));
}

static void tell_bound(tac_participant *to)
{
    TAC_TELL(member_of(to), bound, .bound = to->bound);
}

static void tell_flushed(tac_participant *to, bool spared)
{
    TAC_TELL(member_of(to), flushed, .serial = to->flush.serial, .bound = to->bound,
             .spared = spared);
}

static void tell_round(tac_participant *to, uint64_t round, bool answer)
{
    TAC_TELL(member_of(to), cut, .colour = round, .answer = answer);
}

const tac_galt_output tac_time_frames = {tell_bound, tell_flushed, tell_round};

void tac_time_routed(tac_member *member, tac_tag tag)
{
    tac_galt_routed(&member->time, tag, member->session->flushed + member->session->outbox.size);
}

static bool are_times(tac_member *member, tac_time a, tac_time b)
{
    tac_time final = tac_final_time(member->federation->time.type);
    if (a > final || b > final)
        tac_reject(member->session, "it sent a time past the final time");
    return !member->session->rejected;
}

void tac_on_request(tac_member *member, const tac_request_frame *frame)
{
    if (frame->kind > TACTUS_REQUEST_FLUSH_QUEUE)
        tac_reject(member->session, "it sent a request of an unknown kind");
    if (!are_times(member, frame->head.time, frame->lookahead) ||
        !are_times(member, frame->now, frame->requested) ||
        !are_times(member, frame->promise.time, 0) ||
        !tac_credit_read(member->session, frame->read))
        return;
    if (frame->fresh)
        tac_accounting_request(member);
    tac_galt_request(
        &member->time,
        &(tac_time_state){frame->kind, frame->head, frame->promise, .lookahead = frame->lookahead},
        frame->now, frame->requested);
}

void tac_on_flush(tac_member *member, const tac_flush_frame *frame)
{
    tac_galt_flush(&member->time, frame->serial);
}

void tac_on_counts(tac_member *member, const tac_counts_frame *frame)
{
    if (!tac_galt_report(&member->time, frame->colour, frame->least, frame->counts))
        tac_reject(member->session, "its counts of messages are malformed");
}

void tac_time_settle(tac_federation *federation)
{
    federation->time.changed = false;
    if (federation->not_ready == 0 && !federation->restoring)
        tac_galt_settle(&federation->time);
}

void tac_on_query_galt(tac_member *member, const tac_query_galt_frame *frame)
{
    (void)frame;
    tac_tag galt = tac_galt_query(&member->time, member->federation->not_ready == 0);
    TAC_TELL(member, galt, .galt = galt);
    tac_reply(member->session, (tactus_bytes){0});
}

void tac_on_end_run(tac_member *member, const tac_end_run_frame *frame)
{
    tac_federation *federation = member->federation;
    if (!member->time.regulating || frame->time < member->time.state.promise.time)
        tac_reject(member->session, "it ends the run before its own promise");
    if (!are_times(member, frame->time, 0) || frame->time >= federation->time.until)
        return;
    federation->time.until = frame->time;
    federation->time.changed = true;
    for (size_t i = 0; i < federation->members.count; i++)
        TAC_TELL(federation->members.items[i], end_time, .time = frame->time);
}

void tac_on_enable_regulation(tac_member *member, const tac_enable_regulation_frame *frame)
{
    if (member->time.regulating)
        tac_reject(member->session, "it enables regulation twice");
    if (!are_times(member, frame->now.time, frame->lookahead))
        return;
    tac_galt_regulate(&member->time, frame->now, frame->lookahead);
    TAC_TELL(member, regulating, .time = member->time.now, .promise = member->time.state.promise);
    tac_management_changed(member, "HLAtimeRegulating");
}

void tac_on_disable_regulation(tac_member *member, const tac_disable_regulation_frame *frame)
{
    (void)frame;
    tac_galt_stop_regulating(&member->time);
    TAC_RELEASE(member->retractable);
    tac_management_changed(member, "HLAtimeRegulating");
}

void tac_on_constrain(tac_member *member, const tac_constrain_frame *frame)
{
    tac_galt_constrain(&member->time, frame->on);
    tac_release_outbox(member->session); /* messages that were kept for its next bound */
    tac_direct_share_route(member);
    tac_management_changed(member, "HLAtimeConstrained");
}
