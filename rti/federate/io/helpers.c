/* The blocking helpers. */
#include "base/clock.h"
#include "federate/core/checks.h"
#include "federate/io/connection.h"
#include "federate/io/modules.h"
#include "federate/io/pump.h"
#include "federate/io/threads/threads.h"
#include "federate/services/federation.h"
#include "federate/services/objects.h"
#include "federate/services/synchronization.h"
#include "federate/services/time/time.h"

/* As an option, zero would mean the default. */
#define LEAST_CONNECT_TIMEOUT 0.001

typedef struct helpers_state {
    uint64_t awaited_grants; /* the count when a helper began to wait */
    bool joining;            /* tactus_join has yet to finish */
} helpers_state;

static helpers_state *state_of(const tac_membership *member)
{
    return member->states[TAC_HELPERS_SLOT];
}

static tactus_status begin(tactus_federate *federate, const char *function, double timeout)
{
    TAC_TRY(tac_check_outside_callback(federate, function));
    return tac_check_timeout(federate, timeout);
}

/* A service only reports a lost connection. An evoke is what tells the user's callback. */
static tactus_status tell_loss(tactus_federate *federate, tactus_status status)
{
    while (status == TACTUS_CONNECTION_LOST && federate->lost &&
           !tac_client_of(federate)->told_lost && !federate->callbacks_disabled &&
           (!federate->threads || tac_may_call_back(federate)))
        tactus_evoke_callback(federate, 0);
    return status;
}

static tactus_status begin_joined(tactus_federate *federate, const char *function, double timeout)
{
    TAC_TRY(begin(federate, function, timeout));
    return tell_loss(federate, tac_check_member(federate));
}

static bool policy_is_settled(const tac_membership *member)
{
    return member->time.regulation != TAC_ASKED && !tac_policy_is_pending(&member->time);
}

/* To join and leave again would count as being ready, so the lookahead is checked first. One that
 * only one type of time can hold sets `*type`, and the executive then refuses the other. */
static tactus_status check_lookahead(tactus_federate *federate, tactus_time lookahead,
                                     tactus_time_type *type)
{
    tac_time value = 0;
    const char *as_float = tac_time_import(TACTUS_TIME_FLOAT64, lookahead, &value);
    const char *as_integer = tac_time_import(TACTUS_TIME_INT64, lookahead, &value);
    const char *fault = *type == TACTUS_TIME_INT64                   ? as_integer
                        : *type == TACTUS_TIME_FLOAT64 || as_integer ? as_float
                                                                     : NULL;
    if (!*type && (as_float || as_integer))
        *type = as_float ? TACTUS_TIME_INT64 : TACTUS_TIME_FLOAT64;
    if (!fault)
        return TACTUS_OK;
    return TAC_REFUSE(federate, INVALID_LOOKAHEAD, "the lookahead %s %s", TAC_SHOW(lookahead),
                      fault);
}

