/* Advancing: the six requests, and the grants that the federate gives itself from the bounds. */
#include "federate/core/checks.h"
#include "federate/core/deletions.h"
#include "federate/core/io.h"
#include "federate/core/receive.h"
#include "federate/services/federation.h"
#include "federate/services/management.h"
#include "federate/services/time/internal.h"
#include "federate/services/time/pacing.h"

static tac_tag tag_of(const tac_event *first)
{
    return first ? first->message.tag : TAC_NEVER;
}

static void report_time(tactus_federate *federate, bool fresh)
{
    tac_membership *member = federate->member;
    tac_timeline *time = &member->time;
    tac_request_frame frame = {.head = time->now,
                               .promise = time->promise,
                               .lookahead = time->lookahead,
                               .now = time->now.time,
                               .read = federate->read,
                               .fresh = fresh};
    if (time->phase == TAC_WAITING) {
        frame.kind = time->constraint == TAC_ON ? time->kind : TACTUS_REQUEST_NONE;
        frame.head = tac_target(time, tag_of(tac_first_ordered(member)));
        frame.requested = time->requested.time;
    } else if (tac_policy_is_pending(time)) {
        frame.kind = TACTUS_REQUEST_TIME_POLICY;
        frame.head = tac_policy_need(time);
        frame.requested = frame.head.time;
    }
    time->reported_head = frame.head;
    federate->receipted = federate->read;
    federate->urgent = true;
    tac_put_request(&federate->outbox, &frame);
}

void tac_report_time(tactus_federate *federate)
{
    report_time(federate, false);
}

/* The request frame must follow. */
static void ask_for_flush(tactus_federate *federate)
{
    tac_timeline *time = &federate->member->time;
    time->flushing = true;
    TAC_SAY(federate, flush, .serial = ++time->flushes);
}

static tactus_status check_can_request(tactus_federate *federate)
{
    const tac_timeline *time = &federate->member->time;
    if (time->phase != TAC_GRANTED)
        return tac_check_not_advancing(federate, "request another advance");
    if (time->regulation == TAC_ASKED || time->regulation == TAC_PENDING)
        return TAC_REFUSE(
            federate, REQUEST_FOR_TIME_REGULATION_PENDING,
            "the federate cannot advance before the callback time_regulation_enabled");
    if (time->constraint == TAC_PENDING)
        return TAC_REFUSE(
            federate, REQUEST_FOR_TIME_CONSTRAINED_PENDING,
            "the federate cannot advance before the callback time_constrained_enabled");
    return TACTUS_OK;
}

static tactus_status check_not_passed(tactus_federate *federate, tactus_request_kind kind,
                                      tac_tag tag)
{
    const tac_timeline *time = &federate->member->time;
    if (tag.time < time->now.time)
        return TAC_REFUSE(federate, LOGICAL_TIME_ALREADY_PASSED,
                          "the federate cannot advance to %s: it is at %s already",
                          TAC_SHOW(tac_public_time(time, tag.time)),
                          TAC_SHOW(tac_public_time(time, time->now.time)));
    if (kind == TACTUS_REQUEST_NEXT_STEP && tac_tag_before(tag, time->now))
        return TAC_REFUSE(federate, LOGICAL_TIME_ALREADY_PASSED,
                          "the federate cannot advance to step %u of %s: it is at step %u already",
                          tag.step, TAC_SHOW(tac_public_time(time, tag.time)), time->now.step);
    if (tag.step >= TAC_LAST_STEP - 1)
        return TAC_REFUSE(federate, INVALID_LOGICAL_TIME, "the step %u is past the last, %u",
                          tag.step, TAC_LAST_STEP - 2);
    return TACTUS_OK;
}

