/* The links within a group. A trial starts from a guess in each unknown link's `value`, and leaves
 * there what the link's source then gives. */
#include "fmi/federate/group.h"
#include "fmi/run/dependencies.h"

#include <float.h>

typedef tactus_status trial(tac_fmu_group *self, double time, bool is_first);

static const tactus_fmu_variable *type_of(const tac_fmu_connection *link)
{
    return &link->variable->public;
}

/* Only reals are improved. Any other value is tried again as it came, until it stays. */
static size_t real_count(const tac_fmu_connection *link)
{
    return tac_is_real(type_of(link)->type) ? type_of(link)->count : 0;
}

static void read_unknowns(const tac_fmu_group *self, tac_doubles *numbers)
{
    numbers->count = 0;
    for (size_t i = 0; i < self->unknowns.count; i++) {
        const tac_fmu_connection *link = self->unknowns.items[i];
        for (size_t k = 0; k < real_count(link); k++)
            TAC_PUSH(*numbers, (double)tac_number_at(type_of(link)->type, link->value.data, k));
    }
}

static void write_unknowns(const tac_fmu_group *self, const double *numbers)
{
    for (size_t i = 0; i < self->unknowns.count; i++) {
        tac_fmu_connection *link = self->unknowns.items[i];
        if (real_count(link))
            link->value.size = 0;
        for (size_t k = 0; k < real_count(link); k++, numbers++)
            if (!tac_append_number(&link->value, type_of(link)->type, *numbers))
                tac_append_number(&link->value, type_of(link)->type, copysign(FLT_MAX, *numbers));
    }
}

/* An unknown's scale is the largest size that its link has had, this first trial included. */
static void choose_scales(tac_fmu_group *self)
{
    self->scales.count = 0;
    for (size_t i = 0, at = 0; i < self->unknowns.count; i++) {
        tac_fmu_connection *link = self->unknowns.items[i];
        TAC_EXTEND(link->peaks, real_count(link));
        for (size_t k = 0; k < real_count(link); k++, at++) {
            double size = fmax(fabs(self->guess.items[at]), fabs(self->result.items[at]));
            double *peak = &link->peaks.items[k];
            *peak = isfinite(size) ? fmax(*peak, size) : *peak;
            double nominal = link->variable->nominal > 0 ? link->variable->nominal : 1;
            TAC_PUSH(self->scales, *peak > 0 ? *peak : nominal);
        }
    }
}

static bool is_single_precision(const tac_fmu_connection *link)
{
    return type_of(link)->type == TACTUS_FMU_FLOAT32 ||
           link->source->variable->public.type == TACTUS_FMU_FLOAT32;
}

/* The first link whose result is not its guess, and by how much; null if all agree. */
static const tac_fmu_connection *find_disagreement(const tac_fmu_group *self, double *gap)
{
    for (size_t i = 0, at = 0; i < self->unknowns.count; i++) {
        const tac_fmu_connection *link = self->unknowns.items[i];
        *gap = 0;
        if (!tac_is_real(type_of(link)->type) &&
            !tac_bytes_equal(tac_buffer_bytes(&link->value), tac_buffer_bytes(&link->tried)))
            return link;
        double least = is_single_precision(link) ? 4 * FLT_EPSILON : 0;
        for (size_t k = 0; k < real_count(link); k++, at++) {
            *gap = fabs(self->result.items[at] - self->guess.items[at]);
            if (!(*gap <= fmax(self->coupling.tolerance, least) * self->scales.items[at] +
                              16 * DBL_EPSILON * fabs(self->guess.items[at])) ||
                isinf(*gap))
                return link;
        }
    }
    return NULL;
}

static tactus_status fail_to_converge(const tac_fmu_group *self, const tac_fmu_connection *link,
                                      double gap)
{
    tac_error cause, amount = {""};
    if (gap != 0)
        tac_error_set(&amount, " by %.3g", gap);
    tac_error_set(&cause,
                  "the loop does not converge: after %u iterations this value still changes%.40s. "
                  "It may have no solution; otherwise shorten the step, or raise "
                  "'coupling_tolerance' or 'coupling_iterations'",
                  self->coupling.most_iterations, amount.message);
    return tac_group_blame(link, TACTUS_ALGEBRAIC_LOOP, cause.message);
}

static tactus_status solve(tac_fmu_group *self, trial *try_values, double time)
{
    for (uint32_t trials = 1;; trials++) {
        read_unknowns(self, &self->guess);
        for (size_t i = 0; i < self->unknowns.count; i++)
            tac_copy_value(&self->unknowns.items[i]->tried, &self->unknowns.items[i]->value);
        TAC_TRY(try_values(self, time, trials == 1));
        read_unknowns(self, &self->result);
        if (trials == 1) {
            choose_scales(self);
            tac_fixed_point_begin(&self->solver, self->guess.count);
        }
        double gap;
        const tac_fmu_connection *link = find_disagreement(self, &gap);
        if (!link)
            return TACTUS_OK;
        if (trials >= self->coupling.most_iterations)
            return fail_to_converge(self, link, gap);
        if (self->guess.count)
            tac_fixed_point_improve(&self->solver, self->guess.items, self->result.items,
                                    self->scales.items);
        write_unknowns(self, self->guess.items);
    }
}

