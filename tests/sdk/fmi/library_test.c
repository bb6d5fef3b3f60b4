/* <tactus/fmi.h>: Model Exchange against closed forms, hybrid parts, and misuse. */
#include "fmi/pack.h"

#include <tactus/fmi.h>
#include <tactus/hybrid.h>

FMU_SUITE(library);

#define OPTIONS(...) (&(tactus_fmu_options){.size = sizeof(tactus_fmu_options), __VA_ARGS__})
#define EXCHANGE .kind = TACTUS_FMU_MODEL_EXCHANGE

static tactus_fmu *fmu;

#define RESULT(expected, call, part)                                                               \
    do {                                                                                           \
        tactus_status given = (call);                                                              \
        EXPECT(given == TACTUS_##expected, "%s: %s", tactus_status_name(given),                    \
               tactus_fmu_error_message(fmu));                                                     \
        EXPECT_PART(tactus_fmu_error_message(fmu), part);                                          \
    } while (0)
#define DONE(call) RESULT(OK, call, "")

static void load(const char *path, const char *const *assignments)
{
    tactus_fmu_free(fmu);
    fmu = tactus_fmu_new();
    DONE(tactus_fmu_load_file(fmu, path));
    for (; assignments && *assignments; assignments++)
        DONE(tactus_fmu_assign(fmu, *assignments));
}

static double get(const char *name)
{
    double value;
    DONE(tactus_fmu_get(fmu, name, &value, 1));
    return value;
}

/* Runs the check for both versions, with each solver that the build has. */
static void with_each_solver(void (*check)(const char *path, const tactus_hybrid_solver *solver))
{
    for (tactus_hybrid_solver solver = TACTUS_HYBRID_RK4; solver <= TACTUS_HYBRID_CVODE; solver++)
        for (int version = 2; version <= 3 && tactus_hybrid_has_solver(solver); version++)
            check(version == 2 ? "probe2.fmu" : "probe3.fmu", &solver);
    tactus_fmu_free(fmu);
}

/* With u = t, x = t - 1 + 2 exp(-t). From t = 2, u holds at 2. */
static void check_ramp(const char *path, const tactus_hybrid_solver *solver)
{
    load(path, NULL);
    write_file("in.csv", "time,u\n0,0\n2,2\n");
    DONE(tactus_fmu_read_inputs(fmu, "in.csv"));
    DONE(tactus_fmu_start(fmu, OPTIONS(EXCHANGE, .solver = solver, .solver_step = 0.01)));
    DONE(tactus_fmu_advance_to(fmu, 1.234));
    EXPECT_NEAR(get("x"), 0.234 + 2 * exp(-1.234), 1e-6);
    DONE(tactus_fmu_advance_to(fmu, 3));
    EXPECT_NEAR(get("x"), 2 + (2 * exp(-2) - 1) * exp(-1), 1e-6);
    DONE(tactus_fmu_finish(fmu));
}

Test(library, model_exchange_follows_a_ramp_from_a_file)
{
    with_each_solver(check_ramp);
}

static void check_change(const char *path, const tactus_hybrid_solver *solver)
{
    load(path, NULL);
    DONE(tactus_fmu_start(fmu, OPTIONS(EXCHANGE, .solver = solver, .solver_step = 0.02)));
    DONE(tactus_fmu_advance_to(fmu, 0.333));
    DONE(tactus_fmu_set(fmu, "k", &(double){3}, 1));
    DONE(tactus_fmu_assign(fmu, "count_in=4"));
    DONE(tactus_fmu_advance_to(fmu, 1));
    EXPECT_NEAR(get("x"), exp(-0.333 - 3 * 0.667), 1e-6);
    EXPECT(get("count_out") == 4);
}

Test(library, a_value_that_is_set_inside_a_solver_step_holds_from_that_time)
{
    with_each_solver(check_change);
}