static tactus_status request(tactus_federate *federate, tactus_request_kind kind, tactus_time until,
                             uint32_t step)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_TRY(check_can_request(federate));
    tac_tag tag = {0, step};
    TAC_TRY(tac_import_time(federate, until, TACTUS_INVALID_LOGICAL_TIME, "the requested time",
                            &tag.time));
    TAC_TRY(check_not_passed(federate, kind, tag));
    tac_membership *member = federate->member;
    tac_timeline *time = &member->time;
    tac_timeline_request(time, kind, tag,
                         tag_of(tac_is_available(kind) ? tac_first_ordered(member) : NULL));
    tac_imply_ready(federate);
    if (member->earliest_deletion && member->earliest_deletion <= time->promise.time)
        tac_close_deletions(federate, member->handle, time->promise.time);
    if (time->has_recalled)
        tac_review_recalls(member);
    if (tac_is_flush(time))
        ask_for_flush(federate);
    report_time(federate, true);
    if (member->time_watch)
        tac_account_for_time_state(federate);
    if (member->observer)
        member->observer->requesting(federate, tag.time);
    TAC_PROBE(federate, TAC_PROBE_REQUEST, NULL);
    TAC_TRY(tac_commit(federate));
    if (!tac_is_covered(time, time->reported_head))
        return TACTUS_OK;
    /* A federate that is granted with no round trip would otherwise never see what has arrived. */
    federate->io->peek(federate);
    return tac_commit(federate);
}

tactus_status tactus_time_advance_request(tactus_federate *federate, tactus_time time)
{
    return request(federate, TACTUS_REQUEST_TIME_ADVANCE, time, 0);
}

tactus_status tactus_time_advance_request_available(tactus_federate *federate, tactus_time time)
{
    return request(federate, TACTUS_REQUEST_TIME_ADVANCE_AVAILABLE, time, 0);
}

tactus_status tactus_next_message_request(tactus_federate *federate, tactus_time time)
{
    return request(federate, TACTUS_REQUEST_NEXT_MESSAGE, time, 0);
}

tactus_status tactus_next_message_request_available(tactus_federate *federate, tactus_time time)
{
    return request(federate, TACTUS_REQUEST_NEXT_MESSAGE_AVAILABLE, time, 0);
}

tactus_status tactus_next_step_request(tactus_federate *federate, tactus_time time, uint32_t step)
{
    return request(federate, TACTUS_REQUEST_NEXT_STEP, time, step);
}

tactus_status tactus_flush_queue_request(tactus_federate *federate, tactus_time time)
{
    return request(federate, TACTUS_REQUEST_FLUSH_QUEUE, time, 0);
}

/* The message that would set the grant may turn out to have no callback, or never come. */
static bool awaits_body(const tac_timeline *time, const tac_event *first)
{
    return first && first->missing && tac_is_next_message(time->kind) &&
           tac_tag_before(first->message.tag, time->requested);
}

static bool is_held(const tac_membership *member, tac_tag grant)
{
    return member->gate && member->gate->holds(member, grant);
}

/* Decides the grant, if the bound allows one. */
static bool decide(tactus_federate *federate)
{
    tac_timeline *time = &federate->member->time;
    const tac_event *first =
        tac_is_next_message(time->kind) ? tac_first_ordered(federate->member) : NULL;
    /* The answer reached only as far as a message that has been dropped since. */
    if (tac_is_flush(time) && !time->flushing && time->spared &&
        !tac_is_covered(time, tac_next_event(time, tag_of(first)))) {
        ask_for_flush(federate);
        tac_report_time(federate);
    }
    time->grant = tac_target(time, tag_of(first));
    if (tac_is_misreported(time, time->grant))
        tac_report_time(federate);
    if (awaits_body(time, first))
        return false;
    if (!tac_is_covered(time, time->grant) || is_held(federate->member, time->grant))
        return false;
    if (__builtin_expect(federate->member->paced, 0) && !tac_pace_allows(federate, time->grant))
        return false;
    if (time->kind == TACTUS_REQUEST_FLUSH_QUEUE)
        federate->member->optimistic = tac_next_event(time, tag_of(first)).time;
    tac_timeline_decide(time);
    return true;
}

