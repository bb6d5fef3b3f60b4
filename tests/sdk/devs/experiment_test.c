/* Results, parameters, seeds and measures. The Python tests hold the draws to their distributions.
 */
#include "support.h"

#include <criterion/redirect.h>
#include <math.h>
#include <stdlib.h>

DEVS_SUITE(experiment);

typedef struct meter {
    tactus_devs_tally tally;
    tactus_devs_time_weighted weighted;
    tactus_devs_histogram histogram;
    size_t taken;
} meter;

static const double observations[][2] = {{0, 100}, {1, 7}, {4, 1},    {4, 4},
                                         {4, 6},   {4, 1}, {NEVER, 0}};

static double next_observation(const void *state)
{
    return observations[((const meter *)state)->taken][0];
}

static void observe(void *state, tactus_devs_context *self)
{
    meter *m = state;
    double value = observations[m->taken++][1];
    tactus_devs_tally_add(self, &m->tally, value);
    tactus_devs_time_weighted_set(self, &m->weighted, value);
    tactus_devs_histogram_add(self, &m->histogram, value);
}

static tactus_devs_model *metered(double warm_up, uint64_t bins)
{
    static const tactus_devs_atomic kind = {.size = sizeof kind,
                                            .name = "meter",
                                            .state_size = sizeof(meter),
                                            .next_time = next_observation,
                                            .delta_int = observe};
    meter state = {.tally.warm_up = warm_up,
                   .weighted.warm_up = warm_up,
                   .histogram = {.warm_up = warm_up, .low = 2, .high = 6, .bins = bins}};
    tactus_devs_model *top = tactus_devs_model_new("top");
    OK(tactus_devs_add_atomic(top, "meter", &kind, &state, NULL));
    return top;
}

Test(experiment, measures_leave_out_the_warm_up)
{
    tactus_devs_model *top = metered(2, 2);
    tactus_devs_simulator *simulator = start(top, (tactus_devs_options){0});
    OK(tactus_devs_run(simulator, 6));
    const meter *m = tactus_devs_state(simulator, tactus_devs_model_find(top, "meter"));
    cr_assert(m->tally.count == 4 && m->tally.least == 1 && m->tally.most == 6);
    cr_assert_float_eq(tactus_devs_tally_mean(&m->tally), 3, 1e-14);
    cr_assert_float_eq(tactus_devs_tally_deviation(&m->tally), sqrt(6), 1e-14);
    cr_assert_eq(tactus_devs_time_weighted_mean(&m->weighted, 6), 4);
    cr_assert_eq(tactus_devs_time_weighted_deviation(&m->weighted, 6), 3);
    cr_assert_eq(tactus_devs_time_weighted_mean(&m->weighted, 10), 2.5);
    cr_assert(isnan(tactus_devs_time_weighted_mean(&m->weighted, 3)));
    cr_assert(m->histogram.below == 2 && m->histogram.above == 1);
    cr_assert(m->histogram.counts[0] == 0 && m->histogram.counts[1] == 1);
    cr_assert_eq(tactus_devs_histogram_edge(&m->histogram, 1), 4);
    tactus_devs_simulator_free(simulator);
    tactus_devs_model_free(top);
}

Test(experiment, a_bad_measure_fails_the_run)
{
    tactus_devs_options options = {0};
    expect_run_failure(metered(-1, 2), options, TACTUS_INVALID_ARGUMENT, "warm-up time");
    expect_run_failure(metered(0, 0), options, TACTUS_INVALID_ARGUMENT, "1 to 128 bins");
    expect_run_failure(metered(0, 129), options, TACTUS_INVALID_ARGUMENT, "not 2, 6 and 129");
}

Test(experiment, results_are_printed_or_appended)
{
    cr_redirect_stdout();
    cr_redirect_stderr();
    unsetenv("TACTUS_RESULTS");
    OK(tactus_report_result("jobs", 3));
    cr_assert_stdout_eq_str("jobs: 3\n");
    setenv("TACTUS_RESULTS", "results", 1);
    OK(tactus_report_result("a,\"b\"", 0.1 + 0.2));
    OK(tactus_report_result("c", -1e300));
    cr_assert_eq(tactus_report_result("a\n", 1), TACTUS_INVALID_ARGUMENT);
    cr_assert_eq(tactus_report_result("a", NAN), TACTUS_INVALID_ARGUMENT);
    expect_file("results", "\"a,\"\"b\"\"\",0.30000000000000004\nc,-1e+300\n");
    setenv("TACTUS_RESULTS", "/dev/full", 1);
    cr_assert_eq(tactus_report_result("a", 1), TACTUS_COULD_NOT_OPEN_FILE);
}

static double scale, drawn;

static void draw_once(void *state, tactus_devs_context *self)
{
    drawn = *(double *)state * tactus_devs_uniform(self);
}

static tactus_devs_model *build(void *context)
{
    static const tactus_devs_atomic kind = {
        .size = sizeof kind, .name = "drawer", .state_size = sizeof(double), .start = draw_once};
    tactus_devs_model *top = tactus_devs_model_new("top");
    OK(tactus_devs_add_atomic(top, "drawer", &kind, context, NULL));
    return top;
}

static double run_with(const char *parameter, const char *word, int status)
{
    const tactus_devs_parameter parameters[] = {{parameter, NULL, NULL, &scale, 1, 8}, {0}};
    tactus_devs_program program = {
        .size = sizeof program, .context = &scale, .parameters = parameters, .build = build};
    char *words[] = {(char *)"drawer", (char *)word, NULL};
    scale = 1;
    cr_assert_eq(tactus_devs_main(NULL, &program, word ? 2 : 1, words), status);
    return drawn;
}

Test(experiment, a_program_takes_parameters_and_a_seed)
{
    cr_redirect_stderr();
    unsetenv("TACTUS_SEED");
    double usual = run_with("scale", NULL, 0);
    double last = run_with("scale", "--seed=18446744073709551615", 0);
    cr_assert_neq(usual, last);
    cr_assert_eq(run_with("scale", "--scale=4", 0), 4 * usual);
    run_with("scale", "--scale=9", 2);
    run_with("until", NULL, 1);
    setenv("TACTUS_SEED", "18446744073709551615", 1);
    cr_assert_eq(run_with("scale", NULL, 0), last);
    cr_assert_eq(run_with("scale", "--seed=0", 0), usual);
    setenv("TACTUS_SEED", "-1", 1);
    run_with("scale", NULL, 2);
}
