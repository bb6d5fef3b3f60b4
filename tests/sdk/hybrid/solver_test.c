/* Accuracy against closed forms, and what stops a solver. */
#include "hybrid/support.h"

HYBRID_SUITE(solver);

/* x' = v and v' = -x, with a gain between the two. */
static double oscillator_error(double step)
{
    tactus_devs_model *model = tactus_devs_model_new("spring");
    tactus_hybrid_add_integrator(model, "x", 1, NULL);
    tactus_hybrid_add_integrator(model, "v", 0, NULL);
    tactus_hybrid_add_gain(model, "force", -1, NULL);
    tactus_devs_couple(model, "v.out", "x.in");
    tactus_devs_couple(model, "x.out", "force.in");
    tactus_devs_couple(model, "force.out", "v.in");
    trial *run = begin_trial(model, (tactus_hybrid_options){.step = step});
    run_to(run, 4);
    double error = hypot(signal_of(run, "x.out") - cos(4), signal_of(run, "v.out") + sin(4));
    end_trial(run);
    return error;
}

Test(solver, rk4_keeps_fourth_order_across_coupled_components)
{
    for (int halvings = 0; halvings < 4; halvings++) {
        double step = ldexp(0.2, -halvings);
        NEAR(log2(oscillator_error(step) / oscillator_error(step / 2)), 4, 0.02);
    }
}

WITH_EACH_SOLVER(solver, each_stage_sees_its_own_time)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_wave(model, "sine", sine_of_time);
    tactus_hybrid_add_integrator(model, "area", 0, NULL);
    tactus_devs_couple(model, "sine.out", "area.in");
    trial *run = begin_trial(model, options);
    run_to(run, 2.345);
    cr_assert_eq(tactus_hybrid_time(run->simulator), 2.345);
    NEAR(signal_of(run, "area.out"), 1 - cos(2.345), 1e-9);
    end_trial(run);
}

/* Prothero and Robinson's equation, whose solution from 1 is the cosine. */
static void stiff_rate(const tactus_hybrid_point *at, double *rate)
{
    *rate = -1e6 * (at->state[0] - cos(at->time)) - sin(at->time);
}

static tactus_devs_model *lone_equation(tactus_hybrid_function *rate, double initial)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_equation(model, "calm", sine_of_time, 0);
    add_equation(model, "y", rate, initial);
    return model;
}

Test(solver, cvode_takes_a_stiff_problem_in_few_steps)
{
    tactus_hybrid_options options = cvode_or_skip();
    trial *run = begin_trial(lone_equation(stiff_rate, 1), options);
    run_to(run, 10);
    NEAR(signal_of(run, "y.out"), cos(10), 1e-8);
    /* An explicit method is stable only with over three million. */
    cr_assert_lt(statistics_of(run).steps, 3000);
    end_trial(run);
}

Test(solver, rk4_that_blows_up_on_a_stiff_problem_names_the_model)
{
    double time = expect_failure(lone_equation(stiff_rate, 1), (tactus_hybrid_options){0},
                                 TACTUS_SOLVER_FAILED, "model.y at time ");
    cr_assert(time > 0 && time < 1);
}

