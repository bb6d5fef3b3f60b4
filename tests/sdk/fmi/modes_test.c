/* The ways to couple FMUs, against closed forms, and what a connection does to a value. */
#include "fmi/linear.h"
#include "fmi/pack.h"

#include <stdarg.h>
#include <tactus/fmi.h>
#include <tactus/hybrid.h>

TestSuite(modes, .timeout = SUITE_TIMEOUT, .init = enter_linear_folder,
          .fini = remove_scratch_folder);

__attribute__((format(printf, 2, 3))) static void run_file(int status, const char *format, ...)
{
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    write_file("f.yaml", text);
    TACTUS(status, "run", "f.yaml");
    EXPECT(temporary_folder_is_empty());
}

#define EXPECT_NO_WARNING() EXPECT(!strstr(errors, "warning"), "%s", errors)

static size_t count_parts(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

/* Of the first column of a.csv. */
static double largest_error(double (*exact)(double time), double until)
{
    const char *rows = read_file("a.csv");
    double largest = 0, time = NAN;
    for (; !isnan(cell(rows, 0, 0)); rows = strchr(rows, '\n') + 1) {
        time = cell(rows, 0, 0);
        largest = fmax(largest, fabs(cell(rows, 0, 1) - exact(time)));
    }
    EXPECT(time == until, "the rows end at %g", time);
    return largest;
}

static const char *solver_of(const char *head)
{
    return strstr(head, "joint") ? ", solver: rk4" : "";
}

/* The plant is der(x) = u - x. The controller, 10 e + 10 times the integral of e, cancels its pole.
 */
static double settling(double time)
{
    return 1 - exp(-10 * time);
}

static double pi_loop(const char *head, double step)
{
    run_file(0,
             "coupling: %s\nuntil: 2\nfederates:\n"
             "- {name: pi, fmu: direct3.fmu, step: %g, csv: none, inputs: {u: a.x},\n"
             "   start: {xu: -1, x1: 1, yx: 10, yu: -10, y1: 10}}\n"
             "- {name: a, fmu: state2.fmu, step: %g, csv: a.csv, variables: x, inputs: {u: pi.y},\n"
             "   start: {xx: -1, xu: 1}%s}\n",
             head, step, step, solver_of(head));
    return largest_error(settling, 2);
}

static double swinging(double time)
{
    return (1 + cos(sqrt(2) * time)) / 2;
}

static double two_masses(const char *head, double step)
{
    run_file(0,
             "coupling: %s\nuntil: 10\nfederates:\n"
             "- {name: a, fmu: state3.fmu, step: %g, csv: a.csv, variables: x, inputs: {u: b.x},\n"
             "   start: {x: 1, xv: 1, vx: -1, vu: 1}%s}\n"
             "- {name: b, fmu: state2.fmu, step: %g, csv: none, inputs: {u: a.x},\n"
             "   start: {xv: 1, vx: -1, vu: 1}}\n",
             head, step, solver_of(head), step);
    return largest_error(swinging, 10);
}

/* With --verbose this prints the figures of the manual's table. */
Test(modes, each_converges_to_the_closed_forms_at_its_order)
{
    static const struct {
        const char *name;
        double pi_order, spring_order;
    } modes[] = {{"parallel", 1, 1}, {"ordered", 1, 1}, {"iterative", 1, 2}, {"joint", 4, 4}};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        const char *name = modes[i].name;
        double pi[] = {pi_loop(name, 0.02), pi_loop(name, 0.01)};
        double spring[] = {two_masses(name, 0.1), two_masses(name, 0.05)};
        cr_log_info("%s: PI %.2g %.2g, order %.2f; masses %.2g %.2g, order %.2f", name, pi[0],
                    pi[1], log2(pi[0] / pi[1]), spring[0], spring[1], log2(spring[0] / spring[1]));
        EXPECT_NEAR(log2(pi[0] / pi[1]), modes[i].pi_order, 0.25);
        EXPECT_NEAR(log2(spring[0] / spring[1]), modes[i].spring_order, 0.25);
        EXPECT(!strstr(errors, "grows"), "%s", errors);
    }
}

