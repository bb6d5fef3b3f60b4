/* What federates ask and promise, as it comes in. */
#include "time/algorithm.h"

void tac_galt_init(tac_galt *galt, tac_galt_settings settings, const tac_galt_output *output)
{
    *galt = (tac_galt){.type = settings.type,
                       .few = TAC_FEW_PARTICIPANTS,
                       .resolution = tac_resolution_of(settings.resolution),
                       .until = settings.until,
                       .pause = TAC_NO_TIME,
                       .output = output,
                       .algorithm = settings.algorithm == TACTUS_GALT_CUT ? &tac_cut_algorithm
                                                                          : &tac_notice_algorithm};
    if (galt->algorithm->init)
        galt->algorithm->init(galt);
}

void tac_galt_release(tac_galt *galt)
{
    if (galt->algorithm->release)
        galt->algorithm->release(galt);
    tac_index_drop(galt);
    TAC_RELEASE(galt->participants);
}

tactus_galt_algorithm tac_galt_algorithm_of(const tac_galt *galt)
{
    return galt->algorithm->name;
}

void tac_galt_admit(tac_galt *galt, tac_participant *participant, uint32_t handle)
{
    participant->galt = galt;
    participant->handle = handle;
    participant->state.promise = participant->state.base = participant->state.output = TAC_NEVER;
    TAC_PUSH(galt->participants, participant);
    if (galt->index)
        tac_index_add(participant);
    if (galt->algorithm->admit)
        galt->algorithm->admit(participant);
}

void tac_galt_leave(tac_participant *participant)
{
    tac_galt *galt = participant->galt;
    size_t place = galt->participants.count - 1;
    while (galt->participants.items[place] != participant)
        place--;
    TAC_REMOVE(galt->participants, place);
    if (galt->participants.count <= galt->few)
        tac_index_drop(galt);
    if (galt->index)
        tac_index_remove(participant);
    if (galt->algorithm->leave)
        galt->algorithm->leave(participant);
    TAC_RELEASE(participant->unread);
    participant->unread_start = 0;
    galt->changed = true;
}

static void refresh(tac_participant *participant)
{
    tac_time_state *state = &participant->state;
    state->base = tac_is_next_message(state->kind)
                      ? tac_promise_at(participant->galt, state, state->head)
                      : state->promise;
    participant->galt->changed = true;
    tac_note_change(participant);
}

void tac_galt_request(tac_participant *participant, const tac_time_state *request, tac_time now,
                      tac_time requested)
{
    tac_time_state *state = &participant->state;
    state->kind = request->kind;
    state->head = request->head;
    state->promise = tac_tag_max(state->promise, request->promise);
    state->lookahead = request->lookahead;
    participant->now = now;
    participant->requested = requested;
    /* Rule 3: messages that the federate had not read when it asked count too. */
    if (tac_is_next_message(state->kind) && participant->unread_start < participant->unread.count)
        state->head =
            tac_tag_min(state->head, participant->unread.items[participant->unread_start].tag);
    if (state->kind != TACTUS_REQUEST_FLUSH_QUEUE)
        participant->flush.pending = false;
    else if (!participant->flush.pending) /* the request has crossed the answer */
        state->head = tac_tag_min(state->head, participant->bound);
    refresh(participant);
}

void tac_galt_flush(tac_participant *participant, uint64_t serial)
{
    participant->flush = (tac_flush){true, participant->galt->algorithm->defers_flushes, serial};
    tac_note_change(participant);
}

void tac_galt_routed(tac_participant *participant, tac_tag tag, uint64_t end)
{
    tac_galt *galt = participant->galt;
    while (participant->unread.count > participant->unread_start &&
           !tac_tag_before(participant->unread.items[participant->unread.count - 1].tag, tag))
        participant->unread.count--;
    TAC_PUSH(participant->unread, (tac_unread){end, tag});
    if (tac_lower_head(galt, &participant->state, tag)) {
        galt->changed = true;
        tac_note_change(participant);
    }
    if (galt->algorithm->routed)
        galt->algorithm->routed(participant, tag);
}

void tac_galt_read(tac_participant *participant, uint64_t position)
{
    size_t start = participant->unread_start;
    while (start < participant->unread.count && participant->unread.items[start].end <= position)
        start++;
    size_t left = participant->unread.count - start;
    if (left <= start) {
        for (size_t i = 0; i < left; i++)
            participant->unread.items[i] = participant->unread.items[start + i];
        participant->unread.count = left;
        start = 0;
    }
    participant->unread_start = start;
}

bool tac_galt_report(tac_participant *participant, uint64_t round, tac_tag least,
                     tactus_bytes counts)
{
    const tac_galt_algorithm *algorithm = participant->galt->algorithm;
    return !algorithm->report || algorithm->report(participant, round, least, counts);
}

