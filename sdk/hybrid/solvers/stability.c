#include "hybrid/solvers/stability.h"

#include <complex.h>

/* The work arrays. A state's gap is how far its end lies from its last stage: of third order in a
 * sound step, and several times the error in an unstable one. */
enum { STAGE_2, STAGE_3, STAGE_4, END, GAP, POINT, SCALE, RATES, OLDEST, OLD, NEW, ARRAY_COUNT };

enum { QUICK_ITERATIONS = 3, FILTERING_STEPS = 16, MOST_FILTERS = 2 };
enum { FREE_EVALUATIONS = 4000, EVALUATIONS_FOR_ONE_SPENT = 16 };

/* Shares of a state's peak. Below the first, a gap matters only if it fires a guard. */
static const double material_share = 1e-3, gross_share = 0.05, rounding_share = 1e-13;
static const double least_gap = 1e-30;
static const double nudge_share = 1e-7, fit_share = 0.01, sure_growth = 100;
/* In the left half-plane, RK4 is stable up to at least this size of step times eigenvalue. */
static const double stable_radius = 2.6;

static double *array(const tac_stability *self, int which)
{
    return self->work + (size_t)which * self->system->state_count;
}

void tac_stability_start(tac_stability *self, tac_system *system)
{
    *self = (tac_stability){
        .system = system,
        .limits = tac_allocate(system->padded_count + 1, sizeof(double)),
        .peaks = tac_allocate(system->state_count + 1, sizeof(double)),
        .work = tac_allocate(ARRAY_COUNT * system->state_count + 1, sizeof(double))};
}

void tac_stability_release(tac_stability *self)
{
    free(self->limits);
    free(self->peaks);
    free(self->work);
}

void tac_stability_renew(tac_stability *self, const double *states)
{
    for (size_t i = 0; i < self->system->state_count; i++) {
        double size = fabs(states[i]);
        self->peaks[i] = size > self->peaks[i] ? size : self->peaks[i];
        self->limits[i] = material_share * self->peaks[i] + least_gap;
    }
}

/* The rates last until the next call. */
static const double *rates_at(tac_system *system, const double *states, double time)
{
    memmove(system->values, states, system->state_count * sizeof *states);
    tac_system_outputs(system, time);
    tac_system_derivatives(system, time);
    return system->rates;
}

