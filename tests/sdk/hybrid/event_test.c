/* State events, time events and inputs. */
#include "hybrid/support.h"

HYBRID_SUITE(event);

static double impact_time(double restitution, size_t index)
{
    double flights = restitution * (1 - pow(restitution, (double)index)) / (1 - restitution);
    return sqrt(2 / GRAVITY) * (1 + 2 * flights);
}

/* The last of these flights are much shorter than RK4's step. */
WITH_EACH_SOLVER(event, ball_hits_the_ground_at_the_closed_form_times)
{
    trial *run = begin_trial(ball_model(0.7), options);
    run_to(run, (impact_time(0.7, 19) + impact_time(0.7, 20)) / 2);
    cr_assert_eq(run->count, 20);
    for (size_t i = 0; i < run->count; i++) {
        NEAR(run->notices[i].time, impact_time(0.7, i), options.solver ? 1e-7 : 1e-12);
        cr_assert_eq(run->notices[i].cause, TACTUS_HYBRID_FELL);
    }
    end_trial(run);
}

WITH_EACH_SOLVER(event, ball_stops_the_run_at_its_zeno_point)
{
    const double restitutions[] = {0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97};
    options.relative_tolerance = 0;
    for (size_t i = 0; i < sizeof restitutions / sizeof *restitutions; i++) {
        double e = restitutions[i];
        double time =
            expect_failure(ball_model(e), options, TACTUS_ZENO_BEHAVIOUR, "world.ball at time ");
        NEAR(time, sqrt(2 / GRAVITY) * (1 + e) / (1 - e), options.solver ? 2e-4 : 1e-7);
    }
}

Test(event, zeno_interval_stops_the_run_sooner)
{
    double time = expect_failure(ball_model(0.5), (tactus_hybrid_options){.zeno_interval = 0.1},
                                 TACTUS_ZENO_BEHAVIOUR, "Zeno behaviour");
    NEAR(time, impact_time(0.5, 4), 1e-12);
}

static tactus_devs_model *watched(tactus_hybrid_function *wave, double level,
                                  tactus_hybrid_crossing crossing)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_wave(model, "wave", wave);
    tactus_hybrid_add_threshold(model, "watch", level, crossing, NULL);
    add_echo(model, "ear", (echo){.delay = TACTUS_DEVS_NEVER});
    tactus_devs_couple(model, "wave.out", "watch.in");
    tactus_devs_couple(model, "watch.out", "ear.in");
    return model;
}

/* The sine starts on the threshold, which is no crossing. */
static void expect_crossings(tactus_hybrid_crossing crossing, size_t count, int first, int stride)
{
    trial *run = begin_trial(watched(sine_of_time, 0, crossing), (tactus_hybrid_options){0});
    run_to(run, 13);
    cr_assert_eq(run->count, count);
    for (size_t i = 0; i < count; i++) {
        int half_turns = first + stride * (int)i;
        NEAR(run->notices[i].time, half_turns * M_PI, 1e-14);
        cr_assert_eq(run->notices[i].cause,
                     half_turns % 2 ? TACTUS_HYBRID_FELL : TACTUS_HYBRID_ROSE);
    }
    cr_assert_eq(echo_state(run, "ear")->heard, count);
    cr_assert_eq(echo_state(run, "ear")->last, crossing == TACTUS_HYBRID_FALLING ? -1 : 1);
    end_trial(run);
}

Test(event, crossings_are_rising_falling_or_both)
{
    expect_crossings(TACTUS_HYBRID_RISING, 2, 2, 2);
    expect_crossings(TACTUS_HYBRID_FALLING, 2, 1, 2);
    expect_crossings(TACTUS_HYBRID_BOTH, 4, 1, 1);
}

Test(event, crossing_on_the_end_of_a_step_fires_once)
{
    trial *run = begin_trial(watched(time_itself, 0.5, TACTUS_HYBRID_BOTH),
                             (tactus_hybrid_options){.step = 0.25});
    run_to(run, 0.5);
    cr_assert_eq(run->count, 1);
    run_to(run, 2);
    cr_assert(run->count == 1 && run->notices[0].time == 0.5);
    end_trial(run);
}

