#include "services/time.h"

#include "core/credit.h"

#define ANNOUNCE(...) TAC_CALL_EACH(tac_time_events, tac_fedex_time_service.listeners, __VA_ARGS__)

static void tell_bound(tac_participant *to)
{
    TAC_TELL(tac_member_of(to), bound, .bound = to->bound);
}

static void tell_flushed(tac_participant *to, bool spared)
{
    TAC_TELL(tac_member_of(to), flushed, .serial = to->flush.serial, .bound = to->bound,
             .spared = spared);
}

static void tell_round(tac_participant *to, uint64_t round, bool answer)
{
    TAC_TELL(tac_member_of(to), cut, .colour = round, .answer = answer);
}

static void announce_change(tac_participant *participant)
{
    ANNOUNCE(changing, tac_member_of(participant));
}

static const tac_galt_output FRAMES = {tell_bound, tell_flushed, tell_round, announce_change};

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

    if (member->federation->meters && frame->fresh)
        ANNOUNCE(requested, member);
    tac_galt_request(
        &member->time,
        &(tac_time_state){frame->kind, frame->head, frame->promise, .lookahead = frame->lookahead},
        frame->now, frame->requested);
}

static void on_flush(tac_member *member, const tac_flush_frame *frame)
{
    tac_galt_flush(&member->time, frame->serial);
}

static void on_counts(tac_member *member, const tac_counts_frame *frame)
{
    if (!tac_galt_report(&member->time, frame->colour, frame->least, frame->counts))
        tac_reject(member->session, "its counts of messages are malformed");
}

static void on_query_galt(tac_member *member, const tac_query_galt_frame *frame)
{
    (void)frame;
    tac_tag galt = tac_galt_query(&member->time, member->federation->not_ready == 0);
    TAC_TELL(member, galt, .galt = galt);
    tac_reply(member->session, (tactus_bytes){0});
}

static void on_end_run(tac_member *member, const tac_end_run_frame *frame)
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
    tac_tag now = member->standard && frame->lookahead == 0
                      ? tac_galt_open_start(&member->federation->time, frame->now)
                      : frame->now;
    tac_galt_regulate(&member->time, now, frame->lookahead);
    TAC_TELL(member, regulating, .time = member->time.now, .promise = member->time.state.promise);
    ANNOUNCE(regulation_changed, member);
}

void tac_on_disable_regulation(tac_member *member, const tac_disable_regulation_frame *frame)
{
    (void)frame;
    tac_galt_stop_regulating(&member->time);
    ANNOUNCE(regulation_changed, member);
}

static void on_constrain(tac_member *member, const tac_constrain_frame *frame)
{
    tac_galt_constrain(&member->time, frame->on);
    tac_release_outbox(member->session); /* messages that were kept for its next bound */
    ANNOUNCE(constraint_changed, member);
}

static void init_federation(tac_federation *federation, const tac_create_frame *frame)
{
    tac_galt_init(&federation->time,
                  (tac_galt_settings){frame->galt, frame->time_type,
                                      tac_time_double(frame->resolution), frame->until},
                  &FRAMES);
}

static void init_member(tac_member *member)
{
    tac_galt_admit(&member->federation->time, &member->time, member->handle);
}

static void left(tac_member *member, tac_departure departure)
{
    (void)departure;
    tac_galt_leave(&member->time);
}

static void free_federation(tac_federation *federation)
{
    for (size_t i = federation->members.count; i-- > 0;)
        tac_galt_leave(&federation->members.items[i]->time);
    tac_galt_release(&federation->time);
}

static void image_head(tac_image *image, tac_federation *federation)
{
    tac_image_galt(image, &federation->time, federation->given_until);
}

static void image_member(tac_image *image, tac_member *member)
{
    tac_image_participant(image, &member->time);
}

tac_fedex_service tac_fedex_time_service = {
    .handlers =
        {
            .flush = on_flush,
            .counts = on_counts,
            .query_galt = on_query_galt,
            .end_run = on_end_run,
            .constrain = on_constrain,
            .request = tac_on_request,
            .enable_regulation = tac_on_enable_regulation,
            .disable_regulation = tac_on_disable_regulation,
        },
    .init_federation = init_federation,
    .init_member = init_member,
    .left = left,
    .free_federation = free_federation,
    .image_head = image_head,
    .image_member = image_member,
};