static tactus_status set_now(tac_fmu_connection *link)
{
    tac_fmu_queue(link->fmu, link->variable, tac_buffer_bytes(&link->value));
    return tac_fmu_adopt(link->fmu, tac_fmu_flush(link->fmu));
}

static tactus_status pass_on(tac_fmu_group *self)
{
    for (size_t i = 0; i < self->unknowns.count; i++) {
        TAC_TRY(tac_group_carry(self, self->unknowns.items[i]));
        TAC_TRY(set_now(self->unknowns.items[i]));
    }
    return TACTUS_OK;
}

static tactus_status try_start(tac_fmu_group *self, double time, bool is_first)
{
    (void)time, (void)is_first;
    for (size_t i = 0; i < self->unknowns.count; i++)
        TAC_TRY(set_now(self->unknowns.items[i]));
    return pass_on(self);
}

tactus_status tac_group_settle(tac_fmu_group *self)
{
    self->unknowns.count = 0;
    for (size_t i = 0; i < self->links.count; i++) {
        const tac_fmu_connection *source = self->links.items[i]->source;
        if (source->first_round <= self->round &&
            tac_is_known_early(&source->fmu->description, source->variable))
            TAC_PUSH(self->unknowns, self->links.items[i]);
    }
    if (!self->unknowns.count)
        return TACTUS_OK;
    TAC_TRY(pass_on(self));
    return solve(self, try_start, self->time);
}

/* Queues what the member is to hold over its step. */
static void hold(tac_fmu_group *self, tac_fmu_connection *input)
{
    const tactus_fmu_variable *variable = type_of(input);
    const tac_buffer *value = &input->value;
    if (input->timing == TACTUS_FMU_STEP_MEAN && tac_is_real(variable->type) &&
        input->taken.size == value->size) {
        self->scratch.size = 0;
        for (size_t k = 0; k < variable->count; k++)
            tac_append_number(&self->scratch, variable->type,
                              (tac_number_at(variable->type, input->taken.data, k) +
                               tac_number_at(variable->type, value->data, k)) /
                                  2);
        value = &self->scratch;
    }
    tac_fmu_queue(input->fmu, input->variable, tac_buffer_bytes(value));
}

static bool is_ahead(const tac_fmu_connection *input)
{
    return input->is_input && input->timing != TACTUS_FMU_STEP_START;
}

static bool is_renewed(const tac_fmu_connection *link)
{
    return is_ahead(link) && link->member->is_due && link->source->member->is_due;
}

static tactus_status step_member(tac_fmu_group *self, tac_group_member *member, double time)
{
    for (size_t i = 0; i < member->fmu->connections.count; i++) {
        tac_fmu_connection *input = &member->fmu->connections.items[i];
        if (input->source && is_renewed(input) && input->source->member < member)
            TAC_TRY(tac_group_carry(self, input));
        /* A tick within the step must not sample the value of its end. */
        if (is_ahead(input) && input->is_new && tac_events_are_sampled(input))
            tac_events_receive(input, (tac_moment){time}, true);
        else if (is_ahead(input) && input->is_new)
            hold(self, input);
    }
    tactus_status status = tac_fmu_step(member->fmu, time);
    return tac_fmu_fail(member->fmu, status, member->fmu->error.message);
}

static tactus_status try_step(tac_fmu_group *self, double time, bool is_first)
{
    TAC_EACH_MEMBER (member, self) {
        if (member->is_due && self->unknowns.count)
            TAC_TRY(is_first ? tac_fmu_save(member->fmu, &member->snapshot)
                             : tac_fmu_restore(member->fmu, &member->snapshot));
        if (member->is_due)
            TAC_TRY(step_member(self, member, time));
    }
    for (size_t i = 0; i < self->unknowns.count; i++)
        TAC_TRY(tac_group_carry(self, self->unknowns.items[i]));
    return TACTUS_OK;
}

/* The solver takes all members along, and follows the links itself. */
static tactus_status step_jointly(tac_fmu_group *self, double time)
{
    for (size_t i = 0; i < self->connections.count; i++) {
        tac_fmu_connection *input = self->connections.items[i];
        if (is_ahead(input) && input->is_new && input->member->is_due && !input->source)
            hold(self, input);
    }
    return tac_exchange_advance(self->members.items[0].fmu, time);
}

tactus_status tac_group_step(tac_fmu_group *self, double time)
{
    if (self->coupling.shares_solver)
        return step_jointly(self, time);
    self->unknowns.count = 0;
    for (size_t i = 0; i < self->links.count; i++) {
        tac_fmu_connection *link = self->links.items[i];
        if (is_renewed(link) && link->source->member >= link->member) {
            /* The last result would do, but a gain above one would amplify its error each step. */
            if (link->tried.size && tac_is_real(type_of(link)->type))
                tac_copy_value(&link->value, &link->tried);
            link->is_new = true;
            TAC_PUSH(self->unknowns, link);
        }
    }
    return self->unknowns.count ? solve(self, try_step, time) : try_step(self, time, true);
}