static void robertson(const tactus_hybrid_point *at, double *rates)
{
    const double *y = at->state;
    rates[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
    rates[2] = 3e7 * y[1] * y[1];
    rates[1] = -rates[0] - rates[2];
}

/* The values are the well-known ones at time 40. */
Test(solver, cvode_solves_robertsons_kinetics)
{
    tactus_hybrid_options options = cvode_or_skip();
    tactus_hybrid_atomic kind = {.size = sizeof kind, .state_count = 3, .derivatives = robertson};
    tactus_devs_model *model = tactus_devs_model_new("model"), *flask;
    tactus_hybrid_add_atomic(model, "flask", &kind, NULL, (double[]){1, 0, 0}, &flask);
    trial *run = begin_trial(model, options);
    run_to(run, 40);
    const double *y = tactus_hybrid_state(run->simulator, flask);
    NEAR(y[0], 0.7158271, 1e-7);
    NEAR(y[1], 9.185535e-6, 1e-11);
    NEAR(y[2], 0.2841637, 1e-7);
    end_trial(run);
}

static void lag(const tactus_hybrid_point *at, double *rate)
{
    *rate = at->input[0] - at->state[0];
}

/* Stage n of the chain has the Poisson probability of n. It is too long for a dense matrix. */
WITH_EACH_SOLVER(solver, long_chain_matches_its_closed_form)
{
    tactus_devs_model *model = tactus_devs_model_new("chain");
    for (int i = 0; i < 500; i++) {
        char name[16], from[24], to[24];
        (void)snprintf(name, sizeof name, "s%d", i);
        (void)snprintf(from, sizeof from, "s%d.out", i - 1);
        (void)snprintf(to, sizeof to, "s%d.in", i);
        add_equation(model, name, lag, i == 0);
        if (i)
            tactus_devs_couple(model, from, to);
    }
    trial *run = begin_trial(model, options);
    run_to(run, 2);
    NEAR(signal_of(run, "s3.out"), exp(-2) * 8 / 6, 1e-8);
    cr_assert_eq(statistics_of(run).states, 500);
    end_trial(run);
}

static void root_of_what_is_left(const tactus_hybrid_point *at, double *result)
{
    *result = sqrt(1.2345 - at->time);
}

WITH_EACH_SOLVER(solver, nan_derivative_stops_the_run_at_its_time)
{
    tactus_devs_model *model = lone_equation(root_of_what_is_left, 0);
    NEAR(expect_failure(model, options, TACTUS_NOT_FINITE, "model.y at time "), 1.2345, 1e-6);
}

Test(solver, nan_is_blamed_on_its_source_and_not_on_those_downstream)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    tactus_hybrid_add_integrator(model, "area", 0, NULL);
    tactus_hybrid_add_gain(model, "boost", 2, NULL);
    add_wave(model, "root", root_of_what_is_left);
    tactus_devs_couple(model, "root.out", "boost.in");
    tactus_devs_couple(model, "boost.out", "area.in");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_NOT_FINITE,
                   "model.root at time 1.2345000000000002: the output \"out\" is NaN");
}

WITH_EACH_SOLVER(solver, nan_after_the_end_of_the_run_is_no_failure)
{
    trial *run = begin_trial(lone_equation(root_of_what_is_left, 0), options);
    run_to(run, 1.234);
    OK(tactus_hybrid_finish(run->simulator));
    end_trial(run);
}

static void square(const tactus_hybrid_point *at, double *rate)
{
    *rate = at->state[0] * at->state[0];
}

Test(solver, cvode_failure_names_the_model_and_the_time)
{
    tactus_hybrid_options options = cvode_or_skip();
    NEAR(expect_failure(lone_equation(square, 1), options, TACTUS_SOLVER_FAILED, "model.y at time"),
         1, 1e-6);
}

Test(solver, cvode_is_refused_exactly_when_the_build_lacks_it)
{
    trial *run =
        begin_trial(ball_model(0.5), (tactus_hybrid_options){.solver = TACTUS_HYBRID_CVODE});
    bool built = tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE);
    cr_assert_eq(run->started, built ? TACTUS_OK : TACTUS_NOT_IN_THIS_BUILD);
    if (!built)
        expect_text(tactus_hybrid_error_message(run->simulator), "-Dcvode=enabled");
    end_trial(run);
}

WITH_EACH_SOLVER(solver, cutting_a_run_into_calls_changes_no_bit)
{
    trial *whole = begin_trial(tank_model(0.05, 0.25), options);
    trial *pieces = begin_trial(tank_model(0.05, 0.25), options);
    run_to(whole, 40);
    for (int i = 0; i <= 301; i++)
        run_to(pieces, 40.0 * i / 301);
    cr_assert_eq(signal_of(whole, "level.out"), signal_of(pieces, "level.out"));
    cr_assert(whole->count > 4 && whole->count == pieces->count);
    for (size_t i = 0; i < whole->count; i++)
        cr_assert_eq(whole->notices[i].time, pieces->notices[i].time);
    end_trial(whole);
    end_trial(pieces);
}
