/* The time policy: regulating and constrained, lookahead, and the queries. */
#include "federate/core/checks.h"
#include "federate/core/deletions.h"
#include "federate/core/io.h"
#include "federate/core/receive.h"
#include "federate/services/management.h"
#include "federate/services/time/internal.h"

static tactus_status import_lookahead(tactus_federate *federate, tactus_time given,
                                      tac_time *lookahead)
{
    TAC_TRY(tac_import_time(federate, given, TACTUS_INVALID_LOOKAHEAD, "the lookahead", lookahead));
    if (*lookahead == 0 && tactus_time_to_double(given) > 0)
        tac_log_line(tac_log_of(federate), TACTUS_LOG_WARNING,
                     "the lookahead %s of %s acts as zero at the federation's resolution, %g",
                     TAC_SHOW(given), tac_own_name(federate->member),
                     federate->member->time.resolution.value);
    return TACTUS_OK;
}

tactus_status tac_check_not_advancing(tactus_federate *federate, const char *action)
{
    const tac_timeline *time = &federate->member->time;
    if (tac_is_advancing(time))
        return TAC_REFUSE(federate, IN_TIME_ADVANCING_STATE,
                          "the federate cannot %s before its request for %s is granted", action,
                          TAC_SHOW(tac_public_time(time, time->requested.time)));
    if (time->phase == TAC_ENDED)
        return TAC_REFUSE(federate, END_OF_RUN, "the federate cannot %s: the run ended at %s",
                          action, TAC_SHOW(tac_public_time(time, time->until)));
    return TACTUS_OK;
}

tactus_status tac_check_regulating(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    if (federate->member->time.regulation == TAC_ON)
        return TACTUS_OK;
    return TAC_REFUSE(federate, TIME_REGULATION_IS_NOT_ENABLED, "the federate is not regulating");
}

tactus_status tactus_enable_time_regulation(tactus_federate *federate, tactus_time lookahead)
{
    TAC_TRY(tac_check_joined(federate));
    tac_timeline *time = &federate->member->time;
    if (time->regulation == TAC_ON)
        return TAC_REFUSE(federate, TIME_REGULATION_ALREADY_ENABLED,
                          "the federate regulates already");
    if (time->regulation != TAC_OFF)
        return TAC_REFUSE(federate, REQUEST_FOR_TIME_REGULATION_PENDING,
                          "the federate has asked to regulate already");
    TAC_TRY(tac_check_not_advancing(federate, "enable regulation"));
    tac_time interval = 0;
    TAC_TRY(import_lookahead(federate, lookahead, &interval));
    time->lookahead = interval;
    time->regulation = TAC_ASKED;
    TAC_SAY(federate, enable_regulation, .now = time->now, .lookahead = interval);
    return tac_commit(federate);
}

tactus_status tactus_disable_time_regulation(tactus_federate *federate)
{
    TAC_TRY(tac_check_regulating(federate));
    tac_timeline_stop_regulating(&federate->member->time);
    TAC_RELEASE(federate->member->retractable);
    tac_close_deletions(federate, federate->member->handle, TAC_NO_TIME);
    TAC_SAY(federate, disable_regulation, 0);
    return tac_commit(federate);
}

tactus_status tactus_enable_time_constrained(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    tac_timeline *time = &federate->member->time;
    if (time->constraint == TAC_ON)
        return TAC_REFUSE(federate, TIME_CONSTRAINED_ALREADY_ENABLED,
                          "the federate is constrained already");
    if (time->constraint != TAC_OFF)
        return TAC_REFUSE(federate, REQUEST_FOR_TIME_CONSTRAINED_PENDING,
                          "the federate has asked to be constrained already");
    TAC_TRY(tac_check_not_advancing(federate, "become constrained"));
    time->constraint = TAC_PENDING;
    tac_refile_messages(federate->member);
    TAC_SAY(federate, constrain, .on = true);
    tac_report_time(federate);
    return tac_commit(federate);
}

tactus_status tactus_disable_time_constrained(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    tac_timeline *time = &federate->member->time;
    if (time->constraint != TAC_ON)
        return TAC_REFUSE(federate, TIME_CONSTRAINED_IS_NOT_ENABLED,
                          "the federate is not constrained");
    tac_timeline_lift_constraint(time);
    tac_refile_messages(federate->member);
    TAC_SAY(federate, constrain, .on = false);
    tac_report_time(federate);
    return tac_commit(federate);
}

tac_outcome tac_deliver_policy(tactus_federate *federate)
{
    tac_membership *member = federate->member;
    tac_timeline *time = &member->time;
    tac_tag need = tac_policy_need(time);
    if (tac_tag_before(time->bound, need))
        return TAC_NOTHING;
    if (time->constraint == TAC_PENDING) {
        time->constraint = TAC_ON;
        if (time->regulation == TAC_PENDING)
            tac_report_time(federate);
        TAC_CALL_BACK(federate, time_constrained_enabled, tac_public_time(time, time->now.time));
        return TAC_CALLBACK;
    }
    /* A late regulator's jump is an advance like any other: the messages on the way come first. */
    const tac_event *first = tac_first_ordered(member);
    if (first && tac_tag_before(first->message.tag, need)) {
        if (first->missing)
            return TAC_NOTHING;
        tac_deliver_message(federate, tac_take_ordered(member), TACTUS_ORDER_TIMESTAMP);
        return TAC_CALLBACK;
    }
    time->now = tac_tag_max(time->now, (tac_tag){time->regulation_start, 0});
    time->regulation = TAC_ON;
    TAC_CALL_BACK(federate, time_regulation_enabled, tac_public_time(time, time->now.time));
    return TAC_CALLBACK;
}

