/* FMUs as a time-stepped federate.
 *
 * Granted the time t, it has every input up to t. At level zero it steps to t + h at once, sends
 * its outputs stamped t + h, and asks for t + h. At level n it first waits for step n - 1 of the
 * instant t + h, by which the lower levels have sent their outputs of that time, and its own arrive
 * in step n. Its lookahead is zero, so no sum of times can round against it. */
#include "fmi/federate/group.h"
#include "fmi/run/dependencies.h"
#include "support/signal_names.h"

enum { USUAL_ITERATIONS = 100, STEPS_PER_LONE_GRANT = 64 };
static const double usual_tolerance = 1e-9;

#define REFUSE(self, ...)                                                                          \
    ((self)->failure = TAC_FAIL(&(self)->reason, TACTUS_INVALID_ARGUMENT, __VA_ARGS__))

/* The end time is read once, before any federate can bring it forward. Whether a later change had
 * arrived before some step would differ from run to run. */
static tactus_status take_times(tac_fmu_group *self)
{
    tactus_time now, until;
    double resolution = 0, start = self->time;
    TAC_TRY(tac_group_served(self, tactus_query_logical_time(self->federate, &now)));
    TAC_TRY(tac_group_served(self, tactus_query_end_time(self->federate, &until)));
    TAC_TRY(tac_group_served(self, tactus_query_resolution(self->federate, &resolution)));
    self->time_type = now.type;
    self->resolution = tac_resolution_of(resolution);
    double stop = until.type ? tactus_time_to_double(until) : HUGE_VAL;
    if (tactus_time_to_double(now) > start)
        return REFUSE(self, "the federation has reached %g, and the FMU starts at %g",
                      tactus_time_to_double(now), start);
    if (stop < start)
        return REFUSE(self, "the federation ends at %.15g, before its start time, %.15g", stop,
                      start);
    if (now.type == TACTUS_TIME_INT64 && floor(start) != start)
        return REFUSE(self, "a start time of %g is not whole, as int64 time needs", start);
    TAC_EACH_MEMBER (member, self) {
        tac_fmu_plan *plan = &member->fmu->plan;
        plan->limit = plan->stop = stop;
        if (now.type == TACTUS_TIME_INT64 && floor(plan->options.step) != plan->options.step)
            return REFUSE(self, "a step of %g is not whole, as int64 time needs",
                          plan->options.step);
        if (plan->options.step < resolution)
            return REFUSE(self, "a step of %g is below the federation's resolution, %g",
                          plan->options.step, resolution);
    }
    return TACTUS_OK;
}

static tac_hold hold_of(const tac_fmu_group *self, const tac_fmu_connection *input)
{
    if (input->source && self->coupling.shares_solver)
        return tac_link_samples(input) ? TAC_HOLD_ONE_END : TAC_HOLD_NONE;
    if (input->timing == TACTUS_FMU_STEP_MEAN)
        return TAC_HOLD_MEAN;
    return input->timing == TACTUS_FMU_STEP_START && tac_feeds_through(input->fmu, input->variable)
               ? TAC_HOLD_LAGGING
               : TAC_HOLD_ONE_END;
}

static void estimate_error(tac_fmu_group *self, tac_fmu_connection *input)
{
    const tactus_fmu_variable *variable = &input->variable->public;
    if (!self->coupling.on_estimate || !input->has_travelled ||
        variable->type > TACTUS_FMU_ENUMERATION)
        return;
    if (!input->error.points)
        input->error.hold = hold_of(self, input);
    TAC_EXTEND(self->numbers, variable->count);
    for (size_t k = 0; k < variable->count; k++)
        self->numbers.items[k] = (double)tac_number_at(variable->type, input->value.data, k);
    tac_coupling_error_add(&input->error, self->time, self->numbers.items, variable->count);
}

static tactus_status catch_up(tac_fmu_group *self, tactus_fmu *fmu)
{
    bool had_ended = fmu->ended;
    TAC_TRY(tac_events_catch_up(fmu));
    if (fmu->ended == had_ended)
        return TACTUS_OK;
    return tac_group_served(self,
                            tactus_end_run_at(self->federate, tac_group_time(self, self->time)));
}