WITH_EACH_SOLVER(event, simultaneous_crossings_come_in_one_bag)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    tactus_hybrid_add_constant(model, "rate", 0.7, NULL);
    tactus_hybrid_add_integrator(model, "x", 0, NULL);
    tactus_hybrid_add_gain(model, "thrice", -3, NULL);
    tactus_hybrid_add_threshold(model, "a", 0.1, TACTUS_HYBRID_BOTH, NULL);
    tactus_hybrid_add_threshold(model, "b", -0.3, TACTUS_HYBRID_BOTH, NULL);
    tactus_hybrid_add_threshold(model, "later", 0.1 + 1e-9, TACTUS_HYBRID_BOTH, NULL);
    add_echo(model, "ear", (echo){.delay = TACTUS_DEVS_NEVER});
    tactus_devs_couple(model, "rate.out", "x.in");
    tactus_devs_couple(model, "x.out", "thrice.in");
    tactus_devs_couple(model, "x.out", "a.in");
    tactus_devs_couple(model, "x.out", "later.in");
    tactus_devs_couple(model, "thrice.out", "b.in");
    tactus_devs_couple(model, "a.out", "ear.in");
    tactus_devs_couple(model, "b.out", "ear.in");
    trial *run = begin_trial(model, options);
    run_to(run, 1);
    cr_assert_eq(run->count, 3);
    cr_assert_eq(run->notices[0].time, run->notices[1].time);
    NEAR(run->notices[0].time, 1.0 / 7, 1e-12);
    NEAR(run->notices[2].time, (0.1 + 1e-9) / 0.7, 1e-12);
    cr_assert_eq(echo_state(run, "ear")->heard, 2);
    end_trial(run);
}

WITH_EACH_SOLVER(event, tank_switches_at_the_closed_form_times)
{
    const double leaks[] = {0, 0.05, 0.19};
    for (size_t k = 0; k < 3; k++) {
        trial *run = begin_trial(tank_model(leaks[k], 0), options);
        run_to(run, tank_switch(leaks[k], 19) + 1);
        cr_assert_eq(run->count, 40);
        for (size_t i = 0; i < 20; i++) {
            cr_assert_eq(run->notices[2 * i + 1].cause, TACTUS_HYBRID_INPUT);
            NEAR(run->notices[2 * i + 1].time, tank_switch(leaks[k], i), 1e-6);
        }
        end_trial(run);
    }
}

static tactus_devs_model *driven_ramp(const cue *cues, double level)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_script(model, "script", cues);
    tactus_hybrid_add_hold(model, "rate", 1, NULL);
    tactus_hybrid_add_integrator(model, "x", 0, NULL);
    tactus_hybrid_add_threshold(model, "watch", level, TACTUS_HYBRID_BOTH, NULL);
    tactus_devs_couple(model, "script.out", "rate.in");
    tactus_devs_couple(model, "rate.out", "x.in");
    tactus_devs_couple(model, "x.out", "watch.in");
    return model;
}

WITH_EACH_SOLVER(event, input_cancels_a_crossing_later_in_the_same_step)
{
    trial *run = begin_trial(driven_ramp((cue[]){{1.004, -1}, {-1}}, 1.005), options);
    run_to(run, 2);
    cr_assert(run->count == 1 && run->notices[0].cause == TACTUS_HYBRID_INPUT);
    cr_assert_eq(run->notices[0].time, 1.004);
    NEAR(signal_of(run, "x.out"), 0.008, 1e-12);
    end_trial(run);
}

WITH_EACH_SOLVER(event, input_can_be_injected_between_runs)
{
    trial *run = begin_trial(driven_ramp((cue[]){{-1}}, 99), options);
    run_to(run, 1.003);
    tactus_devs_simulator *devs = tactus_hybrid_devs(run->simulator);
    OK(tactus_devs_inject(devs, 1.003, "rate.in", &(double){3}, sizeof(double)));
    run_to(run, 2.003);
    NEAR(signal_of(run, "x.out"), 4.003, 1e-12);
    OK(tactus_devs_inject(devs, 1.5, "rate.in", &(double){3}, sizeof(double)));
    cr_assert_eq(try_run(run, 3), TACTUS_LOGICAL_TIME_ALREADY_PASSED);
    end_trial(run);
}

Test(event, signal_that_jumps_over_a_threshold_fires_it)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_script(model, "script", (cue[]){{0.123, 5}, {0.5, 6}, {0.777, -5}, {-1}});
    tactus_hybrid_add_hold(model, "held", 0, NULL);
    tactus_hybrid_add_threshold(model, "watch", 1, TACTUS_HYBRID_BOTH, NULL);
    tactus_devs_couple(model, "script.out", "held.in");
    tactus_devs_couple(model, "held.out", "watch.in");
    trial *run = begin_trial(model, (tactus_hybrid_options){0});
    run_to(run, 1);
    cr_assert_eq(run->count, 5);
    cr_assert(run->notices[1].time == 0.123 && run->notices[1].cause == TACTUS_HYBRID_ROSE);
    cr_assert(run->notices[4].time == 0.777 && run->notices[4].cause == TACTUS_HYBRID_FELL);
    end_trial(run);
}

