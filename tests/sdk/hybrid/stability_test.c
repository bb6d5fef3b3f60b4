/* RK4 fails where it is unstable, and nowhere else. No option is taken in silence. */
#include "hybrid/support.h"

#include <complex.h>

HYBRID_SUITE(stability);

static double stiffness; /* each test has a process of its own */

static tactus_devs_model *system_of(tactus_hybrid_function *rates, size_t count,
                                    const double *initial)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .outputs = TACTUS_DEVS_PORTS(SIGNAL("out")),
                                 .state_count = count,
                                 .derivatives = rates};
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_equation(model, "calm", sine_of_time, 1e6);
    OK(tactus_hybrid_add_atomic(model, "y", &kind, NULL, initial, NULL));
    return model;
}

/* At the default step of 0.01. */
static bool is_unstable(tactus_devs_model *model, double until)
{
    trial *run = begin_trial(model, (tactus_hybrid_options){0});
    tactus_status status = try_run(run, until);
    if (status != TACTUS_OK) {
        cr_assert_eq(status, TACTUS_SOLVER_FAILED, "%s",
                     tactus_hybrid_error_message(run->simulator));
        expect_text(tactus_hybrid_error_message(run->simulator), "RK4 is unstable");
    }
    end_trial(run);
    return status != TACTUS_OK;
}

static void decay(const tactus_hybrid_point *at, double *rate)
{
    *rate = -stiffness * at->state[0];
}

static void spring(const tactus_hybrid_point *at, double *rates)
{
    rates[0] = at->state[1];
    rates[1] = -stiffness * stiffness * at->state[0];
}

/* The region of stability ends at 2.7853 on the real axis, and at the root of 8 on the other. */
Test(stability, the_verdict_changes_at_the_edge_of_the_region_at_any_scale)
{
    for (int exponent = -12; exponent <= 12; exponent += 6)
        for (int rate = 200; rate <= 360; rate += 2) {
            const double initial[] = {pow(10, exponent), 0};
            stiffness = rate;
            cr_assert_eq(is_unstable(system_of(decay, 1, initial), 1), rate > 278.53, "%d", rate);
            cr_assert_eq(is_unstable(system_of(spring, 2, initial), 1), rate > 100 * sqrt(8), "%d",
                         rate);
        }
}

enum { MODES = 3, ORDER = 2 * MODES };
static double complex eigenvalues[MODES];
static double mirror[ORDER], units[ORDER];

static void reflect(double *x)
{
    double along = 0, size = 0;
    for (size_t i = 0; i < ORDER; i++) {
        along += mirror[i] * x[i];
        size += mirror[i] * mirror[i];
    }
    for (size_t i = 0; i < ORDER; i++)
        x[i] -= 2 * along / size * mirror[i];
}

/* Three pairs of eigenvalues, mixed by a reflection, in states of very different units. */
static void mixture(const tactus_hybrid_point *at, double *rates)
{
    for (size_t i = 0; i < ORDER; i++)
        rates[i] = at->state[i] / units[i];
    reflect(rates);
    for (size_t i = 0; i < MODES; i++) {
        double complex rate = eigenvalues[i] * (rates[2 * i] + I * rates[2 * i + 1]);
        rates[2 * i] = creal(rate);
        rates[2 * i + 1] = cimag(rate);
    }
    reflect(rates);
    for (size_t i = 0; i < ORDER; i++)
        rates[i] *= units[i];
}

Test(stability, the_verdict_on_random_linear_systems_is_that_of_their_eigenvalues)
{
    for (unsigned seed = 0; seed < 1000; seed++) {
        unsigned random = seed;
        double initial[ORDER], factor = 0;
        for (size_t i = 0; i < ORDER; i++) {
            mirror[i] = rand_r(&random) % 2001 - 1000.5;
            initial[i] = units[i] = pow(10, rand_r(&random) % 13 - 6);
        }
        for (size_t i = 0; i < MODES; i++) {
            double angle = M_PI / 2 * (1 + rand_r(&random) % 101 / 100.0);
            double complex z = rand_r(&random) % 3400 / 1000.0 * cexp(I * angle);
            eigenvalues[i] = z / 0.01;
            factor = fmax(factor, cabs(1 + z + z * z / 2 + z * z * z / 6 + z * z * z * z / 24));
        }
        if (factor <= 1 || factor > 1.2)
            cr_assert_eq(is_unstable(system_of(mixture, ORDER, initial), 2), factor > 1,
                         "seed %u: %g", seed, factor);
    }
}

