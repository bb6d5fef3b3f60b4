/* Named signals of programs, hybrid and DEVS models and lines, and the run's table and figure. */
#include "fmi/pack.h"

#include <stdarg.h>
#include <unistd.h>

/* Each is der(x) = u - x. */
#define FMU_PLANT "fmu: state3.fmu, start: {xx: -1, xu: 1}, csv: none"
#define HYBRID_PLANT "command: models plant --step 0.001"
#define CONTROL "command: models control"
#define DOUBLER "fmu: direct3.fmu, start: {yu: 2}, csv: none"
/* It answers with the time, and the sum of its first inputs so far. */
#define ADDER "api: lines, command: [sh, adder.sh], outputs: [t, sum]"

static void enter_signal_folder(void)
{
    enter_linear_folder();
    EXPECT(symlink(build_path("tests/sdk/fmi/signal-models"), "models") == 0);
    write_file("adder.sh", "echo '# ready'; while read -r t a rest; do sum=$((sum + ${a:-1})); "
                           "echo \"$t, $sum\"; done");
}

TestSuite(signals, .timeout = SUITE_TIMEOUT, .init = enter_signal_folder,
          .fini = remove_scratch_folder);

/* Gives the table, if the run succeeds. */
__attribute__((format(printf, 2, 3))) static const char *run_file(int status, const char *format,
                                                                  ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_file("f.yaml", text);
    TACTUS(status, "run", "f.yaml", "--csv", "all.csv");
    return status ? errors : read_file("all.csv");
}

/* Over a step h with u held, the plant goes to u + (x - u) exp(-h). */
static void expect_sampled_loop(const char *rows, double start, const char *label)
{
    double x = 0, integral = 0, h = 0.05;
    for (size_t k = 0; k <= 20; k++) {
        double u = 10 * (1 - x) + 10 * integral;
        EXPECT(fabs(cell(rows, k, 0) - start - h * (double)k) < 1e-12 &&
                   fabs(cell(rows, k, 1) - x) < 1e-9 && fabs(cell(rows, k, 2) - u) < 1e-8,
               "%s: row %zu lacks %.12g, %.12g:\n%s", label, k, x, u, rows);
        integral += (1 - x) * h;
        x = u + (x - u) * exp(-h);
    }
    EXPECT(isnan(cell(rows, 21, 0)), "%s", rows);
}

#define LOOP_HEAD "results: [plant.x, control.u]\nfederates:\n"
#define PLANT_LINE "- {name: plant, %s, step: 0.05, inputs: {u: control.u}}\n"
#define CONTROL_LINE "- {name: control, " CONTROL ", inputs: {x: plant.x}}\n"

Test(signals, a_program_closes_a_loop_with_no_lag_in_every_coupling)
{
    for (const char *const *mode = WORDS("parallel", "ordered", "iterative", "joint"); *mode;
         mode++) {
        const char *rows = run_file(
            0, "until: 1\ncoupling: %s\n" LOOP_HEAD PLANT_LINE CONTROL_LINE, *mode,
            strcmp(*mode, "joint") ? FMU_PLANT : FMU_PLANT ", solver: rk4, solver_step: 0.001");
        EXPECT(!strstr(errors, "warning"), "%s", errors);
        expect_sampled_loop(rows, 0, *mode);
    }
}

Test(signals, a_hybrid_plant_closes_a_loop_in_either_order_of_the_file)
{
    expect_sampled_loop(run_file(0, "until: 1\n" LOOP_HEAD PLANT_LINE CONTROL_LINE, HYBRID_PLANT),
                        0, "plant first");
    expect_sampled_loop(run_file(0, "until: 1\n" LOOP_HEAD CONTROL_LINE PLANT_LINE, HYBRID_PLANT),
                        0, "controller first");
}

/* With u = 2 (1 - x) held, a step h leads from x to u + (x - u) exp(-h). */
Test(signals, an_fmu_controls_a_plant_that_has_no_feedthrough_with_no_lag)
{
#define FMU_CONTROL                                                                                \
    "until: 1\ncoupling: %s\nresults: [plant.x]\nfederates:\n"                                     \
    "- {name: c, " DOUBLER ", step: 0.25, inputs: {u: {from: plant.x, factor: -1, offset: 1}}}\n"  \
    "- {name: plant, " HYBRID_PLANT ", inputs: {u: c.y}, feedthrough: %s}\n"
    for (const char *const *mode = WORDS("ordered", "iterative"); *mode; mode++) {
        const char *rows = run_file(0, FMU_CONTROL, *mode, "false");
        EXPECT(!strstr(errors, "warning"), "%s", errors);
        double x = 0;
        for (size_t k = 0; k <= 4; k++) {
            EXPECT_NEAR(cell(rows, k, 1), x, 1e-10);
            x = 2 * (1 - x) + (x - 2 * (1 - x)) * exp(-0.25);
        }
    }
    (void)run_file(0, FMU_CONTROL, "ordered", "true");
    EXPECT_PART(errors, "give it 'feedthrough: false' for no lag");
}