Test(modes, a_loop_that_lag_makes_unstable_gets_warnings_and_is_stable_otherwise)
{
    double error = pi_loop("parallel", 0.125);
    cr_log_info("parallel: %.2g", error);
    EXPECT(error > 2);
    EXPECT_PART(errors, "warning: f.yaml:4: pi.y depends directly on a.x, and lags it by a step");
    EXPECT_PART(errors, "warning: the coupling error of pi.y -> a.u grows");
    for (const char *const *mode = WORDS("ordered", "iterative", "joint"); *mode; mode++) {
        error = pi_loop(*mode, 0.125);
        cr_log_info("%s: %.2g", *mode, error);
        EXPECT(error < 0.5);
        EXPECT_NO_WARNING();
    }
}

Test(modes, rows_are_the_same_on_every_link_and_route_and_in_one_process)
{
    for (const char *const *mode = WORDS("parallel", "ordered", "iterative", "joint"); *mode;
         mode++) {
        char head[128];
        pi_loop(*mode, 0.05);
        char *first = strdup(read_file("a.csv"));
        sprintf(head, "%s\nroutes: direct\nenvironment: {TACTUS_LINK: tcp}", *mode);
        pi_loop(head, 0.05);
        EXPECT_TEXT(read_file("a.csv"), first);
        if (strchr("po", **mode)) {
            sprintf(head, "%s\nprocesses: one", *mode);
            pi_loop(head, 0.05);
            EXPECT_TEXT(read_file("a.csv"), first);
        }
        free(first);
    }
}

