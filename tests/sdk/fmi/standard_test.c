/* What FMI 2.0 and 3.0 ask of an importer: clocks, the stop time, steps, aliases and the log. */
#include "fmi/pack.h"

#include <tactus/fmi.h>
#include <tactus/hybrid.h>

FMU_SUITE(standard);

#define RUN(status, fmu, kind, ...) TACTUS(status, "fmu", "run", fmu, "--kind", kind, __VA_ARGS__)
#define WITH(variables) "</ModelVariables>", variables "</ModelVariables>"

Test(standard, an_fmu_with_an_input_clock_is_refused)
{
    pack_probe("x.fmu", 3, WITH("<Clock name='tick' valueReference='90' causality='input'/>"));
    for (const char *const *kind = WORDS("cs", "me"); *kind; kind++) {
        RUN(2, "x.fmu", *kind, "--variable=y");
        EXPECT_PART(errors, "its input \"tick\" is a clock, and clocks are not supported");
        EXPECT_TEXT(output, "");
    }
    TACTUS(0, "fmu", "info", "x.fmu", "--json");
    expect_json(output, "{'runnable': false}");
    write_file("f.yaml", "federates: [{name: a, fmu: x.fmu, variables: [y]}]\n");
    TACTUS(2, "run", "f.yaml", "--check");
    EXPECT_PART(errors, "\"tick\" is a clock");
    tactus_devs_model *model = tactus_devs_model_new("m");
    GIVES(TACTUS_INVALID_ARGUMENT, tactus_hybrid_add_fmu(model, "a", "x.fmu", NULL, NULL));
    EXPECT_PART(tactus_devs_model_error_message(model), "\"tick\" is a clock");
    tactus_devs_model_free(model);
}

Test(standard, clocked_outputs_are_left_out_only_by_the_user)
{
    pack_probe("x.fmu", 3,
               WITH("<Int32 name='held' valueReference='91' causality='output' clocks='90'/>"
                    "<Clock name='tick' valueReference='90' causality='output'/>"));
    RUN(2, "x.fmu", "cs", "--stop=1");
    EXPECT_PART(errors, "its output \"held\" is clocked");
    RUN(2, "x.fmu", "cs", "--variable=held");
    RUN(0, "x.fmu", "cs", "--variable=y");
    write_file("f.yaml", "federates: [{name: a, fmu: x.fmu, variables: [y]}]\n");
    TACTUS(0, "run", "f.yaml");
    write_file("f.yaml", "federates: [{name: a, fmu: x.fmu, variables: [held]}]\n");
    TACTUS(2, "run", "f.yaml", "--check");
}

Test(standard, what_an_fmu_needs_and_tactus_lacks_is_named)
{
    finish_archive(start_archive("x.fmu", 3,
                                 "<fmiModelDescription fmiVersion='3.0' modelName='m' "
                                 "instantiationToken='t'><ScheduledExecution modelIdentifier="
                                 "'probe'/><ModelVariables/></fmiModelDescription>",
                                 ""));
    TACTUS(2, "fmu", "run", "x.fmu");
    EXPECT_PART(errors, "only for Scheduled Execution, which is not supported");
    pack_probe("x.fmu", 3, "Token='probe' >\n<ModelExchange ",
               "Token='' generationTool='Mill'>\n<ModelExchange needsExecutionTool='true' ");
    RUN(1, "x.fmu", "me", "--stop=1");
    EXPECT_PART(errors, "it needs another program installed, and was made by Mill");
}

Test(standard, a_value_outside_its_declared_range_gets_one_warning)
{
    pack_probe("x.fmu", 3, "description='The drive'", "min='-1' max='1'");
    write_file("in.csv", "time,u\n0,0\n2,4\n");
    RUN(0, "x.fmu", "cs", "--input=in.csv");
    EXPECT_TEXT(errors, "tactus: warning: at time 1, \"u\" is given 2, and its max is 1\n");
    pack_probe("x.fmu", 2, "unit='m'", "min='0'");
    RUN(0, "x.fmu", "me", "--set=x=-3");
    EXPECT_PART(errors, "\"x\" is given -3, and its min is 0");
}

