/* While the FMUs initialize, values go round. Each round is one step of the first instant, so all
 * federates take it together. */
#include "fmi/federate/group.h"
#include "fmi/run/dependencies.h"

/* An output that has changed this often at the start-up is in a loop, which has converged once it
 * moves by less than the first tolerance. The second is for FMUs whose own solvers are less exact.
 */
enum { EXACT_REVISIONS = 8, STRICT_ROUNDS = TACTUS_FMU_AMPLE_ROUNDS / 2 };
static const double strict_tolerance = 1e-13, lenient_tolerance = 1e-8;

static tactus_status fail_to_converge(tac_fmu_group *self, const tac_fmu_connection *connection,
                                      const char *symptom)
{
    tac_error cause;
    tac_error_set(
        &cause,
        "it %s after %u rounds of the start-up: the FMUs form an algebraic loop that does "
        "not converge; put a state in it, or choose 'coupling: iterative'",
        symptom, self->round);
    return tac_group_blame(connection, TACTUS_ALGEBRAIC_LOOP, cause.message);
}

static tac_trend trend_of(const tac_fmu_group *self, const tac_fmu_connection *output)
{
    double tolerance = self->round < STRICT_ROUNDS
                           ? strict_tolerance
                           : fmax(lenient_tolerance, output->fmu->plan.options.tolerance);
    tac_trend trend =
        tac_fmu_connection_trend(output, tac_buffer_bytes(&output->fmu->value), tolerance);
    return trend == TAC_SETTLED && output->revisions < EXACT_REVISIONS ? TAC_MOVING : trend;
}

static tactus_status gather_early(tac_fmu_group *self, tac_fmu_connection *output)
{
    tactus_fmu *fmu = output->fmu;
    if (self->round < output->first_round ||
        !tac_is_known_early(&fmu->description, output->variable))
        return TACTUS_OK;
    TAC_TRY(tac_fmu_read(fmu, output->variable));
    tac_trend trend = trend_of(self, output);
    if (trend == TAC_SETTLED)
        return TACTUS_OK;
    if (trend == TAC_OVERFLOWN && self->coupling.initial_rounds >= TACTUS_FMU_AMPLE_ROUNDS)
        return fail_to_converge(self, output, "is no longer finite");
    size_t before = self->values.count;
    TAC_TRY(tac_group_gather(self, output, true));
    if (self->values.count > before)
        tac_fmu_connection_note_sent(output, tac_buffer_bytes(&fmu->value));
    return TACTUS_OK;
}

static tactus_status gather_changed(tac_fmu_group *self, tac_fmu_connection *output)
{
    TAC_TRY(tac_fmu_read(output->fmu, output->variable));
    return tac_group_gather(self, output, true);
}

/* Sends what has changed, and ends the round `last`, or an earlier one in which values come. */
static tactus_status exchange_values(tac_fmu_group *self, uint32_t last)
{
    uint32_t step = 0;
    TAC_TRY(tac_group_settle(self));
    TAC_TRY(tac_group_publish(self, gather_early, NULL));
    TAC_TRY(tac_group_served(self, tac_group_await(self, self->time, last, true)));
    TAC_TRY(tac_group_served(self, tactus_query_step(self->federate, &step)));
    self->round = step + 1;
    for (size_t i = 0; i < self->connections.count; i++)
        if (!self->connections.items[i]->source)
            tac_group_take(self->connections.items[i]);
    return TACTUS_OK;
}

/* The next round in which there is something to do, even if no value comes. */
static uint32_t next_busy_round(const tac_fmu_group *self)
{
    uint32_t next = self->coupling.initial_rounds;
    for (size_t i = 0; i < self->connections.count; i++) {
        const tac_fmu_connection *output = self->connections.items[i];
        if (!output->is_input && output->first_round > self->round && output->first_round < next)
            next = output->first_round;
    }
    return next;
}

/* One round more shows whether the others were enough. What it brings waits for the first step. */
static tactus_status test_convergence(tac_fmu_group *self)
{
    uint32_t rounds = self->coupling.initial_rounds;
    self->restless = NULL;
    TAC_TRY(exchange_values(self, rounds));
    self->round = rounds;
    if (self->restless && rounds >= TACTUS_FMU_AMPLE_ROUNDS)
        return fail_to_converge(self, self->restless, "still changes");
    if (self->restless)
        tac_fmu_warn(self->restless->fmu,
                     "\"%.200s\" still changes after %u round(s) of the start-up: the chain of "
                     "connections is longer, or is an algebraic loop",
                     self->restless->variable->public.name, rounds);
    return TACTUS_OK;
}

static tactus_status start_shared_solver(tac_fmu_group *self)
{
    tac_fmu_list fmus = {0};
    TAC_EACH_MEMBER (member, self) {
        member->fmu->exchange.name = member->name;
        TAC_PUSH(fmus, member->fmu);
    }
    return tac_joint_start(fmus);
}

tactus_status tac_group_end_initialization(tac_fmu_group *self)
{
    if (self->is_initialized)
        return TACTUS_OK;
    self->is_initialized = true;
    if (self->coupling.shares_solver)
        return start_shared_solver(self);
    TAC_EACH_MEMBER (member, self)
        TAC_TRY(tac_fmu_end_initialization(member->fmu));
    return TACTUS_OK;
}

tactus_status tac_group_start_up(tac_fmu_group *self)
{
    TAC_EACH_MEMBER (member, self)
        TAC_TRY(tac_fmu_begin(member->fmu, member->name));
    TAC_TRY(tac_group_served(self, tactus_wait_until_ready(self->federate, TACTUS_FOREVER)));
    self->has_begun = true;
    if (self->resumes)
        return TACTUS_OK;
    while (self->round < self->coupling.initial_rounds) {
        TAC_TRY(exchange_values(self, next_busy_round(self) - 1));
        TAC_EACH_MEMBER (member, self)
            TAC_TRY(tac_fmu_adopt(member->fmu, tac_fmu_flush(member->fmu)));
    }
    TAC_TRY(self->coupling.initial_rounds ? test_convergence(self) : tac_group_settle(self));
    TAC_TRY(tac_group_end_initialization(self));
    TAC_TRY(tac_group_publish_ticks(self));
    return tac_group_publish(self, gather_changed, NULL);
}
