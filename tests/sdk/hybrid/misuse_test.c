/* Null, stale and wrong arguments. */
#include "hybrid/support.h"

HYBRID_SUITE(misuse);

#define BAD(call) cr_expect_eq((call), TACTUS_INVALID_ARGUMENT)

Test(misuse, null_simulator_and_context_are_refused)
{
    double value;
    BAD(tactus_hybrid_start(NULL, NULL, NULL));
    BAD(tactus_hybrid_run(NULL, 1));
    BAD(tactus_hybrid_finish(NULL));
    BAD(tactus_hybrid_get_signal(NULL, "x", &value));
    BAD(tactus_hybrid_get_statistics(NULL, NULL));
    BAD(tactus_hybrid_emit(NULL, 0, NULL, 0));
    tactus_hybrid_fail(NULL, "lost");
    tactus_hybrid_end_run(NULL);
    tactus_hybrid_simulator_free(NULL);
    cr_expect(!tactus_hybrid_devs(NULL) && !tactus_hybrid_state(NULL, NULL));
    cr_expect(!tactus_hybrid_signal_name(NULL, 0) && !tactus_hybrid_model_kind(NULL));
    cr_expect(isnan(tactus_hybrid_time(NULL)) && !tactus_hybrid_has_ended(NULL));
    cr_expect(!tactus_hybrid_has_solver((tactus_hybrid_solver)7));
    expect_text(tactus_hybrid_error_message(NULL), "null");
}

Test(misuse, stock_parts_refuse_null_parents_and_wrong_numbers)
{
    tactus_devs_model *model = tactus_devs_model_new("m");
    for (int i = 0; i < 2; i++) {
        tactus_devs_model *parent = i ? model : NULL;
        double number = i ? NAN : 1;
        BAD(tactus_hybrid_add_atomic(parent, "a", NULL, NULL, NULL, NULL));
        BAD(tactus_hybrid_add_threshold(parent, "a", number, TACTUS_HYBRID_BOTH, NULL));
        BAD(tactus_hybrid_add_sampler(parent, "a", number, NULL));
        BAD(tactus_hybrid_add_hold(parent, "a", number, NULL));
        BAD(tactus_hybrid_add_constant(parent, "a", number, NULL));
        BAD(tactus_hybrid_add_sum(parent, "a", &number, 1, NULL));
        BAD(tactus_hybrid_add_gain(parent, "a", number, NULL));
        BAD(tactus_hybrid_add_integrator(parent, "a", number, NULL));
    }
    BAD(tactus_hybrid_add_sampler(model, "a", 0, NULL));
    BAD(tactus_hybrid_add_sum(model, "a", NULL, 0, NULL));
    cr_expect_eq(tactus_hybrid_add_gain(model, NULL, 1, NULL), TACTUS_ILLEGAL_NAME);
    OK(tactus_hybrid_add_sum(model, "a", NULL, 2, NULL));
    cr_expect_eq(tactus_hybrid_add_sum(model, "a", NULL, 2, NULL), TACTUS_INVALID_MODEL);
    cr_expect_str_eq(tactus_hybrid_model_kind(tactus_devs_model_find(model, "a"))->name, "sum");
    tactus_devs_model_free(model);
}

Test(misuse, kind_that_lacks_a_function_is_refused)
{
    const struct {
        tactus_hybrid_atomic kind;
        const char *cause;
    } cases[] = {{{.state_count = 1}, "no derivatives function"},
                 {{.guard_count = 1}, "go together"},
                 {{.outputs = TACTUS_DEVS_PORTS(SIGNAL("y"))}, "no output function"}};
    tactus_devs_model *model = tactus_devs_model_new("m");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tactus_hybrid_atomic kind = cases[i].kind;
        kind.size = sizeof kind;
        cr_expect_eq(tactus_hybrid_add_atomic(model, "a", &kind, NULL, NULL, NULL),
                     TACTUS_INVALID_MODEL);
        expect_text(tactus_devs_model_error_message(model), cases[i].cause);
    }
    tactus_devs_model_free(model);
}

Test(misuse, wrong_options_are_named)
{
    expect_failure(ball_model(0.5), (tactus_hybrid_options){.step = -1}, TACTUS_INVALID_ARGUMENT,
                   "step");
    expect_failure(ball_model(0.5), (tactus_hybrid_options){.sample_period = NAN},
                   TACTUS_INVALID_ARGUMENT, "sample_period");
    expect_failure(ball_model(0.5), (tactus_hybrid_options){.signals = WORDS("ball.hieght")},
                   TACTUS_NAME_NOT_FOUND, "did you mean \"ball.height\"?");
    expect_failure(NULL, (tactus_hybrid_options){0}, TACTUS_INVALID_ARGUMENT, "the model is null");
}