/* The save's time is between two steps, so a federate is ahead of it or waits for its sources. */
Test(modes, rows_after_a_restore_are_those_of_an_unbroken_run)
{
    static const char *const cases[][2] = {{"parallel", ""},
                                           {"ordered", ""},
                                           {"iterative", ""},
                                           {"joint", ""},
                                           {"ordered\nprocesses: one", ""},
                                           {"parallel", ", kind: model-exchange, solver: rk4"},
                                           {"iterative", ", kind: model-exchange"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_file(0,
                 "coupling: %s\nuntil: 4\nfederates:\n"
                 "- {name: pi, fmu: direct3.fmu, step: 0.02, csv: none, inputs: {u: a.x},\n"
                 "   start: {xu: -1, x1: 1, yx: 1, yu: -1, y1: 1}}\n"
                 "- {name: a, fmu: state2.fmu, step: 0.02, csv: a.csv, inputs: {u: pi.y},\n"
                 "   start: {xx: -1, xu: 1}%s}\n",
                 cases[i][0], cases[i][1]);
        char *whole = strdup(read_file("a.csv"));
        TACTUS(0, "run", "f.yaml", "--save-at", "0.51");
        EXPECT_TEXT(read_file("a.csv"), whole);
        TACTUS(0, "run", "f.yaml", "--restore", "0.51");
        EXPECT(!strstr(errors, "afresh"), "%s", errors);
        const char *text = read_file("a.csv"), *rows = strchr(text, '\n') + 1;
        EXPECT(strncmp(text, whole, (size_t)(rows - text)) == 0, "the header differs");
        EXPECT(cell(text, 0, 0) > 0.51 && cell(text, 0, 0) < 1.3, "%s", cases[i][0]);
        EXPECT_TEXT(rows, whole + strlen(whole) - strlen(rows));
        free(whole);
    }
}

static tactus_devs_model *make_masses(void *context)
{
    (void)context;
    tactus_devs_model *model = tactus_devs_model_new("masses");
    tactus_hybrid_add_fmu(model, "a", "state3.fmu", WORDS("x=1", "xv=1", "vx=-1", "vu=1"), NULL);
    tactus_hybrid_add_fmu(model, "b", "state2.fmu", WORDS("xv=1", "vx=-1", "vu=1"), NULL);
    tactus_devs_couple(model, "a.x", "b.u");
    tactus_devs_couple(model, "b.x", "a.u");
    return model;
}

ROLE(masses)
{
    tactus_hybrid_program program = {.size = sizeof program, .build = make_masses};
    char *words[] = {"masses", "--csv", "a.csv", "--step", "0.07", "--publish", "0.5", NULL};
    exit(tactus_hybrid_main(&program, 7, words));
}

Test(modes, fmus_that_are_parts_of_a_hybrid_model_are_restored_to_the_bit)
{
    run_file(0, "until: 4\nfederates:\n- {name: m, command: ./player --role masses}\n");
    char *whole = strdup(read_file("a.csv"));
    TACTUS(0, "run", "f.yaml", "--save-at", "1.7");
    EXPECT_TEXT(read_file("a.csv"), whole);
    TACTUS(0, "run", "f.yaml", "--restore", "1.7");
    EXPECT_NO_WARNING();
    const char *text = read_file("a.csv"), *rows = strchr(text, '\n') + 1;
    EXPECT(cell(text, 0, 0) > 1 && cell(text, 0, 0) < 2);
    EXPECT_TEXT(rows, whole + strlen(whole) - strlen(rows));
    free(whole);
}

/* The first attempt ends as an FMU fails, and the second stops short of that. */
Test(modes, a_restart_goes_on_with_the_rows_and_a_check_names_an_fmu_that_cannot)
{
    static const char FORMAT[] =
        "until: 4\nfederates:\n"
        "- {name: a, fmu: state2.fmu, step: 0.002, csv: a.csv, start: {x1: 1}}\n"
        "- {name: b, fmu: state3.fmu, step: 0.1, csv: none, start: {fail_at: %d}}\n";
    run_file(0, FORMAT, 9);
    char *whole = strdup(read_file("a.csv"));
    run_file(1, FORMAT, 3);
    TACTUS(1, "run", "f.yaml", "--save-every", "1", "--restart", "0");
    TACTUS(0, "run", "f.yaml", "--save-every", "1", "--restart", "0", "--until", "2.9");
    EXPECT_PART(errors, "going on from the save 'auto-2'");
    const char *rows = read_file("a.csv");
    EXPECT(strstr(rows, "\n2.898,") && strncmp(rows, whole, strlen(rows) - 100) == 0);
    free(whole);

    zip_t *archive = start_archive(
        "plain.fmu", 3,
        "<fmiModelDescription fmiVersion='3.0' modelName='m' instantiationToken='l'>"
        "<CoSimulation modelIdentifier='linear'/><ModelVariables/></fmiModelDescription>",
        NULL);
    add_built(archive, "binaries/linux64/linear.so", "tests/sdk/fmi/linear.so");
    finish_archive(archive);
    write_file("f.yaml", "until: 4\nfederates:\n- {name: old, fmu: plain.fmu}\n");
    TACTUS(0, "run", "f.yaml", "--check");
    EXPECT_PART(errors, "f.yaml:3: federate 'old' cannot take part in a save");
    TACTUS(2, "run", "f.yaml", "--check", "--save-every", "1");
    EXPECT_PART(errors, "canSerializeFMUState");
}

/* The ramp x = t - start, and three gains of two, each before its source in the file. */
static void run_chain(int status, const char *head, const char *middle)
{
    run_file(
        status,
        "%s\nfederates:\n"
        "- {name: a, fmu: direct2.fmu, step: 1, csv: a.csv, variables: y, start: {yu: 2},\n"
        "   inputs: {u: b.y}}\n"
        "- {name: b, fmu: direct3.fmu, step: 1, csv: none, start: {yu: 2%s}, inputs: {u: c.y}}\n"
        "- {name: c, fmu: direct2.fmu, step: 1, csv: none, start: {yu: 2}, inputs: {u: d.x}}\n"
        "- {name: d, fmu: state3.fmu, step: 0.5, csv: none, start: {x1: 1}}\n",
        head, middle);
}

Test(modes, a_chain_lags_only_in_parallel_which_warns_once)
{
    run_chain(0, "until: 4", "");
    EXPECT_TEXT(read_file("a.csv"), "time,y\n0,0\n1,0\n2,0\n3,0\n4,8\n");
    EXPECT(count_parts(errors, "warning") == 1, "%s", errors);
    EXPECT_PART(errors, "3 connections lag so");
    EXPECT_PART(errors, "tactus: coupling error of d.x -> c.u: 1 (25% of its range) at time 1\n");
    EXPECT(count_parts(errors, "coupling error of") == 3, "%s", errors);
    TACTUS(0, "run", "--json", "f.yaml");
    EXPECT_PART(output, "\"coupling_error\"");
    for (const char *const *head =
             WORDS("until: 3\ncoupling: ordered", "until: 3\ncoupling: iterative",
                   "until: 3\nresolution: 0.25\ncoupling: ORDERED");
         *head; head++) {
        run_chain(0, *head, "");
        EXPECT_TEXT(read_file("a.csv"), "time,y\n0,0\n1,8\n2,16\n3,24\n");
        EXPECT_NO_WARNING();
    }
}

Test(modes, independent_chains_step_side_by_side)
{
    write_file("f.yaml",
               "coupling: ordered\nfederates:\n"
               "- {name: a, fmu: state2.fmu}\n- {name: b, fmu: direct2.fmu, inputs: {u: a.x}}\n"
               "- {name: c, fmu: state2.fmu}\n- {name: d, fmu: direct2.fmu, inputs: {u: c.x}}\n");
    TACTUS(0, "run", "--check", "--json", "f.yaml");
    EXPECT(count_parts(output, "--level=1") == 2 && count_parts(output, "--level") == 2, "%s",
           output);
}

Test(modes, a_federation_starts_at_its_start_time)
{
    for (const char *const *mode = WORDS("ordered", "joint"); *mode; mode++) {
        char head[64];
        sprintf(head, "start_time: 100.5\nuntil: 102\ncoupling: %s", *mode);
        run_chain(0, head, ", y1: 1");
        const char *rows = read_file("a.csv");
        EXPECT(cell(rows, 0, 0) == 100.5 && cell(rows, 1, 0) == 101.5 && cell(rows, 2, 0) == 102,
               "%s", rows);
        for (size_t row = 0; row < 3; row++)
            EXPECT_NEAR(cell(rows, row, 1), 8 * (cell(rows, row, 0) - 100.5) + 2, 1e-9);
    }
    run_chain(2, "start_time: 5\nuntil: 4", "");
    EXPECT_PART(errors, "'until' is before 'start_time'");
}

Test(modes, no_row_rests_on_a_source_that_has_ended_or_failed_within_the_step)
{
    run_chain(0, "until: 9\ncoupling: ordered", ", end_at: 2.5");
    EXPECT_TEXT(read_file("a.csv"), "time,y\n0,0\n1,8\n2,16\n");
    run_chain(0, "until: 9\ncoupling: ordered", ", end_at: 2");
    EXPECT_TEXT(read_file("a.csv"), "time,y\n0,0\n1,8\n2,16\n");
    run_chain(0, "until: 9\ncoupling: joint", ", end_at: 2.5");
    EXPECT(cell(read_file("a.csv"), 2, 0) == 2 && isnan(cell(read_file("a.csv"), 3, 0)));
    EXPECT_PART(errors, "b | tactus: the FMU ended the run at time 2.5");
    run_chain(1, "until: 9\ncoupling: ordered", ", fail_at: 2.5");
    EXPECT(!strstr(read_file("a.csv"), "\n3,"));
}

/* y1 = gain y2 + 2 + x, with x = t, and y2 = y1. */
static void run_loop(int status, const char *head, const char *start, const char *kind)
{
    run_file(status,
             "coupling: %s\nuntil: 1\nfederates:\n"
             "- {name: a, fmu: direct2.fmu, step: 0.5, variables: y, inputs: {u: second.y},\n"
             "   kind: %s, start: {y1: 2, x1: 1, yx: 1, %s}}\n"
             "- {name: second, fmu: direct3.fmu, step: 0.5, csv: a.csv, variables: y, kind: %s,\n"
             "   inputs: {u: a.y}, start: {yu: 1}}\n",
             head, kind, start, kind);
}

Test(modes, iteration_solves_an_algebraic_loop_at_each_point)
{
    for (const char *const *kind = WORDS("cs", "me"); *kind; kind++) {
        run_loop(0, "iterative", "yu: -2", *kind);
        for (size_t row = 0; row < 3; row++)
            EXPECT_NEAR(cell(read_file("a.csv"), row, 1), (2 + 0.5 * (double)row) / 3, 1e-12);
        EXPECT_PART(output, "a      | time,y\na      | 0,0.666666666666");
        EXPECT_NO_WARNING();
    }
    run_loop(0, "iterative", "yu: -999, limit: 1", "cs");
    EXPECT_NEAR(cell(read_file("a.csv"), 2, 1), 0.003, 1e-9);
}

Test(modes, iteration_says_when_it_does_not_converge_or_cannot_go_back)
{
    run_loop(1, "iterative", "yu: 1", "cs");
    EXPECT_PART(errors, "the loop does not converge: after 100 iterations");
    run_loop(1, "iterative\ncoupling_iterations: 2", "yu: -2", "cs");
    EXPECT_PART(errors, "after 2 iterations");
    run_loop(1, "joint", "yu: -2", "me");
    EXPECT_PART(errors, "A joint solver does not solve it");
    run_file(2, "coupling: iterative\nfederates:\n"
                "- {name: a, fmu: direct2.fmu, inputs: {u: b.y}}\n"
                "- {name: b, fmu: probe3.fmu, inputs: {u: a.y}}\n");
    EXPECT_PART(errors, "f.yaml:4: federate 'b' is in a loop with 'a', and its FMU cannot go back");
}

Test(modes, a_co_simulation_steps_in_order_around_a_joint_solver)
{
    run_file(
        0, "coupling: joint\nuntil: 2\nfederates:\n"
           "- {name: a, fmu: direct3.fmu, kind: cs, step: 1, csv: a.csv, variables: y,\n"
           "   start: {yu: 1}, inputs: {u: b.x}}\n"
           "- {name: b, fmu: state2.fmu, step: 1, csv: none, start: {xu: 1},\n"
           "   inputs: {u: {from: c.x, factor: 2, offset: 1}}}\n"
           "- {name: c, fmu: state3.fmu, step: 0.4, csv: none, start: {xu: 1}, inputs: {u: d.y}}\n"
           "- {name: d, fmu: state3.fmu, kind: cs, step: 1, csv: none, start: {y1: 3}}\n");
    EXPECT_NEAR(cell(read_file("a.csv"), 2, 1), 3 * 2 * 2 + 2, 1e-6);
    EXPECT_PART(errors, "federate 'a' is a Co-Simulation, so it keeps its own solver");
}

Test(modes, a_joint_solver_gives_a_tunable_parameter_its_source_at_each_point)
{
    run_file(0, "coupling: joint\nuntil: 1\nfederates:\n"
                "- {name: a, fmu: probe3.fmu, csv: a.csv, variables: k, inputs: {k: b.x}}\n"
                "- {name: b, fmu: state2.fmu, step: 0.5, csv: none, start: {x1: 4}}\n");
    EXPECT_NEAR(cell(read_file("a.csv"), 1, 1), 2, 1e-9);
    EXPECT_NEAR(cell(read_file("a.csv"), 2, 1), 4, 1e-9);
    EXPECT_PART(errors, "coupling error of b.x -> a.k: 1 (25% of its range)");
}

/* What a.u makes of 20 at b.y. */
static double convert(int status, const char *head, const char *from, const char *to,
                      const char *more)
{
    pack_linear("from.fmu", 2, true, from);
    pack_linear("to.fmu", 3, true, to);
    run_file(status,
             "until: 0\n%s\nfederates:\n- {name: b, fmu: from.fmu, csv: none, start: {y1: 20}}\n"
             "- {name: a, fmu: to.fmu, csv: a.csv, variables: u, inputs: {u: {from: b.y%s}}}\n",
             head, more);
    return status ? 0 : cell(read_file("a.csv"), 0, 1);
}

Test(modes, units_are_converted_when_the_file_says_so_and_get_a_warning_otherwise)
{
    const char *yes = "units: convert", *celsius = "unit='degC'", *kelvin = "unit='K'";
    EXPECT(convert(0, yes, celsius, kelvin, "") == 293.15);
    EXPECT_NO_WARNING();
    double value = convert(0, yes, celsius, "unit='degF'", ", factor: 2, offset: -6");
    EXPECT_NEAR(value, 2 * 68 - 6, 1e-12);
    EXPECT(convert(0, yes, "unit='degC' relativeQuantity='true'", kelvin, "") == 20);
    EXPECT(convert(0, "", "unit='kW'", "unit='W'", "") == 20);
    EXPECT_PART(errors, "warning: f.yaml:5: b.y is in kW, and a.u in W.");
    EXPECT(convert(0, "", "unit='kW'", "unit='W'", ", factor: 1000") == 20000);
    EXPECT_NO_WARNING();
    convert(2, yes, "unit='kW'", kelvin, "");
    EXPECT_PART(errors, "which measure different things");
    convert(2, yes, "unit='hp'", "unit='W'", "");
    EXPECT_PART(errors, "there is no definition of hp");
    EXPECT(convert(0, yes, "unit='kW'", kelvin, ", units: ignore") == 20);
}

Test(modes, elements_of_arrays_are_set_connected_and_recorded)
{
    for (const char *const *mode = WORDS("ordered", "joint"); *mode; mode++) {
        run_file(0,
                 "coupling: %s\nuntil: 0.5\nfederates:\n"
                 "- {name: b, fmu: probe3.fmu, csv: none, start: {'row_in[2]': 5, u: 4}}\n"
                 "- {name: a, fmu: probe3.fmu, csv: a.csv, variables: [row_out, 'row_out[3]'],\n"
                 "   start: {size: 3, 'row_in[2]': 7},\n"
                 "   inputs: {'row_in[1]': 'b.row_out[2]', 'row_in[3]': b.y}}\n",
                 *mode);
        EXPECT_TEXT(read_file("a.csv"), "time,row_out,row_out[3]\n0,5 7 8,8\n0.5,5 7 8,8\n");
    }
    TACTUS(2, "fmu", "run", "probe3.fmu", "--set=row_in[0]=1");
    EXPECT_PART(errors, "the elements of \"row_in\" are [1] to [2]");
    TACTUS(2, "fmu", "run", "probe3.fmu", "--set=row_in[2]=1", "--set=size=1");
    EXPECT_PART(errors, "set its size first");
}

Test(modes, a_start_value_that_an_input_file_overrides_gets_a_warning)
{
    write_file("in.csv", "time,u,row_in[2]\n0,1,3\n");
    TACTUS(0, "fmu", "run", "probe3.fmu", "--input=in.csv", "--set=row_in[1]=2", "--stop=0",
           "--variable=row_out");
    EXPECT_TEXT(output, "time,row_out\n0,2 3\n");
    EXPECT_NO_WARNING();
    TACTUS(0, "fmu", "run", "probe3.fmu", "--input=in.csv", "--set=u=2", "--set=row_in[2]=2");
    EXPECT_PART(errors, "warning: the start value given for \"u\" has no effect");
    EXPECT_PART(errors, "warning: the start value given for \"row_in[2]\" has no effect");
}

Test(modes, a_mistake_in_the_coupling_names_its_line)
{
    static const char *const cases[][3] = {
        {"coupling: serial", "", "f.yaml:1: 'coupling' is parallel, ordered, iterative or joint"},
        {"units: yes", "", "f.yaml:1: 'units' is warn, convert or ignore"},
        {"start_time: -1", "", "f.yaml:1: 'start_time' cannot be negative"},
        {"coupling_iterations: 0.5", "", "f.yaml:1: 'coupling_iterations' is a whole number"},
        {"", "inputs: {u: {from: a.x, factor: much}}", "f.yaml:4: 'factor' is a number"},
        {"", "inputs: {u: {factor: 2}}", "or else a 'from'"},
        {"", "inputs: {flag_in: {from: a.flag_out, factor: 2}}", "can have no factor or offset"},
        {"", "inputs: {row_in: a.row_out, 'row_in[1]': a.x}", "has a source already"},
        {"coupling: joint", "inputs: {text_in: a.text_out}", "passes on only numbers"},
        {"coupling: joint", "inputs: {u: a.x}, environment: {A: b}", "share a process"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_file(2,
                 "%s\nfederates:\n- {name: a, fmu: probe3.fmu}\n- {name: b, fmu: probe3.fmu, %s}\n",
                 cases[i][0], cases[i][1]);
        EXPECT_PART(errors, cases[i][2]);
    }
}

Test(modes, members_that_cannot_run_are_refused_before_they_join)
{
    tactus_fmu *fmu = tactus_fmu_new();
    OK(tactus_fmu_load_file(fmu, "state2.fmu"));
    tactus_fmu_member twice[] = {{fmu, "a"}, {fmu, "b"}};
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_run_coupled(NULL, 1, NULL, NULL));
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_fmu_run_coupled(twice, 2, NULL, NULL));
    EXPECT_PART(tactus_fmu_error_message(fmu), "is there twice");
    GIVES(TACTUS_INVALID_ARGUMENT,
          tactus_fmu_run_coupled(twice, 1, &(tactus_fmu_coupling){sizeof(tactus_fmu_coupling), NAN},
                                 NULL));
    tactus_fmu_free(fmu);
}