bool tac_galt_awaits(const tac_participant *participant)
{
    const tac_galt_algorithm *algorithm = participant->galt->algorithm;
    return algorithm->awaits && algorithm->awaits(participant);
}

bool tac_galt_awaits_any(const tac_galt *galt)
{
    return galt->algorithm->awaits_any && galt->algorithm->awaits_any(galt);
}

/* The federate's own bound counts too: it rests on others that wait for a next message, and the new
 * regulator could now send them one. */
static tac_tag floor_for_regulator(tac_galt *galt)
{
    return tac_galt_greatest_bound(galt, NULL);
}

static tac_tag first_promise(const tac_galt *galt, tac_tag start, tac_time lookahead)
{
    return tac_promise_after(galt->type, &galt->resolution, TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE,
                             start, lookahead);
}

tac_tag tac_galt_open_start(tac_galt *galt, tac_tag now)
{
    tac_tag floor = floor_for_regulator(galt);
    if (floor.step != TAC_LAST_STEP || floor.time >= tac_final_time(galt->type))
        return now;
    return tac_tag_max(now, (tac_tag){tac_time_next(&galt->resolution, floor.time), 0});
}

void tac_galt_regulate(tac_participant *participant, tac_tag now, tac_time lookahead)
{
    tac_galt *galt = participant->galt;
    tac_tag floor = floor_for_regulator(galt);
    if (tac_tag_before(first_promise(galt, now, lookahead), floor)) {
        /* The time moves so that a send at time + lookahead is allowed. */
        tac_time time = floor.step == TAC_LAST_STEP
                            ? floor.time
                            : tac_time_gap(galt->type, &galt->resolution, lookahead, floor.time);
        now = tac_tag_max(now, (tac_tag){time, 0});
    }
    if (participant->state.kind != TACTUS_REQUEST_TIME_POLICY)
        participant->state.kind = TACTUS_REQUEST_NONE;
    participant->regulating = true;
    participant->now = now.time;
    participant->state.lookahead = lookahead;
    participant->state.promise = tac_tag_max(floor, first_promise(galt, now, lookahead));
    refresh(participant);
    if (galt->algorithm->enter)
        galt->algorithm->enter(participant, true);
}

void tac_galt_stop_regulating(tac_participant *participant)
{
    participant->regulating = false;
    participant->state.promise = TAC_NEVER;
    refresh(participant);
}

void tac_galt_constrain(tac_participant *participant, bool on)
{
    participant->constrained = on;
    if (on && participant->galt->algorithm->enter)
        participant->galt->algorithm->enter(participant, false);
}

void tac_galt_borrow_promise(tac_participant *participant, const tac_participant *lender)
{
    participant->regulating = lender && lender->regulating;
    participant->state.promise = lender ? lender->state.promise : TAC_NEVER;
    tac_note_change(participant);
}

void tac_galt_settle(tac_galt *galt)
{
    galt->algorithm->settle(galt);
}

tac_tag tac_galt_query(tac_participant *participant, bool all_present)
{
    tac_galt *galt = participant->galt;
    tac_tag answer = participant->bound;
    if (all_present) {
        tac_least outputs = tac_galt_outputs(galt);
        answer = tac_least_of_others(&outputs, participant);
        if (galt->algorithm->query)
            answer = galt->algorithm->query(participant, answer);
    }
    if (answer.time != TAC_NO_TIME)
        tac_raise_bound(participant, answer);
    return answer;
}

void tac_image_galt(tac_image *image, tac_galt *galt, tac_time given_until)
{
    /* An end that a federate has brought forward is state, and the given one a setting. */
    tac_time end = galt->until < given_until ? galt->until : TAC_NO_TIME;
    TAC_IMAGE(image, end);
    galt->until = end < galt->until ? end : galt->until;
    tac_image_tag(image, &galt->highest_bound);
}

void tac_image_participant(tac_image *image, tac_participant *participant)
{
    const tac_galt *galt = participant->galt;
    tac_time final = tac_final_time(galt->type);
    tac_image_tag(image, &participant->state.promise);
    tac_image_tag(image, &participant->bound);
    TAC_IMAGE_UP_TO(image, participant->state.lookahead, final);
    TAC_IMAGE_UP_TO(image, participant->now, final);
    TAC_IMAGE(image, participant->regulating);
    TAC_IMAGE(image, participant->constrained);
    TAC_IMAGE(image, participant->flush.pending);
    TAC_IMAGE(image, participant->flush.serial);
    if (!tac_image_loads(image))
        return;
    participant->flush.deferred = galt->algorithm->defers_flushes;
    /* The federate reports its request anew before any bound is worked out. */
    participant->state.base = participant->state.output = participant->state.promise;
    tac_note_change(participant);
    if (galt->algorithm->restored)
        galt->algorithm->restored(participant);
}