static void note_impact(tactus_fmu *observed, void *context)
{
    static double time, speed;
    double *impacts = context;
    if (tactus_fmu_time(observed) == time && speed < 0 && get("ball.v") >= 0)
        impacts[(int)++impacts[0]] = time;
    time = tactus_fmu_time(observed);
    speed = get("ball.v");
}

/* From a height of 1 with g = 2, it lands after 1 with speed 2, and flies for 1, 1/2 and 1/4. */
static void check_ball(const char *path, const tactus_hybrid_solver *solver)
{
    double impacts[16] = {0}, start = 0.7;
    load(path, WORDS("g=2", "period=0.1"));
    DONE(tactus_fmu_start(fmu, OPTIONS(EXCHANGE, .solver = solver, .solver_step = 0.03,
                                       .start_time = &start, .event_rows = true,
                                       .on_row = note_impact, .context = impacts)));
    DONE(tactus_fmu_advance_to(fmu, start + 3.05));
    EXPECT(impacts[0] == 4, "%g", impacts[0]);
    for (int i = 1; i <= 4; i++)
        EXPECT_NEAR(impacts[i], start + 3 - pow(0.5, i - 2), *solver ? 1e-5 : 1e-12);
    EXPECT(get("ticks") == 30, "%g", get("ticks"));
}

Test(library, state_events_are_located_and_time_events_are_exact)
{
    with_each_solver(check_ball);
}

static double signal_after(tactus_devs_model *model, double until, const char *name)
{
    double value = NAN;
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    EXPECT(!tactus_hybrid_start(simulator, model, NULL) && !tactus_hybrid_run(simulator, until) &&
               !tactus_hybrid_get_signal(simulator, name, &value) &&
               !tactus_hybrid_finish(simulator),
           "%s", tactus_hybrid_error_message(simulator));
    EXPECT(temporary_folder_is_empty());
    tactus_hybrid_simulator_free(simulator);
    return value;
}

/* a' = -b and b' = a: a circle, which coupling at steps and not at stages would miss by 1e-2. */
Test(library, two_fmus_are_one_continuous_system_in_a_hybrid_model)
{
    tactus_devs_model *model = tactus_devs_model_new("circle");
    tactus_hybrid_add_fmu(model, "a", "probe2.fmu", WORDS("k=0"), NULL);
    tactus_hybrid_add_fmu(model, "b", "probe3.fmu", WORDS("k=0", "x=0", "row_in=5 6"), NULL);
    tactus_hybrid_add_gain(model, "minus", -1, NULL);
    tactus_devs_couple(model, "a.x", "b.u");
    tactus_devs_couple(model, "b.x", "minus.in");
    tactus_devs_couple(model, "minus.out", "a.u");
    EXPECT_NEAR(signal_after(model, 2, "a.x"), cos(2), 1e-9);
    EXPECT_NEAR(signal_after(model, 1, "b.y"), 2 * cos(1), 1e-9);
    EXPECT(signal_after(model, 0, "b.row_out[2]") == 6);
    EXPECT(signal_after(model, 0, "b.ball/h") == 1);
    tactus_devs_model_free(model);
}

Test(library, a_discrete_input_follows_the_events_of_another_part)
{
    tactus_devs_model *model = tactus_devs_model_new("m");
    tactus_hybrid_add_fmu(model, "clock", "probe3.fmu", WORDS("period=0.25", "end_at=0.8"), NULL);
    tactus_hybrid_add_fmu(model, "echo", "probe2.fmu", NULL, NULL);
    tactus_devs_couple(model, "clock.ticks", "echo.count_in");
    tactus_devs_couple(model, "echo.count_out", "clock.count_in");
    EXPECT(signal_after(model, 0.5, "clock.count_out") == 2);
    EXPECT(signal_after(model, 5, "echo.count_out") == 3);
    tactus_devs_model_free(model);
}

