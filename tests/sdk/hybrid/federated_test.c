/* The two halves as federates, each on a thread. The run in one simulator is the oracle. */
#include "hybrid/support.h"

#include <pthread.h>
#include <tactus/encoding.h>
#include <tactus/executive.h>
#include <tactus/tactus.h>

HYBRID_SUITE(federated);

typedef struct half {
    tactus_devs_model *model;
    tactus_hybrid_options options;
    tactus_setup setup;
    double until;
    pthread_t thread;
    trial *run;
    tactus_status status;
    int calls; /* into which the run is cut */
} half;

static tactus_executive *serve(void)
{
    tactus_executive *executive = tactus_executive_new();
    tactus_executive_options options = {.size = sizeof options, .address = "tcp://127.0.0.1:0"};
    OK(tactus_executive_listen(executive, &options));
    OK(tactus_executive_start(executive));
    return executive;
}

static void *play(void *context)
{
    half *self = context;
    self->run = begin_trial(self->model, self->options);
    for (int call = 1; call < self->calls; call++)
        (void)try_run(self->run, self->until * call / self->calls);
    (void)try_run(self->run, self->until);
    self->status = tactus_hybrid_finish(self->run->simulator);
    return NULL;
}

static void launch(half *self, tactus_hybrid_role role, const tactus_executive *executive)
{
    self->setup.size = sizeof self->setup;
    self->setup.address = tactus_executive_address(executive);
    self->options.setup = &self->setup;
    self->options.role = role;
    cr_assert_eq(pthread_create(&self->thread, NULL, play, self), 0);
}

static void run_halves(half *continuous, half *discrete)
{
    tactus_executive *executive = serve();
    launch(continuous, TACTUS_HYBRID_CONTINUOUS, executive);
    launch(discrete, TACTUS_HYBRID_DISCRETE, executive);
    pthread_join(continuous->thread, NULL);
    pthread_join(discrete->thread, NULL);
    tactus_executive_free(executive);
}

static void expect_end(half *self, tactus_status status, const char *part)
{
    const char *message = tactus_hybrid_error_message(self->run->simulator);
    cr_assert_eq(self->status, status, "%s: %s", tactus_status_name(self->status), message);
    expect_text(message, part);
    end_trial(self->run);
}

static void expect_same_files(const char *first, const char *second)
{
    char *expected = strdup(read_text(first));
    cr_assert_gt(strlen(expected), 100);
    cr_assert(strcmp(read_text(second), expected) == 0, "%s is not %s", second, first);
    free(expected);
}

/* Compares the events, the signals and the DEVS trace, bit for bit. Gives the rollbacks. */
static uint64_t compare(tactus_devs_model *(*build)(unsigned), unsigned seed,
                        tactus_hybrid_options options, double until)
{
    tactus_devs_options devs = {sizeof devs, seed & 1, .trace_file = "alone-trace.csv"};
    options.devs = &devs;
    options.csv_file = "alone.csv";
    half alone = {build(seed), options, .until = until};
    play(&alone);
    devs.trace_file = "halves-trace.csv";
    options.csv_file = "halves.csv";
    half continuous = {build(seed), options, .until = until, .calls = (int)(seed % 4)};
    half discrete = {build(seed), options, .until = until, .calls = (int)(seed % 3)};
    run_halves(&continuous, &discrete);
    cr_assert_eq(continuous.run->count, alone.run->count, "seed %u", seed);
    for (size_t i = 0; i < alone.run->count; i++) {
        const tactus_hybrid_notice *a = &alone.run->notices[i], *b = &continuous.run->notices[i];
        cr_assert(a->time == b->time && a->cause == b->cause, "seed %u: %.17g and %.17g", seed,
                  a->time, b->time);
    }
    uint64_t rollbacks = statistics_of(continuous.run).rollbacks;
    expect_end(&alone, TACTUS_OK, "");
    expect_end(&continuous, TACTUS_OK, "");
    expect_end(&discrete, TACTUS_OK, "");
    expect_same_files("alone.csv", "halves.csv");
    expect_same_files("alone-trace.csv", "halves-trace.csv");
    return rollbacks;
}