Test(stability, the_message_names_the_part_the_time_constant_and_the_remedy)
{
    stiffness = 500;
    expect_failure(
        system_of(decay, 1, &(double){1}), (tactus_hybrid_options){0}, TACTUS_SOLVER_FAILED,
        "model.y at time 0.01: RK4 is unstable: the model is stiff, with a time constant "
        "of 0.002, and a step of 0.01 gives wrong signals and false events; make the "
        "solver's step no longer than that constant, or choose the solver cvode");
    cr_assert(is_unstable(system_of(decay, 1, &(double){1}), 0.009));
    cr_assert_not(is_unstable(system_of(decay, 1, &(double){1}), 0.001));
}

static void follow_warmth(const tactus_hybrid_point *at, double *rate)
{
    *rate = -290 * (at->state[0] - 300);
}

static void above_warmth(const tactus_hybrid_point *at, double *guard)
{
    *guard = at->state[0] - 300.001;
}

static void cool(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    (void)self;
    event->state[0] = 300.0005;
}

/* The true state only falls. The events keep the error at a few millionths of it. */
Test(stability, a_tiny_error_that_fires_a_guard_fails_before_the_event)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .state_count = 1,
                                 .derivatives = follow_warmth,
                                 .guard_count = 1,
                                 .guards = above_warmth,
                                 .on_event = cool};
    tactus_devs_model *model = tactus_devs_model_new("model");
    OK(tactus_hybrid_add_atomic(model, "y", &kind, NULL, &(double){300.0005}, NULL));
    trial *run = begin_trial(model, (tactus_hybrid_options){0});
    cr_assert_eq(try_run(run, 10), TACTUS_SOLVER_FAILED);
    cr_assert_eq(run->count, 0);
    end_trial(run);
}

static void logistic(const tactus_hybrid_point *at, double *rate)
{
    *rate = stiffness * at->state[0] * (1 - at->state[0]);
}

static void stiff_floor(const tactus_hybrid_point *at, double *rates)
{
    rates[0] = at->state[1];
    rates[1] = -GRAVITY - 1e7 * fmin(at->state[0], 0);
}

static void stiffening(const tactus_hybrid_point *at, double *rate)
{
    *rate = -30 * at->time * (at->state[0] - cos(at->time));
}

/* The logistic equation would come to rest at a false equilibrium, and the ball be flung away. */
Test(stability, nonlinear_and_late_stiffness_is_found)
{
    stiffness = 300;
    cr_assert(is_unstable(system_of(logistic, 1, &(double){0.1}), 5));
    cr_assert(is_unstable(system_of(stiff_floor, 2, (double[]){1, 0}), 5));
    cr_assert_not(is_unstable(system_of(stiffening, 1, NULL), 9.2));
    cr_assert(is_unstable(system_of(stiffening, 1, NULL), 11));
}

static void draining(const tactus_hybrid_point *at, double *rate)
{
    *rate = -stiffness * sqrt(fmax(at->state[0], 0));
}

static void filling(const tactus_hybrid_point *at, double *rate)
{
    *rate = stiffness * (1 - sqrt(fmax(at->state[0], 0)));
}

static void levelling(const tactus_hybrid_point *at, double *rate)
{
    *rate = -stiffness * copysign(sqrt(fabs(at->state[0])), at->state[0]);
}

static void friction(const tactus_hybrid_point *at, double *rate)
{
    *rate = sin(at->time) - stiffness * ((at->state[0] > 0) - (at->state[0] < 0));
}

static void growth(const tactus_hybrid_point *at, double *rate)
{
    *rate = stiffness * at->state[0];
}