/* The members that are due take all inputs of this time, record their rows and plan a step. */
static tactus_status pass_point(tac_fmu_group *self)
{
    for (size_t i = 0; i < self->links.count; i++)
        if (self->links.items[i]->source->member->is_due)
            TAC_TRY(tac_group_carry(self, self->links.items[i]));
    TAC_EACH_MEMBER (member, self) {
        tactus_fmu *fmu = member->fmu;
        if (!member->is_due)
            continue;
        for (size_t i = 0; i < fmu->connections.count; i++) {
            tac_fmu_connection *input = &fmu->connections.items[i];
            if (!input->is_input)
                continue;
            estimate_error(self, input);
            if (!input->source || !self->coupling.shares_solver)
                tac_group_take(input);
        }
        tac_events_forget(&fmu->events);
        TAC_TRY(catch_up(self, fmu));
        if (fmu->time != fmu->row_time)
            TAC_TRY(tac_fmu_record(fmu));
        member->step_end = tac_fmu_step_end(fmu, ++member->steps);
    }
    return TACTUS_OK;
}

static bool has_ended(const tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self)
        if (member->fmu->ended)
            return true;
    return false;
}

/* The end of the next step that any member has; NaN if none has one. */
static double plan_step(tac_fmu_group *self)
{
    double end = NAN;
    TAC_EACH_MEMBER (member, self)
        end = fmin(end, member->step_end);
    TAC_EACH_MEMBER (member, self)
        member->is_due = member->step_end == end;
    return has_ended(self) ? NAN : end;
}

/* If a member has ended the run within the step, only it has a row of that time. */
static double find_time_reached(tac_fmu_group *self, double end)
{
    double reached = end;
    TAC_EACH_MEMBER (member, self)
        if (member->fmu->ended)
            reached = fmin(reached, member->fmu->time);
    TAC_EACH_MEMBER (member, self) {
        member->fmu->ended &= member->fmu->time == reached;
        member->is_due = member->fmu->ended || (member->is_due && reached == end);
    }
    return reached;
}

static tactus_status gather_due(tac_fmu_group *self, tac_fmu_connection *output)
{
    if (!output->member->is_due)
        return TACTUS_OK;
    TAC_TRY(tac_fmu_read(output->fmu, output->variable));
    return tac_group_gather(self, output, false);
}

static tactus_status gather_last(tac_fmu_group *self, tac_fmu_connection *output)
{
    if (output->has_travelled)
        TAC_PUSH(self->values, (tactus_attribute_value){output->attribute, output->encoded.data,
                                                        output->encoded.size});
    return TACTUS_OK;
}

static bool is_later(const tac_fmu_group *self, double time, double than)
{
    return tac_rounded(&self->resolution, time) > tac_rounded(&self->resolution, than);
}

/* Once it has waited for the lower levels it is at the step's end, whatever becomes of the step.
 * The higher ones wait for its values of that time, and must hear if there are none. */
static tactus_status step_after_sources(tac_fmu_group *self, double end)
{
    self->stage = TAC_GROUP_BEFORE_STEP;
    TAC_TRY(tac_group_await(self, end, self->coupling.level - 1, false));
    if (self->resumes)
        return TACTUS_OK;
    self->time = end;
    tactus_status status = tac_group_served(self, TACTUS_OK);
    if (status == TACTUS_OK)
        status = self->has_lost_source ? TACTUS_END_OF_RUN : tac_group_step(self, end);
    if (status == TACTUS_OK)
        status = tac_group_publish_ticks(self);
    if (status == TACTUS_OK)
        status = tac_group_publish(
            self, gather_due, find_time_reached(self, end) < end ? TAC_SIGNALS_ENDED_TAG : NULL);
    if (status != TACTUS_OK)
        (void)tac_group_publish(self, gather_last, TAC_SIGNALS_ENDED_TAG);
    return status;
}