static tactus_devs_model *leaky_tank(unsigned seed)
{
    return tank_model(0.05, seed ? 0.333 : 0);
}

WITH_EACH_SOLVER(federated, tank_is_the_same_as_in_one_simulator)
{
    options.sample_period = 1;
    compare(leaky_tank, 0, options, tank_switch(0.05, 19) + 1);
    compare(leaky_tank, 1, options, 50);
}

static void note_time(void *state, tactus_devs_context *self)
{
    *(double *)state = tactus_devs_now(self);
}

static tactus_devs_model *metered_tank(void)
{
    static const tactus_devs_atomic meter = {
        .size = sizeof meter, .state_size = sizeof(double), .stop = note_time};
    tactus_devs_model *model = tank_model(0, 0);
    OK(tactus_devs_add_atomic(model, "meter", &meter, NULL, NULL));
    return model;
}

/* The last switch is at 15. */
Test(federated, devs_models_stop_at_the_end_of_the_run_in_every_form)
{
    half forms[3];
    for (size_t i = 0; i < 3; i++)
        forms[i] = (half){metered_tank(), .until = 17.5};
    play(&forms[0]);
    run_halves(&forms[2], &forms[1]);
    for (size_t i = 0; i < 3; i++) {
        const tactus_devs_simulator *devs = tactus_hybrid_devs(forms[i].run->simulator);
        const double *stopped =
            tactus_devs_state(devs, tactus_devs_model_find(forms[i].model, "meter"));
        cr_assert(tactus_devs_time(devs) == 17.5 && (i == 2 || *stopped == 17.5), "form %zu", i);
        expect_end(&forms[i], TACTUS_OK, "");
    }
}

/* Someone works the valve at odd times, on the steps' ends, and twice in an instant, while a
 * sampler reports the level. */
static tactus_devs_model *disturbed_tank(unsigned seed)
{
    static cue cues[21];
    tactus_devs_model *model = tank_model(0.05, seed % 3 ? 0 : 0.125);
    bool sampled = seed % 5 < 2;
    double time = 0;
    for (size_t i = 0; i < 20; i++) {
        int kind = rand_r(&seed) % 5;
        time += kind ? rand_r(&seed) % 3000 / 999.0 : 0;
        time = kind == 1 ? ceil(time * 2) / 2 : time;
        cues[i] = (cue){time, rand_r(&seed) % 5};
    }
    cues[20].time = -1;
    add_script(model, "hand", cues);
    tactus_devs_couple(model, "hand.out", "valve.in");
    if (sampled) {
        tactus_hybrid_add_sampler(model, "gauge", 1.5, NULL);
        add_echo(model, "log", (echo){.factor = 1});
        couple_all(model, WORDS("level.out", "gauge.in", "gauge.out", "log.in"));
    }
    return model;
}

WITH_EACH_SOLVER(federated, input_before_a_predicted_event_is_handled_at_its_time)
{
    uint64_t rollbacks = 0;
    for (unsigned seed = 16; seed <= 30; seed++) {
        options.step = options.solver ? 0 : 0.125;
        options.sample_period = seed & 2 ? 0.25 : 0;
        rollbacks += compare(disturbed_tank, seed, options, 30);
    }
    cr_assert_gt(rollbacks, 20);
}

static void sinking(const tactus_hybrid_point *at, double *rate)
{
    *rate = at->input[0] - 1 + 0 * sqrt(at->state[0]);
}

/* Left alone, the state is negative and its rate NaN after time 1. */
static tactus_devs_model *rescued_model(unsigned seed)
{
    static const cue cues[] = {{0.9, 2}, {-1}};
    (void)seed;
    tactus_devs_model *model = tactus_devs_model_new("m");
    add_script(model, "rescuer", cues);
    tactus_hybrid_add_hold(model, "help", 0, NULL);
    add_equation(model, "x", sinking, 1);
    couple_all(model, WORDS("rescuer.out", "help.in", "help.out", "x.in"));
    return model;
}