static void lorenz(const tactus_hybrid_point *at, double *rates)
{
    const double *y = at->state;
    rates[0] = stiffness * 10 * (y[1] - y[0]);
    rates[1] = stiffness * (y[0] * (28 - y[2]) - y[1]);
    rates[2] = stiffness * (y[0] * y[1] - 8 * y[2] / 3);
}

Test(stability, roots_jumps_growth_and_chaos_raise_no_alarm)
{
    tactus_hybrid_function *const sound[] = {draining, filling, levelling,
                                             friction, growth,  lorenz};
    for (size_t i = 0; i < sizeof sound / sizeof *sound; i++)
        for (int tenths = 3; tenths <= 40; tenths++) {
            stiffness = tenths / 10.0;
            const double initial[] = {sound[i] != filling, 1, 1};
            cr_assert_not(is_unstable(system_of(sound[i], sound[i] == lorenz ? 3 : 1, initial), 10),
                          "model %zu at %g", i, stiffness);
        }
    stiffness = 1e6;
    cr_assert_not(is_unstable(system_of(decay, 1, NULL), 1), "nothing excites this mode");
}

enum { CHAIN = 400 };

static void chain(const tactus_hybrid_point *at, double *rates)
{
    for (size_t i = 0; i < CHAIN; i++)
        rates[i] = stiffness * ((i ? at->state[i - 1] : 1) - at->state[i]);
}

static void rod(const tactus_hybrid_point *at, double *rates)
{
    const double *x = at->state;
    for (size_t i = 0; i < CHAIN; i++)
        rates[i] = stiffness / 4 * ((i ? x[i - 1] : 1) - 2 * x[i] + (i + 1 < CHAIN ? x[i + 1] : 0));
}

Test(stability, a_wave_into_states_at_rest_raises_no_alarm_and_costs_little)
{
    for (int rate = 1; rate <= 138; rate += 1 + rate / 2) {
        stiffness = rate;
        trial *run = begin_trial(system_of(chain, CHAIN, NULL), (tactus_hybrid_options){0});
        run_to(run, 10);
        cr_assert_lt(statistics_of(run).evaluations, 4 * statistics_of(run).steps * 1.1 + 4500);
        end_trial(run);
    }
    for (int rate = 200; rate <= 278; rate += 6) {
        stiffness = rate;
        cr_assert_not(is_unstable(system_of(rod, CHAIN, NULL), 1), "%d", rate);
    }
    stiffness = 285;
    cr_assert(is_unstable(system_of(rod, CHAIN, NULL), 5));
}

static void follow_input(const tactus_hybrid_point *at, double *rate)
{
    *rate = -1000 * (at->state[0] - at->input[0]);
}

Test(stability, a_step_counts_only_as_far_as_inputs_let_it_go)
{
    for (int apart = 1; apart <= 7; apart += 6) {
        cue cues[101] = {[100] = {-1}};
        for (int i = 0; i < 100; i++)
            cues[i] = (cue){(i * apart + 0.5) / 1000, i % 2};
        tactus_devs_model *model = tactus_devs_model_new("model");
        add_script(model, "script", cues);
        tactus_hybrid_add_hold(model, "hold", 0, NULL);
        add_equation(model, "y", follow_input, 1);
        couple_all(model, WORDS("script.out", "hold.in", "hold.out", "y.in"));
        cr_assert_eq(is_unstable(model, 0.1), apart == 7);
    }
}

static void count_warning(tactus_log_level level, const char *line, void *context)
{
    *(int *)context += level == TACTUS_LOG_WARNING && strstr(line, "the tolerance has no effect");
}

Test(stability, a_tolerance_under_rk4_gets_a_warning)
{
    for (int given = 0; given < 3; given++) {
        int warnings = 0;
        tactus_hybrid_options options = {.size = sizeof options,
                                         .relative_tolerance = given == 1 ? 1e-6 : 0,
                                         .absolute_tolerance = given == 2 ? 1e-6 : 0,
                                         .log = count_warning,
                                         .context = &warnings};
        tactus_devs_model *model = ball_model(0.5);
        tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
        OK(tactus_hybrid_start(simulator, model, &options));
        cr_assert_eq(warnings, given > 0);
        tactus_hybrid_simulator_free(simulator);
        tactus_devs_model_free(model);
    }
}