static tactus_status connect_and_join(tactus_federate *federate, const tactus_setup *setup,
                                      double timeout)
{
    tactus_time lookahead = setup->lookahead.type ? setup->lookahead : tactus_int64(0);
    tactus_federation_options create = {.time_type = setup->time_type,
                                        .roster = setup->roster,
                                        .on_loss = setup->on_loss,
                                        .resolution = setup->resolution,
                                        .speed = setup->speed,
                                        .no_catch_up = setup->no_catch_up};
    if (setup->resolution != 0 && !create.time_type)
        create.time_type = TACTUS_TIME_FLOAT64;
    if (setup->regulating)
        TAC_TRY(check_lookahead(federate, lookahead, &create.time_type));
    /* A finite timeout covers the wait for the executive; otherwise the usual limit holds. */
    tactus_connect_options connect = {
        .size = sizeof connect,
        .address = setup->address,
        .standard = setup->standard,
        .immediate_callbacks = setup->immediate_callbacks,
        .key_file = setup->key_file,
        .executive_key_file = setup->executive_key_file,
        .connect_timeout = isfinite(timeout) ? fmax(timeout, LEAST_CONNECT_TIMEOUT) : 0};
    if (!federate->link)
        TAC_TRY(tactus_connect(federate, &connect));
    federate->standard |= setup->standard; /* it may have been connected without */
    tactus_join_options join = {.federation = setup->federation,
                                .name = setup->name,
                                .type = setup->type,
                                .fom_modules = setup->fom_modules,
                                .fom = setup->fom,
                                .best_effort = setup->best_effort};
    tactus_status status = tac_join(federate, &join, &create);
    if (status == TACTUS_COULD_NOT_CREATE_LOGICAL_TIME_FACTORY && !setup->time_type &&
        setup->resolution == 0) {
        tactus_time_type other =
            create.time_type == TACTUS_TIME_INT64 ? TACTUS_TIME_FLOAT64 : TACTUS_TIME_INT64;
        TAC_TRY(check_lookahead(federate, lookahead, &other));
    }
    TAC_TRY(status);
    status = setup->regulating ? tactus_enable_time_regulation(federate, lookahead) : TACTUS_OK;
    if (status == TACTUS_OK && setup->constrained)
        status = tactus_enable_time_constrained(federate);
    if (status != TACTUS_OK) {
        tac_error cause = federate->error;
        tactus_resign_federation_execution(federate, TACTUS_RESIGN_NO_ACTION);
        federate->error = cause;
    }
    return status;
}

static tactus_status join(tactus_federate *federate, const tactus_setup *setup, double timeout)
{
    int64_t deadline = tac_deadline_after(timeout);
    if (setup->callbacks)
        TAC_TRY(tactus_set_callbacks(federate, setup->callbacks));
    if (!federate->member || !state_of(federate->member)->joining)
        TAC_TRY(tell_loss(federate, connect_and_join(federate, setup, timeout)));
    state_of(federate->member)->joining = true;
    TAC_TRY(tac_evoke_until(federate, TAC_WAIT_GRANT, policy_is_settled, deadline));
    state_of(federate->member)->joining = false;
    return TACTUS_OK;
}

tactus_status tactus_join(tactus_federate *federate, const tactus_setup *setup, double timeout)
{
    TAC_TRY(begin(federate, __func__, timeout));
    tactus_setup known;
    TAC_TRY(tac_copy_options(&known, sizeof known, setup, "tactus_setup", &federate->error));
    if (federate->threads || federate->link || !(known.standard || known.immediate_callbacks))
        return join(federate, &known, timeout);
    /* The call's entry found no lock to take. */
    tac_threads_new(federate);
    tac_enter(federate);
    tactus_status status = join(federate, &known, timeout);
    tac_end_call(federate, &status);
    return status;
}

static bool all_are_ready(const tac_membership *member)
{
    return tac_federation_of(member)->all_ready;
}

tactus_status tactus_wait_until_ready(tactus_federate *federate, double timeout)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    if (!tac_federation_of(federate->member)->asked_ready) {
        TAC_TRY(tac_check_joined(federate));
        tac_ask_ready(federate);
    }
    return tac_evoke_until(federate, TAC_WAIT_READY, all_are_ready, tac_deadline_after(timeout));
}

static bool is_granted(const tac_membership *member)
{
    return member->time.grants != state_of(member)->awaited_grants;
}

static bool at_once(const tac_membership *member)
{
    (void)member;
    return true;
}

/* The grant's callback may request again, so the wait counts grants and does not watch the phase.
 */