WITH_EACH_SOLVER(federated, predicted_failure_is_taken_back_by_an_input)
{
    compare(rescued_model, 0, options, 2);
}

Test(federated, failure_of_one_half_fails_the_other_with_its_message)
{
    half continuous = {ball_model(0.5), .until = 5}, discrete = {ball_model(0.5), .until = 5};
    run_halves(&continuous, &discrete);
    expect_end(&continuous, TACTUS_ZENO_BEHAVIOUR, "world.ball at time 1.35457");
    expect_end(&discrete, TACTUS_FEDERATE_FAILED,
               "federate 'continuous' has failed: world.ball at time 1.35457");

    tactus_devs_options devs = {.size = sizeof devs, .trace_file = "no/trace.csv"};
    continuous = (half){tank_model(0, 0), .until = 50};
    discrete = (half){tank_model(0, 0), {.devs = &devs}, .until = 50};
    run_halves(&continuous, &discrete);
    expect_end(&continuous, TACTUS_FEDERATE_FAILED, "federate 'discrete' has failed: no/trace.csv");
    expect_end(&discrete, TACTUS_COULD_NOT_OPEN_FILE, "no/trace.csv");
}

Test(federated, half_that_finishes_ends_the_run_for_both)
{
    for (int first = 0; first < 2; first++) {
        half halves[] = {{tank_model(0, 0), .until = first == 0 ? 7 : 50},
                         {tank_model(0, 0), .until = first == 1 ? 7 : 50}};
        run_halves(&halves[0], &halves[1]);
        cr_assert(tactus_hybrid_has_ended(halves[!first].run->simulator));
        cr_assert_eq(tactus_hybrid_time(halves[!first].run->simulator), 7);
        NEAR(signal_of(halves[0].run, "level.out"), 0.8, 1e-12);
        expect_end(&halves[0], TACTUS_OK, "");
        expect_end(&halves[1], TACTUS_OK, "");
    }
}

Test(federated, halves_of_different_models_are_refused)
{
    half continuous = {tank_model(0, 0), .until = 5}, discrete = {tank_model(0, 0), .until = 5};
    tactus_hybrid_add_constant(discrete.model, "extra", 1, NULL);
    run_halves(&continuous, &discrete);
    expect_end(&continuous, TACTUS_INVALID_SPLIT, "has other continuous parts");
    expect_end(&discrete, TACTUS_INVALID_SPLIT, "has other continuous parts");

    continuous = (half){tank_model(0, 0), .until = 5};
    discrete = (half){ball_model(0.5), .until = 5};
    run_halves(&continuous, &discrete);
    expect_end(&continuous, TACTUS_INVALID_SPLIT, "no federate runs the discrete half of plant");
    expect_end(&discrete, TACTUS_INVALID_SPLIT, "no federate runs the continuous half of world");
}

Test(federated, two_models_share_a_federation)
{
    const char *const *names = WORDS("a", "b", "c", "d");
    half halves[4];
    for (int i = 0; i < 4; i++)
        halves[i] = (half){i < 2 ? tank_model(0, 0) : rescued_model(0),
                           .setup = {.name = names[i], .roster = names}, .until = i < 2 ? 17 : 9};
    tactus_executive *executive = serve();
    for (int i = 0; i < 4; i++)
        launch(&halves[i], i % 2 ? TACTUS_HYBRID_DISCRETE : TACTUS_HYBRID_CONTINUOUS, executive);
    for (int i = 0; i < 4; i++)
        pthread_join(halves[i].thread, NULL);
    tactus_executive_free(executive);
    NEAR(signal_of(halves[0].run, "level.out"), 0.4, 1e-12);
    NEAR(signal_of(halves[2].run, "x.out"), 8.2, 1e-12);
    for (int i = 0; i < 4; i++)
        expect_end(&halves[i], TACTUS_OK, "");
}

