/* The classical fourth-order Runge-Kutta method. Steps end on the multiples of the step size, also
 * after an event. A time inside a step is reached by a shorter step from the same start. */
#include "base/grid.h"
#include "hybrid/solvers/solver.h"
#include "hybrid/solvers/stability.h"
#include "hybrid/system/lanes.h"

#include <stdio.h>

enum { STEPS_PER_RENEWAL = 64 };

typedef struct rk4 {
    tac_solver solver;
    tac_system *system;
    tac_grid grid;
    double begin, end; /* of the last step */
    double loaded;     /* the time of the system's states */
    double *at_begin, *at_end, *sum;
    bool end_is_kept; /* `at_end` is filled only if another time is loaded */
    tac_stability stability;
    double length_before; /* of the step before the last; zero if an event came between */
    uint64_t steps;
    char reason[256];
} rk4;

static void evaluate(rk4 *self, double time, bool outputs_are_known)
{
    if (!outputs_are_known)
        tac_system_outputs(self->system, time);
    tac_system_derivatives(self->system, time);
    if (self->solver.blaming)
        tac_system_blame(self->system, true, false, &self->solver.culprit);
}

/* The system holds the states and outputs at `begin`, and is left with those at `time`. Gives
 * whether a state has ended beyond its limit from the last stage. */
static bool integrate(rk4 *self, double time)
{
    size_t count = self->system->padded_count / 2;
    tac_pair *x = (tac_pair *)self->system->values, *start = (tac_pair *)self->at_begin;
    tac_pair *sum = (tac_pair *)self->sum;
    const tac_pair *rate = (const tac_pair *)self->system->rates;
    double whole = time - self->begin, half = whole / 2, sixth = whole / 6;

    evaluate(self, self->begin, true);
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        tac_pair k = rate[i], from = x[i];
        start[i] = from;
        sum[i] = k;
        x[i] = from + half * k;
    }
    for (int stage = 2; stage <= 3; stage++) {
        double reach = stage == 2 ? half : whole;
        evaluate(self, self->begin + half, false);
#pragma GCC unroll 2
        for (size_t i = 0; i < count; i++) {
            tac_pair k = rate[i];
            sum[i] += k + k;
            x[i] = start[i] + reach * k;
        }
    }
    evaluate(self, time, false);
    const tac_pair *limit = (const tac_pair *)self->stability.limits;
    tac_pair_mask beyond = {0, 0};
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        tac_pair end = start[i] + sixth * (sum[i] + rate[i]);
        beyond |= (tac_pair_mask)(tac_pair_size(end - x[i]) > limit[i]);
        x[i] = end;
    }
    tac_system_outputs(self->system, time);
    self->loaded = time;
    return beyond[0] | beyond[1];
}

static void put(rk4 *self, const double *states, double time)
{
    memcpy(self->system->values, states, self->system->padded_count * sizeof *states);
    tac_system_outputs(self->system, time);
    self->loaded = time;
}

static void load(tac_solver *solver, double time)
{
    rk4 *self = (rk4 *)solver;
    if (time == self->loaded && !solver->blaming)
        return;
    if (!self->end_is_kept)
        memcpy(self->at_end, self->system->values, self->system->padded_count * sizeof(double));
    self->end_is_kept = true;
    if (time == self->end && !solver->blaming) {
        put(self, self->at_end, time);
        return;
    }
    put(self, self->at_begin, self->begin);
    if (time != self->begin)
        (void)integrate(self, time);
}

static bool step(tac_solver *solver, double limit, double *end)
{
    rk4 *self = (rk4 *)solver;
    double next = tac_grid_after(self->grid, self->end);
    if (!(next > self->end)) {
        solver->reason = "the step is too small to advance a time this large";
        return false;
    }
    load(solver, self->end);
    if (++self->steps % STEPS_PER_RENEWAL == 0)
        tac_stability_renew(&self->stability, self->system->values);
    self->length_before = self->end - self->begin;
    self->begin = self->end;
    *end = self->end = next < limit ? next : limit;
    self->end_is_kept = false;
    solver->doubted = integrate(self, self->end);
    return true;
}

static bool verify(tac_solver *solver, double time, bool ends_in_event)
{
    rk4 *self = (rk4 *)solver;
    if (time <= self->begin || !self->system->state_count)
        return true;
    load(solver, self->begin); /* which keeps the end */
    size_t state = 0;
    tac_trial_step taken = {self->at_begin, self->begin, time, self->length_before, ends_in_event};
    double rate = tac_stability_judge(&self->stability, &taken, &state);
    put(self, self->at_begin, self->begin);
    solver->doubted &= time < self->end;
    if (rate == 0)
        return true;
    (void)snprintf(
        self->reason, sizeof self->reason,
        "RK4 is unstable: the model is stiff, with a time constant of %.2g, and a step of "
        "%.3g gives wrong signals and false events; make the solver's step no longer "
        "than that constant, or choose the solver cvode",
        1 / rate, tac_grid_time(self->grid, 1));
    solver->reason = self->reason;
    solver->suspect = tac_system_state_owner(self->system, state);
    return false;
}

static void restart(tac_solver *solver, double time, double first_step)
{
    (void)first_step;
    rk4 *self = (rk4 *)solver;
    self->begin = self->end = self->loaded = time;
    self->end_is_kept = solver->doubted = false;
    tac_stability_renew(&self->stability, self->system->values);
    memcpy(self->at_begin, self->system->values, self->system->padded_count * sizeof(double));
}

static void release(tac_solver *solver)
{
    tac_stability_release(&((rk4 *)solver)->stability);
    free(((rk4 *)solver)->at_begin);
    free(solver);
}

tac_solver *tac_rk4_new(tac_system *system, double step_size)
{
    rk4 *self = TAC_NEW(rk4);
    double *arrays = tac_allocate(3 * system->padded_count + 1, sizeof(double));
    *self = (rk4){.solver = {restart, step, load, release, verify, .one_step = true},
                  .system = system,
                  .grid = tac_grid_of(step_size),
                  .at_begin = arrays,
                  .at_end = arrays + system->padded_count,
                  .sum = arrays + 2 * system->padded_count};
    tac_stability_start(&self->stability, system);
    return &self->solver;
}