tactus_status tactus_enable_asynchronous_delivery(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    if (federate->member->time.asynchronous)
        return TAC_REFUSE(federate, ASYNCHRONOUS_DELIVERY_ALREADY_ENABLED,
                          "asynchronous delivery is on already");
    federate->member->time.asynchronous = true;
    tac_account_for_delivery_switch(federate);
    return tac_commit(federate);
}

tactus_status tactus_disable_asynchronous_delivery(tactus_federate *federate)
{
    TAC_TRY(tac_check_joined(federate));
    if (!federate->member->time.asynchronous)
        return TAC_REFUSE(federate, ASYNCHRONOUS_DELIVERY_ALREADY_DISABLED,
                          "asynchronous delivery is off already");
    federate->member->time.asynchronous = false;
    tac_account_for_delivery_switch(federate);
    return tac_commit(federate);
}

tactus_status tactus_modify_lookahead(tactus_federate *federate, tactus_time lookahead)
{
    TAC_TRY(tac_check_regulating(federate));
    TAC_TRY(tac_check_not_advancing(federate, "modify its lookahead"));
    tac_time interval = 0;
    TAC_TRY(import_lookahead(federate, lookahead, &interval));
    tac_timeline_set_lookahead(&federate->member->time, interval);
    tac_report_time(federate);
    return tac_commit(federate);
}

tactus_status tactus_query_lookahead(tactus_federate *federate, tactus_time *lookahead)
{
    TAC_TRY(tac_check_regulating(federate));
    TAC_REQUIRE(federate, lookahead);
    const tac_timeline *time = &federate->member->time;
    *lookahead = tac_public_time(time, tac_lookahead_in_force(time));
    return TACTUS_OK;
}

tactus_status tactus_query_logical_time(tactus_federate *federate, tactus_time *time)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, time);
    *time = tac_public_time(&federate->member->time, federate->member->time.now.time);
    return TACTUS_OK;
}

tactus_status tactus_query_step(tactus_federate *federate, uint32_t *step)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, step);
    *step = federate->member->time.now.step;
    return TACTUS_OK;
}

tactus_status tactus_query_end_time(tactus_federate *federate, tactus_time *until)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, until);
    *until = tac_public_time(&federate->member->time, federate->member->time.until);
    return TACTUS_OK;
}

tactus_status tactus_query_resolution(tactus_federate *federate, double *resolution)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, resolution);
    *resolution = federate->member->time.resolution.value;
    return TACTUS_OK;
}

tactus_status tactus_round_time(tactus_federate *federate, tactus_time time, tactus_time *rounded)
{
    TAC_TRY(tac_check_member(federate));
    TAC_REQUIRE(federate, rounded);
    tac_time value = 0;
    TAC_TRY(tac_import_time(federate, time, TACTUS_INVALID_LOGICAL_TIME, "the time", &value));
    *rounded = tac_public_time(&federate->member->time, value);
    return TACTUS_OK;
}

/* No bound has passed the federate's promise, so no constrained federate has passed the new end. */
tactus_status tactus_end_run_at(tactus_federate *federate, tactus_time until)
{
    TAC_TRY(tac_check_regulating(federate));
    TAC_TRY(tac_check_not_advancing(federate, "end the run"));
    tac_timeline *time = &federate->member->time;
    tac_time end;
    TAC_TRY(tac_import_time(federate, until, TACTUS_INVALID_LOGICAL_TIME, "the end time", &end));
    if (end < time->promise.time)
        return TAC_REFUSE(federate, INVALID_LOGICAL_TIME,
                          "the run cannot end at %s: others may have advanced to %s already",
                          TAC_SHOW(until), TAC_SHOW(tac_public_time(time, time->promise.time)));
    time->until = end < time->until ? end : time->until;
    TAC_SAY(federate, end_run, .time = end);
    return tac_commit(federate);
}

tactus_status tactus_query_galt(tactus_federate *federate, tactus_time *galt)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, galt);
    TAC_SAY(federate, query_galt, 0);
    TAC_TRY(tac_call(federate));
    *galt = tac_public_time(&federate->member->time, federate->member->time.galt.time);
    return TACTUS_OK;
}

tactus_status tactus_query_lits(tactus_federate *federate, tactus_time *lits)
{
    TAC_TRY(tac_check_joined(federate));
    TAC_REQUIRE(federate, lits);
    TAC_TRY(tactus_query_galt(federate, lits));
    const tac_timeline *time = &federate->member->time;
    const tac_event *first = tac_first_ordered(federate->member);
    if (first && first->message.tag.time < time->galt.time)
        *lits = tac_public_time(time, first->message.tag.time);
    return tac_commit(federate);
}