typedef struct readings {
    double times[64], levels[64];
    size_t count;
} readings;

static void keep_reading(tactus_federate *federate, const tactus_reflection *reflection,
                         void *context)
{
    (void)federate;
    readings *seen = context;
    cr_assert(seen->count < 64 && reflection->count == 1);
    seen->times[seen->count] = tactus_time_to_double(reflection->time);
    OK(tactus_decode_float64_be(reflection->values->data, reflection->values->size,
                                &seen->levels[seen->count++]));
}

/* The module is the one that docs/modelling/hybrid-federates.md describes. */
static void watch(const tactus_executive *executive, const char *const *roster, readings *seen)
{
    write_file(
        "plant.xml",
        "<objectModel xmlns='http://standards.ieee.org/IEEE1516-2010'><objects><objectClass>"
        "<name>HLAobjectRoot</name><objectClass><name>HybridModel</name><objectClass>"
        "<name>plant</name><attribute><name>level.out</name><dataType>HLAfloat64BE</dataType>"
        "<transportation>HLAreliable</transportation><order>TimeStamp</order></attribute>"
        "</objectClass></objectClass></objectClass></objects></objectModel>");
    tactus_callbacks callbacks = {
        .size = sizeof callbacks, .context = seen, .reflect_attribute_values = keep_reading};
    tactus_setup setup = {.size = sizeof setup,
                          .address = tactus_executive_address(executive),
                          .name = "watcher",
                          .fom_modules = WORDS("plant.xml"),
                          .roster = roster,
                          .callbacks = &callbacks,
                          .constrained = true};
    tactus_federate *federate = tactus_federate_new();
    tactus_object_class plant;
    OK(tactus_join(federate, &setup, TACTUS_FOREVER));
    OK(tactus_get_object_class_handle(federate, "HybridModel.plant", &plant));
    OK(tactus_subscribe_object_class_attributes(federate, plant, NULL, 0));
    OK(tactus_wait_until_ready(federate, TACTUS_FOREVER));
    OK(tactus_advance_to(federate, tactus_float64(20), TACTUS_FOREVER));
    tactus_federate_free(federate);
}

static void expect_publications(const char *const *roster, bool whole)
{
    tactus_hybrid_options options = {.signals = WORDS("level.out"), .publish_period = 0.3};
    half halves[2];
    readings seen = {0};
    tactus_executive *executive = serve();
    for (int i = 0; i < (whole ? 1 : 2); i++) {
        halves[i] = (half){tank_model(0, 0), options, {.roster = roster}, .until = 12};
        launch(&halves[i],
               whole ? TACTUS_HYBRID_WHOLE
               : i   ? TACTUS_HYBRID_DISCRETE
                     : TACTUS_HYBRID_CONTINUOUS,
               executive);
    }
    watch(executive, roster, &seen);
    for (int i = 0; i < (whole ? 1 : 2); i++) {
        pthread_join(halves[i].thread, NULL);
        expect_end(&halves[i], TACTUS_OK, "");
    }
    tactus_executive_free(executive);
    cr_assert_eq(seen.count, 41);
    for (size_t i = 0; i < seen.count; i++) {
        double time = (double)(3 * i) / 10;
        cr_assert_eq(seen.times[i], time);
        NEAR(seen.levels[i], time < 5 ? 0.2 * time : 1.5 - 0.1 * time, 1e-12);
    }
}

Test(federated, continuous_half_publishes_signals_at_the_period)
{
    expect_publications(WORDS("continuous", "discrete", "watcher"), false);
}

Test(federated, whole_model_publishes_signals_at_the_period)
{
    expect_publications(WORDS("whole", "watcher"), true);
}