/* The probe fails on the least bit past its stop time, and with the fault 10 if it has none. */
Test(standard, the_fmu_is_told_the_stop_time_and_never_taken_past_it)
{
    pack_probe("x.fmu", 2, "StepSize='true'", "StepSize='false'");
    RUN(0, "x.fmu", "cs", "--stop=0.3", "--step=0.1", "--variable=y");
    EXPECT_TEXT(output, "time,y\n0,0\n0.1,0\n0.2,0\n0.3,0\n");
    EACH_FMU (fmu, kind) {
        RUN(0, fmu, kind, "--start=0.3", "--stop=0.9", "--step=1", "--variable=y");
        EXPECT_TEXT(output, "time,y\n0.3,0\n0.9,0\n");
        RUN(0, fmu, kind, "--stop=1.25", "--set=fault=10");
        RUN(0, fmu, kind, "--stop=1", "--step=0.3", "--set=fault=1");
    }
    RUN(0, "probe3.fmu", "me", "--stop=1.25", "--solver=rk4", "--set=period=0.625", "--events",
        "--variable=ticks");
    EXPECT_TEXT(output, "time,ticks\n0,0\n0.5,0\n0.625,0\n0.625,1\n1,1\n1.25,1\n1.25,2\n");
}

Test(standard, a_time_that_rounding_puts_past_the_stop_is_the_stop)
{
    tactus_fmu *fmu = tactus_fmu_new();
    tactus_fmu_options options = {.size = sizeof options, .stop_time = &(double){0.3}};
    OK(tactus_fmu_load_file(fmu, "probe3.fmu"));
    OK(tactus_fmu_start(fmu, &options));
    for (int i = 1; i <= 3; i++)
        OK(tactus_fmu_advance_to(fmu, i * 0.1));
    EXPECT(tactus_fmu_time(fmu) == 0.3);
    tactus_fmu_free(fmu);
}

/* Euler's steps of 0.5 halve x, and two of 0.25 leave 9/16 of it. */
Test(standard, a_step_that_ends_at_another_time_is_completed_or_reported)
{
    RUN(0, "probe3.fmu", "cs", "--set=fault=7", "--stop=0.5", "--variable=x");
    EXPECT_TEXT(output, "time,x\n0,1\n0.5,0.5625\n");
    EXPECT_TEXT(errors, "");
    pack_probe("x.fmu", 3, "StepSize='true'", "StepSize='false'");
    RUN(1, "x.fmu", "cs", "--set=fault=7");
    EXPECT_PART(errors, "returned early, at 0.25, and cannot be brought to 0.5");
    pack_probe("x.fmu", 3, "StepSize='true'", "StepSize='true' fixedInternalStepSize='1'");
    RUN(0, "x.fmu", "cs", "--set=fault=8");
    EXPECT_TEXT(errors, "tactus: warning: asked to step to 0.5, the FMU reached 0, and its values "
                        "are those of that time; take a multiple of its own step, 1\n");
    RUN(1, "probe2.fmu", "cs", "--set=fault=9");
    EXPECT_PART(errors, "fmi2DoStep gave Discard: its whole log may say why (--log all); it got as "
                        "far as 1.5; a step shorter than 0.5");
}

#define ALIAS(name, reference, type)                                                               \
    "<ScalarVariable name='" name "' valueReference='" reference "'><" type "/></ScalarVariable>"

