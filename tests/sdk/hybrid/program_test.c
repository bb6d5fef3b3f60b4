/* The water tank and the benchmark, as a user runs them. */
#include "hybrid/support.h"

#include <jansson.h>
#include <signal.h>
#include <unistd.h>

HYBRID_SUITE(program);

static child program;

static const char *run(int status, const char *const *words)
{
    child_start(&program, words, NULL);
    static char output[sizeof program.text];
    (void)snprintf(output, sizeof output, "%s", child_output(&program));
    int given = child_wait(&program);
    cr_assert_eq(given, status, "status %d: %s", given, child_errors(&program));
    return status ? child_errors(&program) : output;
}

#define TANK(status, ...) run(status, WORDS(build_path("examples/water-tank"), __VA_ARGS__))

static void expect_switches(const char *output, double leak, size_t count, double tolerance)
{
    json_t *result = json_loads(output, 0, NULL), *switches = json_object_get(result, "switches");
    cr_assert(json_is_array(switches) && json_array_size(switches) == count, "%s", output);
    for (size_t i = 0; i < count; i++)
        NEAR(json_number_value(json_array_get(switches, i)), tank_switch(leak, i), tolerance);
    json_decref(result);
}

Test(program, default_tank_switches_at_5_15_20_30)
{
    cr_assert(tank_switch(0, 0) == 5 && tank_switch(0, 1) == 15 && tank_switch(0, 3) == 30);
    expect_switches(TANK(0, "--json"), 0, 13, 1e-9);
    expect_switches(TANK(0, "--json", "--until", "0"), 0, 0, 0);
    expect_switches(TANK(0, "--json", "--inflow", "0.1"), 0, 0, 0);
    expect_text(TANK(0, "--inflow", "0.75", "--outflow", "0.25", "--until", "7", "--step", "0.3"),
                "   2.000000000 s  full: the valve closes\n   6.000000000 s  empty");
}

WITH_EACH_SOLVER(program, leaky_tank_matches_the_closed_form_alone_and_federated)
{
    const char *solver = options.solver ? "cvode" : "rk4";
    char *alone = strdup(TANK(0, "--leak", "0.05", "--until", "140", "--solver", solver, "--json"));
    expect_switches(alone, 0.05, 20, 1e-6);
    cr_assert_str_eq(
        TANK(0, "--leak", "0.05", "--until", "140", "--solver", solver, "--json", "--federated"),
        alone);
    free(alone);
}

Test(program, federated_tank_writes_its_files)
{
    TANK(0, "--federated", "--plot", "tank.svg", "--trace", "trace.csv");
    expect_text(read_text("tank.svg"), ">level<");
    expect_text(read_text("trace.csv"), "water-tank.controller");
    cr_assert_str_eq(TANK(0, "--federated", "--csv", "-", "--signals", "valve,source.out",
                          "--sample", "1", "--until", "2"),
                     "time,valve,source.out\n0,1,0.3\n1,1,0.3\n2,1,0.3\n");
}

Test(program, loss_of_the_discrete_half_fails_the_run)
{
    child_start(
        &program,
        WORDS(build_path("examples/water-tank"), "--federated", "--until", "1e6", "--csv", "-"),
        NULL);
    cr_assert_str_eq(child_line(&program), "time,level,valve");
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/task/%d/children", program.pid, program.pid);
    pid_t discrete = (pid_t)strtol(read_text(path), NULL, 10);
    cr_assert(discrete > 1 && kill(discrete, SIGKILL) == 0);
    while (fgetc(program.output) != EOF)
        continue;
    cr_assert_eq(child_wait(&program), 1);
    expect_text(child_errors(&program),
                "federate 'discrete', the other half of the model, was lost");
}

Test(program, wrong_usage_is_named)
{
    expect_text(TANK(2, "--leak", "-1"), "--leak is a number of 0 or more, not \"-1\"");
    expect_text(TANK(2, "--step", "0"), "--step is a number above zero");
    expect_text(TANK(2, "--until", "nan"), "--until is a number");
    expect_text(TANK(2, "--solver", "euler"), "--solver is rk4 or cvode");
    expect_text(TANK(2, "--seed", "-1"), "--seed is a whole number");
    expect_text(TANK(2, "--role", "both"), "--role is continuous, discrete or whole");
    expect_text(TANK(2, "--json", "--csv", "-"), "standard output");
    expect_text(TANK(2, "--federated", "--signals", "levle"), "no signal \"levle\"");
    expect_text(TANK(2, "--federated", "--plot", "no/tank.svg"), "no/tank.svg");
    expect_text(TANK(2, "--federated", "--trace", "no/trace.csv"), "no/trace.csv");
    if (!tactus_hybrid_has_solver(TACTUS_HYBRID_CVODE))
        expect_text(TANK(2, "--solver", "cvode"), "has no CVODE");
}

Test(program, an_option_with_no_effect_gets_a_warning)
{
    TANK(0, "--until", "1");
    cr_assert_str_eq(child_errors(&program), "");
    static const char *const idle[][2] = {{"--tolerance=1e-9", "the tolerance has no effect"},
                                          {"--sample=1", "--sample has no effect without --csv"},
                                          {"--signals=level", "--signals has no effect"},
                                          {"--publish=1", "no effect outside a federation"}};
    for (size_t i = 0; i < sizeof idle / sizeof *idle; i++) {
        TANK(0, "--until", "1", idle[i][0]);
        expect_text(child_errors(&program), idle[i][1]);
    }
}

Test(program, a_tank_too_stiff_for_rk4_fails_alone_and_federated)
{
    expect_text(TANK(1, "--leak", "300", "--inflow", "400"), "RK4 is unstable");
    expect_text(TANK(1, "--leak", "300", "--inflow", "400", "--federated"), "RK4 is unstable");
}

Test(program, federation_file_runs_the_two_halves_to_its_end_time)
{
    cr_assert_eq(symlink(build_path("."), "build"), 0);
    run(0, WORDS("cp", "-r", source_path("examples"), "."));
    const char *output =
        run(0, WORDS(build_path("tactus"), "run", "examples/water-tank/federation.yaml"));
    expect_text(output, "continuous |   35.000000000 s  full: the valve closes\n"
                        "continuous |   40.000000000 s  the level is 0.500000 m; switches: 5\n");
}

Test(program, benchmark_checks_and_reports_each_form)
{
    const char *output = run(0, WORDS(build_path("tactus-bench"), "hybrid", "--states", "13",
                                      "--steps", "50", "--until", "30", "--rounds", "2", "--json"));
    expect_text(output, "\"batched\"");
    expect_text(output, "\"federated_s\"");
    expect_text(run(2, WORDS(build_path("tactus-bench"), "hybrid", "--states", "0")), "--states");
}