Test(signals, a_loop_follows_the_start_time)
{
    for (const char *const *plant = WORDS(FMU_PLANT, HYBRID_PLANT); *plant; plant++)
        expect_sampled_loop(
            run_file(0, "start_time: 10.1\nuntil: 11.1\n" LOOP_HEAD PLANT_LINE CONTROL_LINE,
                     *plant),
            10.1, *plant);
}

/* The count rises by one at each 0.25, and each rise adds 1 - exp(-t) from there on. */
Test(signals, a_hybrid_model_takes_an_event_at_its_own_time)
{
    const char *rows =
        run_file(0, "start_time: 2\nuntil: 3\nresults: [plant.x]\nfederates:\n"
                    "- {name: clock, command: models clock}\n"
                    "- {name: plant, " HYBRID_PLANT ", step: 0.9, inputs: {u: clock.count}}\n");
    EXPECT_NEAR(cell(rows, 1, 0), 2.9, 1e-15);
    EXPECT_NEAR(cell(rows, 1, 1), 3 - exp(-0.65) - exp(-0.4) - exp(-0.15), 1e-10);
}

Test(signals, an_ordered_chain_of_every_kind_has_no_lag)
{
    const char *rows = run_file(
        0, "until: 2\ncoupling: ordered\nresults: [last.y, sum.sum, d.twice, h.y]\nfederates:\n"
           "- {name: last, " DOUBLER ", step: 1, inputs: {u: h.y}}\n"
           "- {name: h, " HYBRID_PLANT ", inputs: {u: {from: d.twice, factor: 3, offset: 1}}}\n"
           "- {name: d, command: models clock, inputs: {in: sum.sum}}\n"
           "- {name: sum, " ADDER ", inputs: {a: first.y}}\n"
           "- {name: first, " DOUBLER ", step: 1, inputs: {u: source.sum}}\n"
           "- {name: source, " ADDER "}\n");
    EXPECT_PART(rows, "time,last.y,sum.sum,d.twice,h.y\n0,13,2,4,6.5\n1,37,6,12,18.5\n"
                      "2,73,12,24,36.5\n");
}

/* u = y / 2 + 1 and y = u / 2 of each other. */
Test(signals, an_algebraic_loop_of_hybrid_models_settles_or_fails)
{
#define TWO_HYBRIDS                                                                                \
    "until: 1\nresults: [a.y]\nfederates:\n"                                                       \
    "- {name: a, " HYBRID_PLANT ", step: 1, inputs: {u: {from: b.y, offset: 1, factor: %d}}}\n"    \
    "- {name: b, " HYBRID_PLANT ", inputs: {u: a.y}}\n"
    EXPECT_NEAR(cell(run_file(0, TWO_HYBRIDS, 1), 0, 1), 2. / 3, 1e-12);
    EXPECT_PART(run_file(1, TWO_HYBRIDS, 5), "'y' is in an algebraic loop");
}

Test(signals, units_are_converted_and_head_the_columns)
{
    pack_linear("watts.fmu", 3, true, "unit='W'");
#define THREE_UNITS                                                                                \
    "until: 1\ncoupling: ordered\nunits: convert\nresults: [a.sum, b.y, b.u, c.a]\nfederates:\n"   \
    "- {name: a, " ADDER ", units: {sum: kJ/s, t: degC}}\n"                                        \
    "- {name: b, fmu: watts.fmu, start: {yu: 2}, step: 1, inputs: {u: a.sum}}\n"                   \
    "- {name: c, " CONTROL ", inputs: {a: a.t, x: a.t}, units: {a: %s}, step: 1}\n"
    EXPECT_PART(run_file(0, THREE_UNITS, "K"), "time,a.sum [kJ/s],b.y [W],b.u [W],c.a [K]\n"
                                               "0,1,2000,1000,273.15\n1,2,4000,2000,274.15\n");
    TACTUS(0, "run", "f.yaml", "--plot", "all.svg", "--signals", "b.y, a.t");
    EXPECT_PART(read_file("all.svg"), ">degC<");
    EXPECT_PART(read_file("all.svg"), ">b.y<");
    EXPECT_PART(run_file(2, THREE_UNITS, "m/s2"),
                "a.t is in degC, and c.a in m/s2, which measure different");
}

Test(signals, the_table_holds_discrete_signals_and_leaves_gaps_in_continuous_ones)
{
    const char *rows = run_file(0, "until: 1\nfederates:\n- {name: a, " ADDER ", step: 1}\n"
                                   "- {name: b, fmu: state3.fmu, step: 1, variables: [y]}\n"
                                   "- {name: c, command: models clock, outputs: [count]}\n");
    EXPECT_PART(rows, "time,a.t,a.sum,b.y,c.count\n0,0,1,0,\n0.25,0,1,,1\n");
    EXPECT_PART(rows, "\n1,1,2,0,4\n");
    TACTUS(2, "run", "f.yaml", "--csv", "./f.yaml");
    EXPECT_PART(errors, "reads or writes already");
}