/* Each switch may move by half the resolution, and the level makes up for it in the next phase. */
WITH_EACH_SOLVER(federated, halves_switch_on_time_in_a_federation_with_a_resolution)
{
    const double resolution = 1e-6, until = tank_switch(0.05, 9) + 1;
    options.sample_period = 0.1;
    half alone = {leaky_tank(1), options, .until = until};
    half continuous = {leaky_tank(1), options, {.resolution = resolution}, until};
    half discrete = {leaky_tank(1), options, {.resolution = resolution}, until};
    play(&alone);
    run_halves(&continuous, &discrete);
    cr_assert_gt(alone.run->count, 10);
    cr_assert_eq(continuous.run->count, alone.run->count);
    for (size_t i = 0; i < alone.run->count; i++)
        NEAR(continuous.run->notices[i].time, alone.run->notices[i].time, 100 * resolution);
    expect_end(&alone, TACTUS_OK, "");
    expect_end(&continuous, TACTUS_OK, "");
    expect_end(&discrete, TACTUS_OK, "");
}

static void end_run_at(const tactus_executive *executive, const char *const *roster, double end)
{
    tactus_setup setup = {.size = sizeof setup,
                          .address = tactus_executive_address(executive),
                          .name = "ender",
                          .roster = roster,
                          .regulating = true,
                          .constrained = true,
                          .lookahead = tactus_float64(1)};
    tactus_federate *federate = tactus_federate_new();
    OK(tactus_join(federate, &setup, TACTUS_FOREVER));
    OK(tactus_wait_until_ready(federate, TACTUS_FOREVER));
    OK(tactus_advance_to(federate, tactus_float64(end - 2), TACTUS_FOREVER));
    OK(tactus_end_run_at(federate, tactus_float64(end)));
    tactus_federate_free(federate);
}

static void expect_early_end(tactus_hybrid_options options, bool whole, double end)
{
    tactus_devs_options devs = {sizeof devs, .trace_file = "alone-trace.csv"};
    options.devs = &devs;
    options.csv_file = "alone.csv";
    half alone = {leaky_tank(1), options, .until = end}, halves[2];
    alone.options.publish_period = 0;
    play(&alone);
    expect_end(&alone, TACTUS_OK, "");
    devs.trace_file = "ended-trace.csv";
    options.csv_file = "ended.csv";
    const char *const *rosters[] = {WORDS("continuous", "discrete", "ender"),
                                    WORDS("whole", "ender")};
    const tactus_hybrid_role roles[] = {whole ? TACTUS_HYBRID_WHOLE : TACTUS_HYBRID_CONTINUOUS,
                                        TACTUS_HYBRID_DISCRETE};
    tactus_executive *executive = serve();
    for (int i = 0; i < 2 - whole; i++) {
        halves[i] = (half){leaky_tank(1), options, {.roster = rosters[whole]}, 50, .calls = 2};
        launch(&halves[i], roles[i], executive);
    }
    end_run_at(executive, rosters[whole], end);
    for (int i = 0; i < 2 - whole; i++) {
        pthread_join(halves[i].thread, NULL);
        double reached = tactus_hybrid_time(halves[i].run->simulator);
        expect_end(&halves[i], TACTUS_OK, "");
        cr_assert_eq(reached, end);
    }
    tactus_executive_free(executive);
    expect_same_files("alone.csv", "ended.csv");
    expect_same_files("alone-trace.csv", "ended-trace.csv");
}

/* The ends lie between two publications, and on one. */
WITH_EACH_SOLVER(federated, model_stops_where_another_federate_ends_the_run)
{
    options.sample_period = 1;
    for (int way = 0; way < 8; way++) {
        options.publish_period = way & 2 ? 2 : 0;
        expect_early_end(options, way & 1, way & 4 ? 18 : 17.3);
    }
}

Test(federated, period_below_the_resolution_is_refused)
{
    half whole = {tank_model(0, 0), {.publish_period = 0.1}, {.resolution = 0.25}, .until = 1};
    tactus_executive *executive = serve();
    launch(&whole, TACTUS_HYBRID_WHOLE, executive);
    pthread_join(whole.thread, NULL);
    tactus_executive_free(executive);
    expect_end(&whole, TACTUS_INVALID_ARGUMENT,
               "signals cannot be published every 0.1: the federation's resolution is 0.25");
}