Test(standard, an_alias_is_set_through_the_variable_that_has_the_start_value)
{
    pack_probe("x.fmu", 2,
               WITH(ALIAS("level", "0", "Real") ALIAS("drive", "6", "Real")
                        ALIAS("other", "0", "Integer") ALIAS("twice", "7", "Real")));
    write_file("in.csv", "time,drive\n0,4\n");
    for (const char *const *kind = WORDS("cs", "me"); *kind; kind++) {
        RUN(0, "x.fmu", *kind, "--stop=0", "--set=level=2", "--set=x=3", "--set=level=5",
            "--input=in.csv", "--variable=x", "--variable=y");
        EXPECT_TEXT(output, "time,x,y\n0,5,8\n");
    }
    RUN(2, "x.fmu", "cs", "--set=other=1");
    RUN(2, "x.fmu", "cs", "--set=twice=1");
}

Test(standard, warnings_are_shown_and_the_whole_log_on_request)
{
    EACH_FMU (fmu, kind) {
        RUN(0, fmu, kind, "--set=fault=6");
        EXPECT_PART(errors, "tactus: warning: ball.h is low, in channel #4 of #99# ");
        EXPECT_PART(errors, " at length\ntactus: warning: a retry was needed\n");
        EXPECT(!strstr(errors, "all is well"), "%s", errors);
        RUN(0, fmu, kind, "--set=fault=6", "--log=all");
        EXPECT_PART(errors, "tactus: [all] all is well\n");
        EXPECT_PART(errors, "tactus: warning: [all] ball.h is low");
    }
    RUN(0, "probe3.fmu", "cs", "--set=fault=11");
    EXPECT_TEXT(errors, "tactus: warning: fmi3DoStep gave Warning, and logged no reason\n");
    RUN(2, "probe3.fmu", "cs", "--log=some");
    write_file("f.yaml", "federates: [{name: a, fmu: probe2.fmu, start: {fault: 6}, log: all}]\n");
    TACTUS(0, "run", "f.yaml");
    EXPECT(strstr(errors, "all is well") || strstr(output, "all is well"), "%s", errors);
    setenv("TACTUS_FMU_LOG", "all", true);
    RUN(0, "probe3.fmu", "cs", "--set=fault=6");
    EXPECT_PART(errors, "all is well");
}

Test(standard, only_the_trace_is_turned_off_where_warnings_have_a_category)
{
    pack_probe("x.fmu", 3, "<TypeDefinitions>",
               "<LogCategories><Category name='logAll'/><Category name='logStatusWarning'/>"
               "<Category name='logEvents'/><Category name='logSolver'/></LogCategories>"
               "<TypeDefinitions>");
    RUN(0, "x.fmu", "cs", "--set=fault=4");
    EXPECT(strstr(errors, "logging logStatusWarning\nlogging logSolver\n") == errors, "%s", errors);
    EXPECT_PART(errors, "tactus: warning: it is getting late\n");
}

static void count_line(tactus_log_level level, const char *line, void *context)
{
    (void)line;
    ((int *)context)[level == TACTUS_LOG_INFO]++;
}

Test(standard, a_program_gets_the_log_with_its_levels)
{
    for (int all = 0; all < 2; all++) {
        int counts[2] = {0};
        tactus_fmu *fmu = tactus_fmu_new();
        tactus_fmu_options options = {
            .size = sizeof options, .log = count_line, .context = counts, .log_all = all};
        OK(tactus_fmu_load_file(fmu, "probe2.fmu"));
        OK(tactus_fmu_assign(fmu, "fault=6"));
        OK(tactus_fmu_run(fmu, &options));
        EXPECT(counts[0] == 2 && counts[1] == all, "%d %d", counts[0], counts[1]);
        tactus_fmu_free(fmu);
    }
}

Test(standard, the_injector_runs_fmu_federates)
{
    write_file("f.yaml",
               "coupling: ordered\nfederates:\n"
               "  - {name: a, fmu: probe2.fmu, csv: none, variables: x, inputs: {u: b.x}}\n"
               "  - {name: b, fmu: probe3.fmu, csv: none, inputs: {u: a.x}}\n");
    child_start(&tactus, WORDS(build_path("tactus-bench"), "inject", "f.yaml"), NULL);
    expect_exit(0);
    EXPECT_PART(output, "Every federate had the same grants");
    EXPECT_TEXT(errors, "");
}