static tactus_status step_at_once(tac_fmu_group *self, double end)
{
    double begin = self->time;
    TAC_TRY(tac_group_step(self, end));
    self->time = find_time_reached(self, end);
    if (!is_later(self, self->time, begin))
        return TACTUS_OK;
    TAC_TRY(tac_group_publish_ticks(self));
    return tac_group_publish(self, gather_due, NULL);
}

static bool hears_only_lower_levels(const tac_fmu_group *self)
{
    for (size_t i = 0; i < self->connections.count; i++) {
        const tac_fmu_connection *input = self->connections.items[i];
        if (input->is_input && !input->source && input->timing == TACTUS_FMU_STEP_START)
            return false;
    }
    return true;
}

/* Where no other federate regulates, none can feed the members or end the run. Their own exchange
 * is then so much quicker than a grant that one serves for many steps. */
static tactus_status choose_steps_per_grant(tac_fmu_group *self, uint64_t *steps)
{
    tactus_time galt;
    *steps = 1;
    for (size_t i = 0; i < self->connections.count; i++)
        if (self->connections.items[i]->is_input && !self->connections.items[i]->source)
            return TACTUS_OK;
    if (self->members.count == 1)
        return TACTUS_OK;
    TAC_TRY(tactus_query_galt(self->federate, &galt));
    *steps = galt.type ? 1 : STEPS_PER_LONE_GRANT;
    return TACTUS_OK;
}

/* Returns with `resumes` set if a restore has come meanwhile. */
static tactus_status await_own_time(tac_fmu_group *self, tac_group_stage stage)
{
    bool is_pending = self->resumes;
    self->resumes = false;
    self->stage = stage;
    return is_pending ? tactus_wait_for_grant(self->federate, TACTUS_FOREVER, NULL)
                      : tactus_advance_to(self->federate, tac_group_time(self, self->time),
                                          TACTUS_FOREVER);
}

/* Takes the inputs of the group's time, and plans the next step. A row is recorded only once its
 * time is granted, since another may end the run before it. */
static tactus_status reach_point(tac_fmu_group *self, bool has_all_inputs)
{
    if (has_ended(self) && !self->resumes)
        TAC_TRY(tac_group_served(
            self, tactus_end_run_at(self->federate, tac_group_time(self, self->time))));
    if (!has_all_inputs)
        TAC_TRY(await_own_time(self, TAC_GROUP_AT_POINT));
    TAC_TRY(tac_group_served(self, TACTUS_OK));
    if (self->resumes)
        return TACTUS_OK;
    TAC_TRY(pass_point(self));
    self->step_end = plan_step(self);
    self->steps++;
    return TACTUS_OK;
}

/* After a restore it goes straight to the wait in which the group was saved. */
static tactus_status run_steps(tac_fmu_group *self)
{
    bool may_skip_grant = hears_only_lower_levels(self), has_all_inputs = false;
    uint64_t steps_per_grant;
    TAC_TRY(choose_steps_per_grant(self, &steps_per_grant));
    for (;;) {
        TAC_TRY(tac_group_served(self, TACTUS_OK));
        if (!self->resumes || self->stage == TAC_GROUP_AT_POINT) {
            TAC_TRY(reach_point(self, has_all_inputs && !self->resumes));
            if (self->resumes)
                continue;
        }
        double end = self->step_end;
        if (isnan(end)) {
            if (self->resumes || (has_all_inputs && steps_per_grant > 1))
                TAC_TRY(await_own_time(self, TAC_GROUP_AT_LAST_POINT));
            if (!self->resumes)
                return TACTUS_OK;
            continue;
        }
        bool waits = self->coupling.level && is_later(self, end, self->time);
        TAC_TRY(waits ? step_after_sources(self, end) : step_at_once(self, end));
        has_all_inputs = (waits && may_skip_grant) || self->steps % steps_per_grant != 0;
    }
}