Test(library, a_hybrid_model_names_the_faults_of_its_fmus)
{
    tactus_devs_model *model = tactus_devs_model_new("m");
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_hybrid_add_fmu(NULL, "a", "probe2.fmu", NULL, NULL));
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_hybrid_add_fmu(model, "a", NULL, NULL, NULL));
    GIVES(TACTUS_NAME_NOT_FOUND,
          tactus_hybrid_add_fmu(model, "a", "probe2.fmu", WORDS("q=1"), NULL));
    pack_probe("x.fmu", 3, "<ModelExchange", "<Other");
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_hybrid_add_fmu(model, "a", "x.fmu", NULL, NULL));
    EXPECT_PART(tactus_devs_model_error_message(model), "m.a: x.fmu: it is not for Model Exchange");
    OK(tactus_hybrid_add_fmu(model, "a", "probe2.fmu", WORDS("fault=1"), NULL));
    GIVES(TACTUS_INVALID_MODEL, tactus_hybrid_add_fmu(model, "a", "probe2.fmu", NULL, NULL));
    tactus_devs_model_clear_error(model);
    tactus_hybrid_simulator *simulator = tactus_hybrid_simulator_new();
    OK(tactus_hybrid_start(simulator, model, NULL));
    GIVES(TACTUS_MODEL_FAILED, tactus_hybrid_run(simulator, 2));
    EXPECT_PART(tactus_hybrid_error_message(simulator), "fmi2SetTime gave Error: the valve");
    tactus_hybrid_simulator_free(simulator);
    OK(tactus_devs_couple(model, "a.y", "a.u"));
    simulator = tactus_hybrid_simulator_new();
    GIVES(TACTUS_ALGEBRAIC_LOOP, tactus_hybrid_start(simulator, model, NULL));
    tactus_hybrid_simulator_free(simulator);
    tactus_devs_model_free(model);
}

Test(library, a_fault_in_an_input_file_names_its_line)
{
    static const char *const cases[][2] = {
        {"time,uu\n0,1\n", "in.csv:1: Probe has no variable \"uu\"; did you mean \"u\"?"},
        {"time,y\n0,1\n", "in.csv:1: the column \"y\" is neither an input nor"},
        {"time,u,U\n0,1,1\n", "in.csv:1: there are two columns"},
        {"time,u\n", "in.csv:1: the column \"u\" has no value"},
        {"time,u\n1,1\n0,1\n", "in.csv:3: the time 0 is before the row above"},
        {"time,u\n0,1,5\n", "in.csv:2: cell 3 has a value, and no name"},
        {"time,u\n0,NaN\n", "in.csv:2: \"u\" is not a number here"},
        {"time,u\n0,\"1,000\"\n", "in.csv:2: \"1,000\" is ambiguous"},
        {"time,count_in\n0,1.5\n", "in.csv:2: \"1.5\" is not a value of \"count_in\""},
    };
    load("probe3.fmu", NULL);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        write_file("in.csv", cases[i][0]);
        RESULT(ERROR_READING_FILE, tactus_fmu_read_inputs(fmu, "in.csv"), cases[i][1]);
    }
    tactus_fmu_free(fmu);
}

static void expect_changes_refused(tactus_fmu *subject, tactus_status status)
{
    tactus_fmu_connection connection = {sizeof connection, "u", true, "A", "b"};
    GIVES(status, tactus_fmu_check(subject, NULL));
    GIVES(status, tactus_fmu_set(subject, "u", &(double){1}, 1));
    GIVES(status, tactus_fmu_assign(subject, "u=1"));
    GIVES(status, tactus_fmu_read_inputs(subject, "in.csv"));
    GIVES(status, tactus_fmu_connect(subject, &connection));
    GIVES(status, tactus_fmu_start(subject, NULL));
    GIVES(status, tactus_fmu_advance_to(subject, 9));
    GIVES(status, tactus_fmu_run(subject, NULL));
    GIVES(status, tactus_fmu_run_federate(subject, NULL, NULL, 0));
}