static tactus_status await_grant(tactus_federate *federate, double timeout, tactus_time *granted)
{
    tac_membership *member = federate->member;
    state_of(member)->awaited_grants = member->time.grants;
    if (tac_is_advancing(&member->time))
        TAC_TRY(tac_evoke_until(federate, TAC_WAIT_GRANT, is_granted, tac_deadline_after(timeout)));
    else if (federate->threads && federate->threads->delivering && member->time.phase != TAC_ENDED)
        /* The grant's callback may still be running on another thread. */
        TAC_TRY(tac_evoke_until(federate, TAC_WAIT_NONE, at_once, tac_deadline_after(timeout)));
    else
        TAC_TRY(tac_check_not_advancing(federate, "be granted"));
    if (granted)
        *granted = tac_public_time(&member->time, member->time.now.time);
    return TACTUS_OK;
}

tactus_status tactus_wait_for_grant(tactus_federate *federate, double timeout, tactus_time *granted)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    return await_grant(federate, timeout, granted);
}

static bool is_pending(const tac_timeline *time, tactus_request_kind kind, tactus_time until)
{
    tac_time asked = 0;
    return tac_is_advancing(time) && time->kind == kind &&
           !tac_time_import(time->type, until, &asked) &&
           tac_time_round(&time->resolution, asked) == time->requested.time;
}

tactus_status tactus_advance_to(tactus_federate *federate, tactus_time time, double timeout)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    if (!is_pending(&federate->member->time, TACTUS_REQUEST_TIME_ADVANCE, time))
        TAC_TRY(tell_loss(federate, tactus_time_advance_request(federate, time)));
    return await_grant(federate, timeout, NULL);
}

tactus_status tactus_advance_to_next_message(tactus_federate *federate, tactus_time time,
                                             double timeout, tactus_time *granted)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    if (!is_pending(&federate->member->time, TACTUS_REQUEST_NEXT_MESSAGE, time))
        TAC_TRY(tell_loss(federate, tactus_next_message_request(federate, time)));
    return await_grant(federate, timeout, granted);
}

/* Returns whether the wait is new, and not one that an earlier call timed out on. */
static bool start_wait(tac_helper_wait *wait, const char *label)
{
    if (wait->label && strcmp(wait->label, label) == 0)
        return false;
    free(wait->label);
    *wait = (tac_helper_wait){.label = tac_copy_text(label)};
    return true;
}

static tactus_status end_wait(tac_helper_wait *wait)
{
    free(wait->label);
    wait->label = NULL;
    return wait->result;
}

static tactus_status explain_restored(tactus_federate *federate, const char *label)
{
    return TAC_REFUSE(federate, RESTORE_IN_PROGRESS,
                      "the federation was restored while the federate waited for '%s'", label);
}

/* A restore moves it, so it is looked up after each wait. */
static tac_helper_wait *barrier_of(const tac_membership *member)
{
    return &tac_synchronization_of(member)->barrier;
}

static const tac_label *barrier_point(const tac_membership *member)
{
    return tac_map_get_name(&tac_synchronization_of(member)->points,
                            tac_text_bytes(barrier_of(member)->label));
}

static bool barrier_is_passed(const tac_membership *member)
{
    return barrier_of(member)->done;
}

static bool barrier_is_announced(const tac_membership *member)
{
    return barrier_of(member)->done || barrier_point(member);
}

static tactus_status synchronize(tactus_federate *federate, const char *label, int64_t deadline)
{
    TAC_TRY(tac_check_member(federate));
    tac_membership *member = federate->member;
    if (!barrier_of(member)->label || strcmp(barrier_of(member)->label, label) != 0)
        TAC_TRY(tac_check_joined(federate));
    if (start_wait(barrier_of(member), label) && !barrier_point(member))
        TAC_SAY(federate, register_point, .label = tac_text_bytes(label), .quiet = true);
    TAC_TRY(tac_evoke_until(federate, TAC_WAIT_NONE, barrier_is_announced, deadline));
    if (!barrier_of(member)->done && !barrier_point(member)->used)
        TAC_TRY(tell_loss(federate, tactus_synchronization_point_achieved(federate, label, true)));
    TAC_TRY(tac_evoke_until(federate, TAC_WAIT_POINT, barrier_is_passed, deadline));
    if (end_wait(barrier_of(member)) == TACTUS_OK)
        return TACTUS_OK;
    if (barrier_of(member)->result == TACTUS_RESTORE_IN_PROGRESS)
        return explain_restored(federate, label);
    if (barrier_of(member)->result == TACTUS_LIMIT_EXCEEDED)
        return tac_explain_limit(federate, true);
    return TAC_REFUSE(
        federate, SYNCHRONIZATION_POINT_LABEL_NOT_ANNOUNCED,
        "the point '%s' is registered for a set of federates that leaves this one out", label);
}