static tactus_status run(tac_fmu_group *self, tactus_setup *setup)
{
    TAC_TRY(tac_group_link(self));
    TAC_TRY(tac_group_served(self, tac_group_join(self, setup)));
    TAC_TRY(take_times(self));
    TAC_TRY(tac_group_start_up(self));
    tactus_status status = run_steps(self);
    if (status != TACTUS_END_OF_RUN)
        return status;
    TAC_EACH_MEMBER (member, self)
        member->fmu->ended = false; /* another has ended it earlier */
    return TACTUS_OK;
}

static void report_on(const tac_fmu_group *self, const tac_fmu_connection *input)
{
    const tac_coupling_error *error = &input->error;
    if (!input->has_travelled)
        tac_fmu_warn(input->fmu, "\"%s\" kept its start value: no update of %s.%s came%s%s",
                     input->variable->public.name, input->class_name, input->attribute_name,
                     input->object_name ? " from " : "",
                     input->object_name ? input->object_name : "");
    if (error->points > 1)
        self->coupling.on_estimate(input->fmu,
                                   &(tactus_fmu_estimate){input->variable->public.name,
                                                          error->largest, error->time, error->range,
                                                          tac_coupling_error_grows(error)},
                                   input->fmu->plan.options.context);
}

/* The others must not go on with the last outputs of an FMU that has failed. Its objects stay,
 * since their removal would reach the others at a moment that differs from run to run. */
static void leave(tac_fmu_group *self, bool has_failed)
{
    tactus_time now;
    for (size_t i = 0; !has_failed && i < self->connections.count; i++)
        if (self->connections.items[i]->is_input)
            report_on(self, self->connections.items[i]);
    if (has_failed && self->members.items[0].fmu->phase == TAC_FMU_RUNNING &&
        tactus_query_logical_time(self->federate, &now) == TACTUS_OK)
        (void)tactus_end_run_at(self->federate, now);
    (void)tactus_resign_federation_execution(self->federate,
                                             TACTUS_RESIGN_UNCONDITIONALLY_DIVEST_ATTRIBUTES);
    tactus_federate_free(self->federate);
}

/* Finishes every member, and leaves the first failure of any on the first. */
static tactus_status finish(tac_fmu_group *self)
{
    tactus_fmu *first = self->members.items[0].fmu;
    TAC_EACH_MEMBER (member, self) {
        tactus_fmu *fmu = member->fmu;
        tac_fmu_drop_snapshot(fmu, &member->snapshot);
        fmu->busy = false;
        fmu->phase = TAC_FMU_RUNNING; /* so that a failure to join finishes it too */
        if (tactus_fmu_finish(fmu) != TACTUS_OK && !self->failure)
            self->failure = TAC_FAIL(&self->reason, fmu->failure, "%.200s%s%s",
                                     self->members.count > 1 ? member->name : "",
                                     self->members.count > 1 ? ": " : "", fmu->error.message);
    }
    if (self->failure) {
        first->failure = self->failure;
        first->error = first->failure_reason = self->reason;
    }
    return self->failure;
}

static void release(tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self)
        free(member->name);
    TAC_RELEASE(self->members);
    TAC_RELEASE(self->connections);
    TAC_RELEASE(self->links);
    TAC_RELEASE(self->objects);
    TAC_RELEASE(self->values);
    TAC_RELEASE(self->unknowns);
    TAC_RELEASE(self->guess);
    TAC_RELEASE(self->result);
    TAC_RELEASE(self->scales);
    TAC_RELEASE(self->numbers);
    tac_map_release(&self->inputs, NULL);
    tac_buffer_release(&self->scratch);
    tac_fixed_point_release(&self->solver);
}