static void expect_no_run(tactus_fmu *subject)
{
    expect_changes_refused(subject, TACTUS_INVALID_ARGUMENT);
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_get(subject, "x", &(double){0}, 1));
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_get_text(subject, "x", &(const char *){0}));
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_load_file(subject, NULL));
    EXPECT(!tactus_fmu_find_variable(subject, NULL) && !tactus_fmu_variable_at(subject, 29));
    EXPECT(!tactus_fmu_has_ended(subject) && *tactus_fmu_error_message(subject));
}

static void meddle(tactus_fmu *observed, void *context)
{
    expect_changes_refused(observed, TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK);
    GIVES(TACTUS_CALL_NOT_ALLOWED_FROM_WITHIN_CALLBACK, tactus_fmu_finish(observed));
    tactus_fmu_free(observed);
    ++*(int *)context;
}

Test(library, null_and_stale_arguments_are_refused)
{
    expect_no_run(NULL);
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_finish(NULL));
    EXPECT(!tactus_fmu_describe(NULL) && isnan(tactus_fmu_time(NULL)));
    EXPECT(!tactus_fmu_default_encoding(TACTUS_FMU_CLOCK));
    expect_no_run(fmu = tactus_fmu_new());
    EXPECT(!tactus_fmu_describe(fmu));

    int rows = 0;
    load("probe3.fmu", NULL);
    EXPECT_TEXT(tactus_fmu_find_variable(fmu, "broad")->name, "wide_out");
    RESULT(INVALID_ARGUMENT, tactus_fmu_load_file(fmu, "probe2.fmu"), "an archive is loaded");
    RESULT(INVALID_ARGUMENT, tactus_fmu_set(fmu, "u", NULL, 1), "null");
    RESULT(INVALID_ARGUMENT, tactus_fmu_set(fmu, "text_in", &(double){1}, 1), "String");
    RESULT(INVALID_ARGUMENT, tactus_fmu_assign(fmu, NULL), "NAME=VALUE");
    RESULT(INVALID_ARGUMENT, tactus_fmu_assign(fmu, "size=99999999999"), "too large");
    RESULT(INVALID_ARGUMENT, tactus_fmu_read_inputs(fmu, NULL), "null");
    RESULT(INVALID_ARGUMENT, tactus_fmu_connect(fmu, NULL), "needs an object class");
    RESULT(INVALID_ARGUMENT, tactus_fmu_start(fmu, &(tactus_fmu_options){0}), "size");
    RESULT(INVALID_ARGUMENT, tactus_fmu_start(fmu, OPTIONS(.kind = 3)), "kind");
    DONE(tactus_fmu_start(fmu,
                          OPTIONS(.stop_time = &(double){2}, .on_row = meddle, .context = &rows)));
    DONE(tactus_fmu_advance_to(fmu, 1));
    RESULT(LOGICAL_TIME_ALREADY_PASSED, tactus_fmu_advance_to(fmu, 0.5), "at 1 already");
    RESULT(INVALID_LOGICAL_TIME, tactus_fmu_advance_to(fmu, NAN), "not a time");
    RESULT(END_OF_RUN, tactus_fmu_advance_to(fmu, 3), "ends at 2");
    RESULT(INVALID_ARGUMENT, tactus_fmu_assign(fmu, "g=1"), "during a run");
    RESULT(INVALID_ARGUMENT, tactus_fmu_get(fmu, "x", NULL, 1), "null");
    RESULT(INVALID_ARGUMENT, tactus_fmu_get(fmu, "row_out", &(double){0}, 1), "2 of Float32");
    RESULT(INVALID_ARGUMENT, tactus_fmu_get_text(fmu, "x", NULL), "null");
    DONE(tactus_fmu_finish(fmu));
    EXPECT(rows == 2 && temporary_folder_is_empty());
    expect_no_run(fmu);
    DONE(tactus_fmu_finish(fmu));
    tactus_fmu_free(fmu);
}
