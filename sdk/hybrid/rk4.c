/* The classical fourth-order Runge-Kutta method. Steps end on the multiples of the step size, also
 * after an event. A time inside a step is reached by a shorter step from the same start. */
#include "base/grid.h"
#include "hybrid/lanes.h"
#include "hybrid/solver.h"

typedef struct rk4 {
    tac_solver solver;
    tac_system *system;
    tac_grid grid;
    double begin, end; /* of the last step */
    double loaded;     /* the time of the system's states */
    double *at_begin, *at_end, *sum;
    bool end_is_kept; /* `at_end` is filled only if another time is loaded */
} rk4;

static void evaluate(rk4 *self, double time, bool outputs_are_known)
{
    if (!outputs_are_known)
        tac_system_outputs(self->system, time);
    tac_system_derivatives(self->system, time);
    if (self->solver.blaming)
        tac_system_blame(self->system, true, false, &self->solver.culprit);
}

/* The system holds the states and outputs at `begin`, and is left with those at `time`. */
static void integrate(rk4 *self, double time)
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
#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++)
        x[i] = start[i] + sixth * (sum[i] + rate[i]);
    tac_system_outputs(self->system, time);
    self->loaded = time;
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
        integrate(self, time);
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
    self->begin = self->end;
    *end = self->end = next < limit ? next : limit;
    self->end_is_kept = false;
    integrate(self, self->end);
    return true;
}

static void restart(tac_solver *solver, double time, double first_step)
{
    (void)first_step;
    rk4 *self = (rk4 *)solver;
    self->begin = self->end = self->loaded = time;
    self->end_is_kept = false;
    memcpy(self->at_begin, self->system->values, self->system->padded_count * sizeof(double));
}

static void release(tac_solver *solver)
{
    free(((rk4 *)solver)->at_begin);
    free(solver);
}

tac_solver *tac_rk4_new(tac_system *system, double step_size)
{
    rk4 *self = TAC_NEW(rk4);
    double *arrays = tac_allocate(3 * system->padded_count + 1, sizeof(double));
    *self = (rk4){.solver = {restart, step, load, release, .one_step = true},
                  .system = system,
                  .grid = tac_grid_of(step_size),
                  .at_begin = arrays,
                  .at_end = arrays + system->padded_count,
                  .sum = arrays + 2 * system->padded_count};
    return &self->solver;
}