/* The default step comes from the FMU's own experiment, whenever the federation starts. */
static tactus_status make_plan(const tac_fmu_group *self, const tactus_fmu_member *given)
{
    tactus_fmu *fmu = given->fmu;
    tactus_fmu_options known;
    TAC_TRY(tac_fmu_expect(fmu, TAC_FMU_LOADED));
    TAC_TRY(
        tac_copy_options(&known, sizeof known, given->options, "tactus_fmu_options", &fmu->error));
    double usual_stop = self->time + fmax(fmu->description.public.stop_time, 0);
    bool asks_in_vain = (known.start_time && *known.start_time != self->time) || known.stop_time ||
                        known.event_rows;
    known.size = sizeof known;
    known.start_time = &self->time;
    known.stop_time = &usual_stop;
    known.event_rows = false;
    if (self->coupling.shares_solver && !known.kind)
        known.kind = TACTUS_FMU_MODEL_EXCHANGE;
    TAC_TRY(tac_fmu_make_plan(fmu, &known));
    if (self->coupling.shares_solver && tac_fmu_steps_itself(fmu))
        return TAC_FMU_REFUSE(fmu, "only Model Exchange FMUs can share a solver");
    if (asks_in_vain)
        tac_fmu_warn(fmu,
                     "a federate runs from the federation's start to its end time, with no rows "
                     "at events: start_time, stop_time and event_rows have no effect");
    return TACTUS_OK;
}

static tactus_status add_member(tac_fmu_group *self, const tactus_fmu_member *given, size_t count,
                                tac_error *error)
{
    if (!given->fmu || (count > 1 && !given->name))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "each member needs an FMU and a name");
    TAC_EACH_MEMBER (other, self)
        if (other->fmu == given->fmu ||
            tac_bytes_equal(tac_text_bytes(other->name), tac_text_bytes(given->name)))
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the member \"%.200s\" is there twice",
                            given->name);
    tactus_status status = make_plan(self, given);
    *error = given->fmu->error;
    TAC_TRY(status);
    TAC_PUSH(self->members,
             (tac_group_member){given->fmu, given->name ? tac_copy_text(given->name) : NULL,
                                .is_due = true});
    return TACTUS_OK;
}

static tactus_status prepare(tac_fmu_group *self, const tactus_fmu_member *members, size_t count,
                             const tactus_fmu_coupling *given, tac_error *error)
{
    tactus_fmu_coupling *coupling = &self->coupling;
    TAC_TRY(tac_copy_options(coupling, sizeof *coupling, given, "tactus_fmu_coupling", error));
    if (!(coupling->start_time >= 0 && isfinite(coupling->start_time)) ||
        !(coupling->tolerance >= 0 && isfinite(coupling->tolerance)))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                        "a start time or a tolerance must be finite, and not negative");
    if (!coupling->save != !coupling->restore)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "`save` and `restore` need each other");
    self->time = coupling->start_time;
    coupling->tolerance = coupling->tolerance ? coupling->tolerance : usual_tolerance;
    if (!coupling->most_iterations)
        coupling->most_iterations = USUAL_ITERATIONS;
    for (size_t i = 0; i < count; i++)
        TAC_TRY(add_member(self, &members[i], count, error));
    return TACTUS_OK;
}

tactus_status tactus_fmu_run_coupled(const tactus_fmu_member *members, size_t count,
                                     const tactus_fmu_coupling *coupling, const tactus_setup *setup)
{
    if (!members || !count)
        return TACTUS_INVALID_ARGUMENT;
    TAC_TRY(tac_fmu_expect(members->fmu, TAC_FMU_LOADED));
    tac_error *error = &members->fmu->error;
    tactus_setup joining;
    TAC_TRY(tac_copy_options(&joining, sizeof joining, setup, "tactus_setup", error));
    tac_fmu_group self = {0};
    tactus_status status = prepare(&self, members, count, coupling, error);
    if (status == TACTUS_OK) {
        self.federate = tactus_federate_new();
        TAC_EACH_MEMBER (member, &self)
            member->fmu->busy = true;
        leave(&self, tac_group_served(&self, run(&self, &joining)) != TACTUS_OK);
        status = finish(&self);
    }
    release(&self);
    return status;
}

tactus_status tactus_fmu_run_federate(tactus_fmu *fmu, const tactus_fmu_options *options,
                                      const tactus_setup *setup, uint32_t initial_rounds)
{
    tactus_fmu_coupling coupling = {.size = sizeof coupling, .initial_rounds = initial_rounds};
    return tactus_fmu_run_coupled(&(tactus_fmu_member){fmu, NULL, options}, 1, &coupling, setup);
}