Test(signals, the_table_ends_where_an_fmu_ends_the_run)
{
    const char *rows = run_file(0, "until: 9\nresults: [a.x, b.x]\nfederates:\n"
                                   "- {name: a, fmu: state3.fmu, step: 1, start: {end_at: 2}}\n"
                                   "- {name: b, fmu: state3.fmu, step: 3}\n");
    EXPECT(cell(rows, 2, 0) == 2 && isnan(cell(rows, 3, 0)), "%s", rows);
}

Test(signals, every_kind_goes_on_from_a_save_as_if_unbroken)
{
    char whole[8192];
    (void)snprintf(
        whole, sizeof whole, "%s",
        run_file(0,
                 "until: 1\nfederates:\n" PLANT_LINE CONTROL_LINE
                 "- {name: d, command: models clock, inputs: {in: a.sum}, outputs: [twice]}\n"
                 "- {name: a, " ADDER ", step: 0.1}\n",
                 HYBRID_PLANT));
    TACTUS(0, "run", "f.yaml", "--save-at", "0.55", "--record", "run.db");
    TACTUS(0, "run", "f.yaml", "--restore", "0.55", "--csv", "rest.csv");
    const char *rest = strchr(read_file("rest.csv"), '\n');
    EXPECT(strcmp(strstr(whole, "\n0.6,"), rest) == 0, "%s\n%s", whole, rest);
}

Test(signals, a_mistake_in_the_file_is_refused_by_name)
{
    static const char *const cases[][3] = {
        {"", "{name: b, " CONTROL ", inputs: {x: a.sun}}", "did you mean 'sum'?"},
        {"", "{name: b, " CONTROL ", inputs: {x: aa.sum}}", "is not FEDERATE.SIGNAL"},
        {"", "{name: b, " CONTROL ", inputs: {x: a.t}, start: {z: 1}}", "'z' is in neither"},
        {"", "{name: b, " CONTROL ", outputs: {u: a.t}}", "is a list of names"},
        {"", "{name: b, " CONTROL ", inputs: {x: a.t, x: a.sum}}", "in 'inputs' twice"},
        {"", "{name: b, " CONTROL ", outputs: [u], step: 0}", "above zero"},
        {"results: [b.u]\n", "{name: c, " CONTROL "}", "the result 'b.u' is not"},
        {"coupling: ordered\nprocesses: one\n", "{name: b, " DOUBLER ", inputs: {u: a.t}}",
         "steps after the program 'a'"},
        {"coupling: iterative\n",
         "{name: b, " DOUBLER ", inputs: {u: c.u}}\n- {name: c, " CONTROL ", inputs: {x: b.y}}",
         "b.y depends directly on federate 'c'"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        EXPECT_PART(run_file(2, "until: 1\n%sfederates:\n- {name: a, " ADDER ", step: 1}\n- %s\n",
                             cases[i][0], cases[i][1]),
                    cases[i][2]);
}

Test(signals, a_federate_that_does_not_fit_its_signals_fails_the_run)
{
    static const char *const cases[][2] = {
        {CONTROL ", inputs: {y: a.t}", "reads 'x', which is not in its 'inputs'"},
        {CONTROL ", inputs: {x: a.t}, outputs: [v]", "'v', which the program has not set"},
        {HYBRID_PLANT ", inputs: {v: a.t}", "has no such input"},
        {"command: models clock, step: 1, outputs: [count]", "takes no 'step'"},
        {"command: models clock, inputs: {in: a.t}", "0.5 came from a.t"},
        {"api: lines, command: [sh, adder.sh], outputs: [u], step: 1", "is not 1 number"},
        {"api: lines, command: [sh, -c, 'read t; echo 1'], outputs: [u], step: 1",
         "exited with status 0 at time 1"},
        {"api: lines, command: [sh, -c, 'echo 0; cat'], outputs: [u], step: 1", "more lines"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        (void)run_file(1,
                       "until: 1\nfederates:\n- {name: a, " ADDER ", step: 0.5}\n- {name: b, %s}\n",
                       cases[i][0]);
        EXPECT_PART(errors, cases[i][1]);
    }
}

/* The program fails the first time that it is asked for time 0.8. */
Test(signals, a_restarted_run_ends_with_the_table_of_an_unbroken_one)
{
    char whole[8192];
    write_file("once.sh",
               "while read -r t; do if [ $t = 0.8 ] && rm fault 2>/dev/null; then exit 3; fi; "
               "echo $t; done");
    (void)snprintf(
        whole, sizeof whole, "%s",
        run_file(0,
                 "until: 1\nfederates:\n" PLANT_LINE CONTROL_LINE
                 "- {name: a, api: lines, command: sh once.sh, outputs: [t], step: 0.1}\n",
                 HYBRID_PLANT));
    write_file("fault", "");
    TACTUS(0, "run", "f.yaml", "--save-every", "0.25", "--restart", "1", "--csv", "again.csv");
    EXPECT_PART(errors, "going on from the save");
    EXPECT(strcmp(read_file("again.csv"), whole) == 0, "%s", read_file("again.csv"));
    EXPECT(count_paths("saves/*.samples") == 0);
}