/* Takes the step again, and keeps its stages. */
static void retrace(const tac_stability *self, const tac_trial_step *step)
{
    static const double reach[] = {0, 0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    size_t count = self->system->state_count;
    double length = step->end - step->begin, *end = array(self, END);
    memcpy(end, step->states, count * sizeof *end);
    for (int stage = 0; stage < 4; stage++) {
        const double *rates = rates_at(self->system, stage ? array(self, stage - 1) : step->states,
                                       step->begin + reach[stage] * length);
        for (size_t i = 0; i < count; i++) {
            end[i] += weight[stage] * length / 6 * rates[i];
            if (stage < 3)
                array(self, stage)[i] = step->states[i] + reach[stage + 1] * length * rates[i];
        }
    }
    for (size_t i = 0; i < count; i++)
        array(self, GAP)[i] = end[i] - array(self, STAGE_4)[i];
}

/* Vectors are held in units of each state's scale, so that small states count as much as large. */
static double dot(const tac_stability *self, int a, int b)
{
    double sum = 0;
    for (size_t i = 0; i < self->system->state_count; i++)
        sum += array(self, a)[i] * array(self, b)[i];
    return sum;
}

/* The model near one point, and a step's length. */
typedef struct linearization {
    const tac_stability *self;
    double time, length;
} linearization;

/* Multiplies a vector by the Jacobian and the length, by a difference of f. */
static void multiply(const linearization *at, int from, int to)
{
    const tac_stability *self = at->self;
    tac_system *system = self->system;
    const double *scale = array(self, SCALE);
    double nudge = nudge_share / sqrt(dot(self, from, from));
    if (!isnormal(nudge)) {
        memset(array(self, to), 0, system->state_count * sizeof(double));
        return;
    }
    for (size_t i = 0; i < system->state_count; i++)
        system->values[i] = array(self, POINT)[i] + nudge * array(self, from)[i] * scale[i];
    const double *rates = rates_at(system, system->values, at->time);
    for (size_t i = 0; i < system->state_count; i++)
        array(self, to)[i] =
            scale[i] > 0 ? (rates[i] - array(self, RATES)[i]) / scale[i] * at->length / nudge : 0;
}

static void take_gap(const tac_stability *self, int to)
{
    for (size_t i = 0; i < self->system->state_count; i++) {
        double scale = array(self, SCALE)[i];
        array(self, to)[i] = scale > 0 ? array(self, GAP)[i] / scale : 0;
    }
}

/* Makes OLD and NEW the next two powers after OLDEST. */
static void take_powers(const linearization *at)
{
    multiply(at, OLDEST, OLD);
    multiply(at, OLD, NEW);
}

static void start_from_new(const tac_stability *self)
{
    double size = sqrt(dot(self, NEW, NEW));
    for (size_t i = 0; i < self->system->state_count; i++)
        array(self, OLDEST)[i] = isnormal(size) ? array(self, NEW)[i] / size : 0;
}

/* Power iteration, which soon clears a model whose eigenvalues times the length are below 2. */
static bool is_stiff(const linearization *at)
{
    take_gap(at->self, NEW);
    for (int round = 0; round < QUICK_ITERATIONS; round++) {
        start_from_new(at->self);
        take_powers(at);
    }
    return dot(at->self, NEW, NEW) > 16;
}

static double own_size(const tac_stability *self, int vector)
{
    double largest = 0;
    for (size_t i = 0; i < self->system->state_count; i++)
        largest = fmax(largest, fabs(array(self, vector)[i]) * array(self, SCALE)[i]);
    return largest;
}

/* Takes NEW through steps of the linear model into OLDEST. They leave the modes that they amplify
 * most. Gives the growth, in the states' scales or their own units, whichever is less. */
static double filter(const linearization *at)
{
    const tac_stability *self = at->self;
    double scaled = 1, own = 1;
    for (int step = 0; step < FILTERING_STEPS; step++) {
        start_from_new(self);
        for (int order = 4; order > 0; order--) {
            multiply(at, order == 4 ? OLDEST : NEW, OLD);
            for (size_t i = 0; i < self->system->state_count; i++)
                array(self, NEW)[i] = array(self, OLDEST)[i] + array(self, OLD)[i] / order;
        }
        scaled *= sqrt(dot(self, NEW, NEW));
        own *= own_size(self, NEW) / own_size(self, OLDEST);
    }
    start_from_new(self);
    return fmin(scaled, own);
}

/* How far NEW is from p OLD + q OLDEST, as a share. A wave that runs into ever smaller states can
 * seem to fit in units of their scales, so the states' own units count too. */
static double misfit(const tac_stability *self, double p, double q)
{
    double miss[2] = {0}, size[2] = {0};
    for (size_t i = 0; i < self->system->state_count; i++) {
        double new = array(self, NEW)[i], old = array(self, OLD)[i];
        double residual = fabs(new - p *old - q *array(self, OLDEST)[i]);
        for (int own = 0; own < 2; own++) {
            double unit = own ? array(self, SCALE)[i] : 1;
            miss[own] = fmax(miss[own], unit * residual);
            size[own] = fmax(size[own], unit * (fabs(new) + fabs(old)));
        }
    }
    return fmax(miss[0] / size[0], miss[1] / size[1]);
}

/* The eigenvalue, real or one of a pair, that the three vectors follow best. Gives its misfit. */
static double fit(const tac_stability *self, double complex *z)
{
    double aa = dot(self, OLDEST, OLDEST), ab = dot(self, OLDEST, OLD), bb = dot(self, OLD, OLD);
    double ac = dot(self, OLDEST, NEW), bc = dot(self, OLD, NEW), ratio = bc / bb;
    double real_misfit = fmax(misfit(self, ratio, 0), misfit(self, 0, ratio * ratio));
    double determinant = aa * bb - ab * ab;
    *z = ratio;
    if (!(determinant > 1e-10 * aa * bb))
        return real_misfit;
    double p = (aa * bc - ab * ac) / determinant, q = (bb * ac - ab * bc) / determinant;
    if (p * p + 4 * q >= 0)
        return real_misfit;
    *z = (p + I * sqrt(-p * p - 4 * q)) / 2;
    return misfit(self, p, q);
}

/* Growth that the model itself has is not the method's fault. */
static bool is_amplified(double complex z, double doubt)
{
    double factor = cabs(1 + z * (1 + z / 2 * (1 + z / 3 * (1 + z / 4))));
    return cabs(z) > stable_radius && factor > fmax(1, exp(creal(z))) * (1 + 1e-5 + 30 * doubt);
}

/* Modes that are amplified alike fit no one eigenvalue. Rounding can feign those in a long chain of
 * states, so they count only once the run's own gaps have grown. */
static bool has_grown(tac_stability *self)
{
    double largest = 0;
    for (size_t i = 0; i < self->system->state_count; i++)
        largest = fmax(largest, fabs(array(self, GAP)[i]));
    if (self->suspect_gap == 0 || largest < self->suspect_gap)
        self->suspect_gap = largest;
    return largest > sure_growth * self->suspect_gap;
}

/* Goes on from NEW, and gives the size of an amplified eigenvalue times the length, or zero. Two
 * fits in a row must agree on it. */
static double find_amplified(tac_stability *self, const linearization *at)
{
    double complex z = 0;
    double speed = 0;
    for (int pass = 0; pass < MOST_FILTERS; pass++) {
        double growth = filter(at);
        take_powers(at);
        double complex before = z;
        double doubt = fit(self, &z);
        speed = sqrt(sqrt(dot(self, NEW, NEW)));
        if (doubt <= fit_share && is_amplified(z, doubt + cabs(z - before)))
            return cabs(z);
        if (!(doubt <= fit_share ? is_amplified(z, 0) : growth > 1 && speed > 2))
            return 0;
        memcpy(array(self, NEW), array(self, OLDEST), self->system->state_count * sizeof(double));
    }
    return has_grown(self) ? speed : 0;
}

/* Looks at the model a share of the way to one of the step's points. It stays off both ends, where
 * a state may rest on a bound. States that the step has not moved take no part: a mode that nothing
 * excites does no harm. Gives the size of an eigenvalue that is amplified, or zero. */
static double probe(tac_stability *self, const tac_trial_step *step, int target, double share,
                    double length)
{
    size_t count = self->system->state_count;
    double time = step->begin + share * (step->end - step->begin) / (target < STAGE_4 ? 2 : 1);
    double *point = array(self, POINT), *scale = array(self, SCALE);
    for (size_t i = 0; i < count; i++) {
        double move = array(self, target)[i] - step->states[i], gap = array(self, GAP)[i];
        point[i] = step->states[i] + share * move;
        scale[i] = move != 0 || gap != 0 ? fabs(point[i]) + fabs(move) + fabs(gap) : 0;
        scale[i] = scale[i] > least_gap ? scale[i] : 0;
    }
    memcpy(array(self, RATES), rates_at(self->system, point, time), count * sizeof(double));
    linearization at = {self, time, length};
    return is_stiff(&at) ? find_amplified(self, &at) / length : 0;
}

/* The largest gap as a share of its state's peak. It raises the limits above the gaps, so that only
 * an error that grows asks for another look. */
static double weigh_gaps(const tac_stability *self, const tac_trial_step *step, size_t *worst)
{
    double largest = 0;
    for (size_t i = 0; i < self->system->state_count; i++) {
        double gap = fabs(array(self, GAP)[i]);
        double size = fmax(self->peaks[i], fmax(fabs(step->states[i]), fabs(array(self, END)[i])));
        double share = gap > least_gap ? gap / fmax(size, gap) : 0;
        self->limits[i] = fmax(self->limits[i], fmax(2 * gap, material_share * size));
        *worst = share > largest ? i : *worst;
        largest = fmax(largest, share);
    }
    return largest;
}

static double examine(tac_stability *self, const tac_trial_step *step, size_t *state)
{
    retrace(self, step);
    if (!tac_all_finite(array(self, GAP), self->system->state_count))
        return 0;
    double share = weigh_gaps(self, step, state), length = step->end - step->begin;
    if (share <= (step->ends_in_event ? rounding_share : material_share))
        return 0;
    /* The error that fires a guard may have grown in the steps before. */
    double longest = step->ends_in_event ? fmax(length, step->length_before) : length;
    /* A square root near zero is stiff at one point only, and RK4 gets past that. */
    double early = probe(self, step, END, 0.25, longest);
    if (early > 0 && fabs(probe(self, step, END, 0.75, longest) - early) <= early / 5)
        return early;
    /* A step that is far off may have met the stiffness at one of its stages alone. */
    double rate = 0;
    for (int stage = STAGE_2; stage <= STAGE_4 && share > gross_share && rate == 0; stage++)
        rate = probe(self, step, stage, 0.99, length);
    return rate;
}

/* A state that has doubled the record is worth a look at any price, since that cannot go on long.
 */
static bool can_afford(tac_stability *self, const tac_trial_step *step)
{
    double largest = 0;
    for (size_t i = 0; i < self->system->state_count; i++)
        largest = fabs(step->states[i]) > largest ? fabs(step->states[i]) : largest;
    bool is_record = largest > 2 * self->record;
    self->record = is_record ? largest : self->record;
    return is_record ||
           self->spent <= FREE_EVALUATIONS + self->system->evaluations / EVALUATIONS_FOR_ONE_SPENT;
}

double tac_stability_judge(tac_stability *self, const tac_trial_step *step, size_t *state)
{
    uint64_t before = self->system->evaluations;
    if (!step->ends_in_event && !can_afford(self, step))
        return 0;
    double rate = examine(self, step, state);
    self->spent += step->ends_in_event ? 0 : self->system->evaluations - before;
    for (size_t i = 0, count = rate > 0 ? self->system->state_count : 0; i < count; i++)
        if (fabs(array(self, NEW)[i]) > fabs(array(self, NEW)[*state]))
            *state = i;
    return rate;
}