/* This helper and the next keep what they wait for in the member, so threads take turns. */
tactus_status tactus_synchronize(tactus_federate *federate, const char *label, double timeout)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    TAC_TRY(tac_check_label(federate, label, "the point's label"));
    int64_t deadline = tac_deadline_after(timeout);
    if (!federate->threads)
        return synchronize(federate, label, deadline);
    TAC_TRY(tac_take_turn(federate, &federate->threads->gathering, deadline));
    tactus_status status = synchronize(federate, label, deadline);
    tac_end_turn(federate, &federate->threads->gathering);
    return status;
}

static bool name_is_answered(const tac_membership *member)
{
    return tac_naming_wait(member)->done;
}

static tactus_status reserve_and_wait(tactus_federate *federate, const char *name, int64_t deadline)
{
    tac_helper_wait *wait = tac_naming_wait(federate->member);
    tactus_status status =
        start_wait(wait, name) ? tactus_reserve_object_instance_name(federate, name) : TACTUS_OK;
    if (status != TACTUS_OK) {
        end_wait(wait);
        return status;
    }
    TAC_TRY(tac_evoke_until(federate, TAC_WAIT_NONE, name_is_answered, deadline));
    wait = tac_naming_wait(federate->member); /* a restore moves it */
    if (end_wait(wait) == TACTUS_OK)
        return TACTUS_OK;
    if (wait->result == TACTUS_RESTORE_IN_PROGRESS)
        return explain_restored(federate, name);
    if (wait->result == TACTUS_LIMIT_EXCEEDED)
        return tac_explain_limit(federate, false);
    return TAC_REFUSE(federate, OBJECT_INSTANCE_NAME_IN_USE, "the object name '%s' is taken", name);
}

static tactus_status register_named(tactus_federate *federate, tactus_object_class object_class,
                                    const char *name, int64_t deadline, tactus_object *object)
{
    TAC_TRY(tac_check_member(federate));
    tactus_status status = tactus_register_object_instance(federate, object_class, name, object);
    if (status != TACTUS_OBJECT_INSTANCE_NAME_NOT_RESERVED) {
        end_wait(tac_naming_wait(federate->member));
        return tell_loss(federate, status);
    }
    TAC_TRY(tell_loss(federate, reserve_and_wait(federate, name, deadline)));
    return tell_loss(federate,
                     tactus_register_object_instance(federate, object_class, name, object));
}

tactus_status tactus_register_named_object(tactus_federate *federate,
                                           tactus_object_class object_class, const char *name,
                                           double timeout, tactus_object *object)
{
    TAC_TRY(begin_joined(federate, __func__, timeout));
    TAC_TRY(tac_check_label(federate, name, "the object's name"));
    int64_t deadline = tac_deadline_after(timeout);
    if (!federate->threads)
        return register_named(federate, object_class, name, deadline, object);
    TAC_TRY(tac_take_turn(federate, &federate->threads->naming, deadline));
    tactus_status status = register_named(federate, object_class, name, deadline, object);
    tac_end_turn(federate, &federate->threads->naming);
    return status;
}

const tac_service tac_helpers_service = {
    .slot = TAC_HELPERS_SLOT,
    .state_size = sizeof(helpers_state),
    .survives_restore = true,
};
