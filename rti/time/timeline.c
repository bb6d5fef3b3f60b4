#include "time/timeline.h"

static tac_tag promise_at(const tac_timeline *time, tactus_request_kind kind, tac_tag grant)
{
    return tac_tag_max(time->promise, tac_promise_after(time->type, &time->resolution, kind, grant,
                                                        time->lookahead));
}

static void raise_promise(tac_timeline *time, tac_tag grant)
{
    if (time->regulation == TAC_ON)
        time->promise = promise_at(time, time->kind, grant);
}

tac_tag tac_send_floor(const tac_timeline *time)
{
    return time->phase == TAC_WAITING ? promise_at(time, time->kind, time->requested)
                                      : time->promise;
}

tac_tag tac_standard_send_floor(const tac_timeline *time)
{
    return tac_is_advancing(time) ? promise_at(time, time->kind, time->requested) : time->promise;
}

bool tac_timeline_take_regulation(tac_timeline *time, tac_time start, tac_tag promise)
{
    if (time->regulation != TAC_ASKED || start > tac_final_time(time->type))
        return false;
    time->regulation = TAC_PENDING;
    time->regulation_start = start;
    time->promise = promise;
    return true;
}

void tac_timeline_stop_regulating(tac_timeline *time)
{
    time->regulation = TAC_OFF;
    time->promise = (tac_tag){0, 0};
}

void tac_timeline_lift_constraint(tac_timeline *time)
{
    time->constraint = TAC_OFF;
    time->flushing = false;
    if (time->phase == TAC_WAITING) /* no message can bring the grant forward now */
        raise_promise(time, time->requested);
}

void tac_timeline_set_lookahead(tac_timeline *time, tac_time lookahead)
{
    time->lookahead = lookahead;
    time->promise = promise_at(time, TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE, time->now);
}

/* With both pending, being constrained is settled first, at the time that the federate has now. */
tac_tag tac_policy_need(const tac_timeline *time)
{
    if (time->constraint == TAC_PENDING)
        return time->now;
    if (time->constraint == TAC_ON && time->regulation_start > time->now.time)
        return (tac_tag){time->regulation_start, 0};
    return (tac_tag){0, 0};
}

tac_time tac_lookahead_in_force(const tac_timeline *time)
{
    tac_time from = tac_lookahead_origin(time);
    bool shrinking = time->phase != TAC_ENDED && tac_time_sum(time->type, &time->resolution, from,
                                                              time->lookahead) < time->promise.time;
    return shrinking ? tac_time_gap(time->type, &time->resolution, from, time->promise.time)
                     : time->lookahead;
}

void tac_timeline_take_galt(tac_timeline *time, tac_tag galt)
{
    time->galt = galt;
    if (galt.time != TAC_NO_TIME)
        tac_timeline_take_bound(time, galt);
}

void tac_timeline_take_flushed(tac_timeline *time, uint64_t serial, tac_tag bound, bool spared)
{
    tac_timeline_take_bound(time, bound);
    time->reported_head = tac_tag_min(time->reported_head, time->bound);
    if (serial != time->flushes) /* it has stopped being constrained since */
        return;
    time->flushing = false;
    time->spared = spared;
}

void tac_timeline_request(tac_timeline *time, tactus_request_kind kind, tac_tag tag, tac_tag first)
{
    time->kind = kind;
    time->phase = TAC_WAITING;
    time->requested = tac_tag_max(tag, time->now);
    /* Its user knows no steps, and must get a message of this time in whichever step it is. */
    if (tac_is_available(kind) && first.time == tag.time)
        time->requested = tac_tag_max(time->requested, first);
    if (!tac_is_next_message(kind) || time->constraint != TAC_ON)
        raise_promise(time, time->requested);
}

void tac_timeline_decide(tac_timeline *time)
{
    if (tac_is_flush(time)) /* a bound's step may be one that no federate can be at */
        time->grant = tac_tag_max(time->now, (tac_tag){time->grant.time, 0});
    raise_promise(time, time->grant);
    time->phase = TAC_DELIVERING;
}

void tac_timeline_grant(tac_timeline *time)
{
    time->now = time->grant;
    time->phase = TAC_GRANTED;
    time->grants++;
    if (time->constraint == TAC_ON)
        time->closed = tac_tag_max(time->closed, tac_needed(time->kind, time->grant));
}

void tac_timeline_end(tac_timeline *time)
{
    time->phase = TAC_ENDED;
    time->now = tac_tag_max(time->now, (tac_tag){time->until, 0});
    if (time->regulation == TAC_ON)
        time->promise = (tac_tag){tac_final_time(time->type), TAC_LAST_STEP};
}

void tac_image_timeline(tac_image *image, tac_timeline *time)
{
    tac_time final = tac_final_time(time->type);
    tac_tag *tags[] = {&time->now,       &time->bound, &time->closed,  &time->promise,
                       &time->requested, &time->grant, &time->recalled};
    for (size_t i = 0; i < TAC_COUNT(tags); i++) {
        tac_image_tag(image, tags[i]);
        tac_image_check(image, tags[i]->time <= final);
    }
    TAC_IMAGE_UP_TO(image, time->lookahead, final);
    TAC_IMAGE_UP_TO(image, time->regulation, TAC_ON);
    TAC_IMAGE_UP_TO(image, time->constraint, TAC_ON);
    TAC_IMAGE_UP_TO(image, time->regulation_start, final);
    TAC_IMAGE(image, time->asynchronous);
    TAC_IMAGE_UP_TO(image, time->phase, TAC_ENDED);
    TAC_IMAGE_UP_TO(image, time->kind, TACTUS_REQUEST_FLUSH_QUEUE);
    TAC_IMAGE(image, time->flushes);
    TAC_IMAGE(image, time->flushing);
    TAC_IMAGE(image, time->spared);
    TAC_IMAGE(image, time->has_recalled);
}