/* A federate that asks for steps orders its events itself, and one that flushes expects any time.
 */
__attribute__((cold)) static void warn_of_near_miss(tactus_federate *federate, tac_time stamp)
{
    tac_timeline *time = &federate->member->time;
    if (time->warned_of_near_miss || time->kind == TACTUS_REQUEST_NEXT_STEP ||
        time->kind == TACTUS_REQUEST_FLUSH_QUEUE)
        return;
    time->warned_of_near_miss = true;
    federate->in_callback = true;
    tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                 "a message for %s at %s has missed its grant at %s by a rounding error, and comes "
                 "one advance later: give the federation a resolution, such as 'resolution: 1e-9'",
                 tac_own_name(federate->member), TAC_SHOW(tac_public_time(time, stamp)),
                 TAC_SHOW(tac_public_time(time, time->now.time)));
    federate->in_callback = false;
}

static tac_outcome end_run(tactus_federate *federate)
{
    tac_timeline_end(&federate->member->time);
    if (federate->member->time_watch)
        tac_account_for_time_state(federate);
    tac_report_time(federate);
    TAC_PROBE(federate, TAC_PROBE_GRANT, NULL);
    TAC_CALL_BACK(federate, end_of_run,
                  tac_public_time(&federate->member->time, federate->member->time.until));
    return TAC_END;
}

__attribute__((cold)) static void grant_flush(tactus_federate *federate)
{
    const tac_timeline *time = &federate->member->time;
    tac_time optimistic = federate->member->optimistic;
    optimistic = optimistic > time->now.time ? optimistic : time->now.time;
    TAC_CALL_BACK(federate, flush_queue_grant, tac_public_time(time, time->now.time),
                  tac_public_time(time, optimistic));
}

tac_outcome tac_deliver_advance(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    tac_timeline *time = &member->time;
    if (time->phase == TAC_WAITING && !decide(federate))
        return is_held(member, time->grant) ? member->gate->deliver_held(federate) : TAC_NOTHING;
    for (const tac_event *first;
         (first = tac_heap_first(&member->ordered)) && tac_is_due(time, first->message.tag);) {
        if (first->missing) /* rule 5 */
            return TAC_NOTHING;
        tac_time stamp = first->message.tag.time;
        if (!tac_deliver_message(federate, tac_take_ordered(member), TACTUS_ORDER_TIMESTAMP))
            continue;
        if (stamp < member->optimistic) /* it has arrived since the grant was decided */
            member->optimistic = stamp;
        if (tac_is_near_miss(time->type, &time->resolution, time->now.time, stamp))
            warn_of_near_miss(federate, stamp);
        return TAC_CALLBACK;
    }
    if (time->grant.time > time->until)
        return end_run(federate);
    tac_timeline_grant(time);
    if (member->time_watch)
        tac_account_for_time_state(federate);
    if (member->observer)
        member->observer->granting(member);
    TAC_PROBE(federate, TAC_PROBE_GRANT, NULL);
    if (time->kind == TACTUS_REQUEST_FLUSH_QUEUE && federate->callbacks.flush_queue_grant)
        grant_flush(federate);
    else
        TAC_CALL_BACK(federate, time_advance_grant, tac_public_time(time, time->now.time));
    return TAC_GRANT;
}

bool tac_advance_may_proceed(const tac_membership *member)
{
    const tac_timeline *time = &member->time;
    const tac_event *first = tac_heap_first(&member->ordered);
    if (time->phase == TAC_DELIVERING)
        return !(first && first->missing && tac_is_due(time, first->message.tag));
    tac_tag grant = tac_target(time, tag_of(first));
    if (is_held(member, grant))
        return tac_is_misreported(time, grant) || member->gate->hold_may_proceed(member);
    return tac_is_misreported(time, grant) ||
           (tac_is_covered(time, grant) && !awaits_body(time, first) &&
            (!member->paced || tac_pace_may_proceed(member, grant)));
}