Test(misuse, calls_out_of_order_are_refused)
{
    double value;
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    tactus_devs_model *model = ball_model(0.5), *other = ball_model(0.5);
    BAD(tactus_hybrid_run(simulator, 1));
    cr_expect_eq(tactus_hybrid_get_signal(simulator, "x", &value), TACTUS_NAME_NOT_FOUND);
    OK(tactus_hybrid_start(simulator, model, NULL));
    tactus_devs_model_free(model);
    BAD(tactus_hybrid_start(simulator, other, NULL));
    OK(tactus_hybrid_run(simulator, 0.25));
    cr_expect_eq(tactus_hybrid_run(simulator, 0.1), TACTUS_LOGICAL_TIME_ALREADY_PASSED);
    cr_expect_eq(tactus_hybrid_run(simulator, NAN), TACTUS_INVALID_LOGICAL_TIME);
    BAD(tactus_hybrid_get_signal(simulator, NULL, &value));
    BAD(tactus_hybrid_get_statistics(simulator, NULL));
    cr_expect(!tactus_hybrid_state(simulator, tactus_devs_model_find(other, "ball")));
    OK(tactus_hybrid_finish(simulator));
    OK(tactus_hybrid_finish(simulator));
    BAD(tactus_hybrid_run(simulator, 1));
    OK(tactus_hybrid_get_signal(simulator, "ball.speed", &value));
    NEAR(value, -GRAVITY / 4, 1e-12);
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(other);
}

static void reenter(double time, const double *values, size_t count, void *context)
{
    (void)values, (void)count;
    cr_expect_eq(tactus_hybrid_run(context, time), TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    cr_expect_eq(tactus_hybrid_finish(context), TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    tactus_hybrid_simulator_free(context);
}

Test(misuse, observer_cannot_run_finish_or_free)
{
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    tactus_devs_model *model = ball_model(0.5);
    tactus_hybrid_options options = {
        .size = sizeof options, .on_sample = reenter, .context = simulator};
    OK(tactus_hybrid_start(simulator, model, &options));
    OK(tactus_hybrid_run(simulator, 0.05));
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
}

static double at_one(const void *data)
{
    (void)data;
    return 1;
}

static void emit_on_no_port(const tactus_hybrid_event *event, tactus_hybrid_context *self)
{
    if (*(bool *)event->data)
        tactus_hybrid_emit(self, 3, NULL, 0);
}

Test(misuse, part_that_misbehaves_in_an_event_is_named)
{
    tactus_hybrid_atomic kind = {.size = sizeof kind,
                                 .data_size = sizeof(bool),
                                 .next_time = at_one,
                                 .on_event = emit_on_no_port};
    for (int emits = 0; emits < 2; emits++) {
        tactus_devs_model *model = tactus_devs_model_new("m");
        tactus_hybrid_add_atomic(model, "clock", &kind, &(bool){emits}, NULL, NULL);
        expect_failure(
            model, (tactus_hybrid_options){0}, emits ? TACTUS_INVALID_MODEL : TACTUS_ZENO_BEHAVIOUR,
            emits ? "m.clock at time 1: it emits on output 3" : "m.clock at time 1: Zeno");
    }
}

static tactus_devs_model *build_ball(void *context)
{
    (void)context;
    return ball_model(0.5);
}

Test(misuse, program_needs_a_model_an_end_and_distinct_parameters)
{
    char name[] = "ball", *argv[] = {name, NULL};
    tactus_hybrid_program program = {.size = sizeof program, .build = build_ball};
    cr_assert(freopen("errors", "w", stderr));
    cr_expect_eq(tactus_hybrid_main(NULL, 1, argv), 1);
    cr_expect_eq(tactus_hybrid_main(&program, 0, NULL), 1);
    cr_expect_eq(tactus_hybrid_main(&program, 1, argv), 2);
    program.until = 5;
    cr_expect_eq(tactus_hybrid_main(&program, 1, argv), 1);
    program.parameters = (tactus_hybrid_parameter[]){{"step", .value = &(double){0}}, {NULL}};
    cr_expect_eq(tactus_hybrid_main(&program, 1, argv), 1);
    (void)fflush(stderr);
    const char *const *causes = WORDS("no build function", "no command line", "give --until",
                                      "Zeno behaviour", "--step has another option's name");
    while (*causes)
        expect_text(read_text("errors"), *causes++);
}