/* x' = -x sampled every 0.1 and held, so each period takes a tenth of it away. */
WITH_EACH_SOLVER(event, sampler_and_hold_close_a_digital_loop)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    tactus_hybrid_add_integrator(model, "x", 1, NULL);
    tactus_hybrid_add_sampler(model, "sample", 0.1, NULL);
    add_echo(model, "law", (echo){.factor = -1});
    tactus_hybrid_add_hold(model, "drive", 0, NULL);
    tactus_devs_couple(model, "x.out", "sample.in");
    tactus_devs_couple(model, "sample.out", "law.in");
    tactus_devs_couple(model, "law.out", "drive.in");
    tactus_devs_couple(model, "drive.out", "x.in");
    options.step = 0.03;
    trial *run = begin_trial(model, options);
    run_to(run, 1);
    NEAR(signal_of(run, "x.out"), pow(0.9, 10), 1e-12);
    cr_assert_eq(echo_state(run, "law")->heard, 11);
    cr_assert(run->notices[6].time == 0.3 && run->notices[6].cause == TACTUS_HYBRID_TIMED);
    end_trial(run);
}

Test(event, loop_with_no_time_passing_is_stopped)
{
    tactus_devs_model *model = tactus_devs_model_new("model");
    add_script(model, "kick", (cue[]){{0.5, 1}, {-1}});
    tactus_hybrid_add_hold(model, "held", -1, NULL);
    tactus_hybrid_add_threshold(model, "watch", 0, TACTUS_HYBRID_BOTH, NULL);
    add_echo(model, "contrary", (echo){.factor = -1});
    tactus_devs_couple(model, "kick.out", "held.in");
    tactus_devs_couple(model, "held.out", "watch.in");
    tactus_devs_couple(model, "watch.out", "contrary.in");
    tactus_devs_couple(model, "contrary.out", "held.in");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_ZENO_BEHAVIOUR,
                   "model.watch at time 0.5: Zeno");
}

static tactus_devs_model *relay_model(tactus_hybrid_crossing crossing)
{
    static const cue none[] = {{-1}};
    tactus_devs_model *model = driven_ramp(none, 99);
    tactus_hybrid_add_threshold(model, "limit", 0.777, crossing, NULL);
    add_echo(model, "relay", (echo){.factor = -1});
    tactus_devs_couple(model, "x.out", "limit.in");
    tactus_devs_couple(model, "limit.out", "relay.in");
    tactus_devs_couple(model, "relay.out", "rate.in");
    return model;
}

WITH_EACH_SOLVER(event, signal_that_turns_back_on_its_threshold_does_not_fire_again)
{
    trial *run = begin_trial(relay_model(TACTUS_HYBRID_BOTH), options);
    run_to(run, 2);
    cr_assert_eq(echo_state(run, "relay")->heard, 1);
    NEAR(signal_of(run, "x.out"), 2 * 0.777 - 2, 1e-12);
    end_trial(run);
}

WITH_EACH_SOLVER(event, relay_that_follows_every_change_of_sign_shows_zeno_behaviour)
{
    tactus_devs_model *model = relay_model(TACTUS_HYBRID_SIGN_CHANGE);
    NEAR(expect_failure(model, options, TACTUS_ZENO_BEHAVIOUR, "model.limit at time"), 0.777, 1e-6);
}

static bool is_past_one(const tactus_hybrid_point *at)
{
    return at->state[0] > 1.001;
}

static void one(const tactus_hybrid_point *at, double *result)
{
    (void)at;
    *result = 1;
}

static void wrap_and_end_on_the_second(const tactus_hybrid_event *event,
                                       tactus_hybrid_context *self)
{
    event->state[0] = 0;
    if (++*(int *)event->data == 2)
        tactus_hybrid_end_run(self);
}

Test(event, step_event_may_reset_a_state_and_end_the_run)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .state_count = 1,
                                 .data_size = sizeof(int),
                                 .derivatives = one,
                                 .accept_step = is_past_one,
                                 .on_event = wrap_and_end_on_the_second};
    tactus_devs_model *model = tactus_devs_model_new("model");
    tactus_hybrid_add_atomic(model, "saw", &kind, NULL, NULL, NULL);
    trial *run = begin_trial(model, (tactus_hybrid_options){.step = 0.25});
    run_to(run, 10);
    cr_assert(tactus_hybrid_has_ended(run->simulator));
    cr_assert_eq(tactus_hybrid_time(run->simulator), 2.5);
    end_trial(run);
}

static void raise_alarm(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    tactus_hybrid_fail(self, "the input is %g", event->input[0]);
}

Test(event, part_that_watches_its_inputs_hears_of_a_jump)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .inputs = TACTUS_DEVS_PORTS(SIGNAL("in")),
                                 .watches_inputs = true,
                                 .on_event = raise_alarm};
    tactus_devs_model *model = driven_ramp((cue[]){{0.2, 1}, {0.3, 7}, {-1}}, 99);
    tactus_hybrid_add_atomic(model, "alarm", &kind, NULL, NULL, NULL);
    tactus_devs_couple(model, "rate.out", "alarm.in");
    expect_failure(model, (tactus_hybrid_options){0}, TACTUS_MODEL_FAILED,
                   "model.alarm at time 0.3: the input is 7");
}
