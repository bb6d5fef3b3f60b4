/* tactus fmu info and tactus fmu run. */
#include "fmi/pack.h"

#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <tactus/fmi.h>
#include <unistd.h>

FMU_SUITE(command);

#define RUN(status, fmu, kind, ...)                                                                \
    (TACTUS(status, "fmu", "run", fmu, "--kind", kind, __VA_ARGS__),                               \
     EXPECT(temporary_folder_is_empty()))

Test(command, info_lists_the_variables)
{
    TACTUS(0, "fmu", "info", "probe2.fmu");
    EXPECT_PART(output, "FMI          2.0, Co-Simulation, Model Exchange\n");
    EXPECT_PART(output, "States       3, with 1 event indicator\nExperiment   stop 2, step 0.5\n");
    EXPECT_PART(output, "\nx            Real         output     continuous   1      m\n");
    EXPECT_PART(output,
                "\nu            Real         input      continuous   0            The drive\n");
    pack_probe("x.fmu", 3, "name='x'", "name='a&#10;b'");
    TACTUS(0, "fmu", "info", "x.fmu");
    EXPECT_PART(output, "\na\\x0");
    EXPECT_PART(output, " Float32[2] ");
    TACTUS(0, "fmu", "info", "probe3.fmu", "--json");
    expect_json(output,
                "{'model': 'Probe', 'fmi_version': '3.0', 'states': 3, 'runnable': true,"
                "'event_indicators': 1, 'default_experiment': {'start': null, 'stop': 2.0}}");
    EXPECT_PART(output, "\"row_out\"");
}

Test(command, run_prints_the_outputs_over_the_default_experiment)
{
    TACTUS(0, "fmu", "run", "probe2.fmu");
    EXPECT_TEXT(output, "time,x,ball.h,ball.v,y,ticks,count_out,flag_out,mode_out,text_out\n"
                        "0,1,1,0,0,0,0,false,1,\"hello \"\n"
                        "0.5,0.5,1,0,0,0,0,false,1,\"hello \"\n"
                        "1,0.25,1,0,0,0,0,false,1,\"hello \"\n"
                        "1.5,0.125,1,0,0,0,0,false,1,\"hello \"\n"
                        "2,0.0625,1,0,0,0,0,false,1,\"hello \"\n");
    EXPECT_TEXT(errors, "");
}

Test(command, steps_land_on_decimal_times_and_the_last_may_be_shorter)
{
    RUN(0, "probe3.fmu", "cs", "--start=0.1", "--stop=0.45", "--step=0.1", "--variable=y");
    EXPECT_TEXT(output, "time,y\n0.1,0\n0.2,0\n0.3,0\n0.4,0\n0.45,0\n");
    pack_probe("x.fmu", 3, "StepSize='true'", "StepSize='false'");
    RUN(0, "x.fmu", "cs", "--stop=0.35", "--step=0.1", "--variable=y");
    EXPECT_TEXT(output, "time,y\n0,0\n0.1,0\n0.2,0\n0.3,0\n");
}

Test(command, values_of_every_type_can_be_set)
{
    EACH_FMU (fmu, kind) {
        RUN(0, fmu, kind, "--stop=0", "--set=x=3", "--set=u=-2.5", "--set=count_in=-7",
            "--set=flag_in=TRUE", "--set=mode_in=very fast", "--set=text_in=a=\"b\",c");
        EXPECT_PART(output, "\n0,3,1,0,-5,0,-7,true,7,\"hello a=\"\"b\"\",c\"");
    }
    RUN(0, "probe3.fmu", "cs", "--stop=0", "--set=size=3", "--set=row_in=0.1 2 3", "--json",
        "--set=wide_in=18446744073709551615", "--set=blob_in=00fF");
    expect_json(output, "{'time': 0.0, 'values': {'row_out': [0.1, 2.0, 3.0], 'blob_out': '00ff',"
                        "'wide_out': '18446744073709551615', 'flag_out': false, 'ticks': 0}}");
}

Test(command, wrong_usage_is_named_before_anything_runs)
{
    static const char *const cases[][3] = {
        {"--set=kk=1", "--stop=1", "no variable \"kk\"; did you mean \"k\"?"},
        {"--set=k", "--stop=1", "is not NAME=VALUE"},
        {"--set=y=1", "--stop=1", "the FMU calculates it"},
        {"--set=count_in=2147483648", "--stop=1", "whose type is Int32"},
        {"--set=mode_in=2", "--stop=1", "whose type is Enumeration"},
        {"--set=row_in=1 2 3", "--stop=1", "has 2 elements, not 3"},
        {"--set=row_in=1 2", "--set=size=3", "set its size first"},
        {"--step=0", "--stop=1", "--step is a number above zero"},
        {"--step=1e-30", "--stop=1", "is lost in the rounding"},
        {"--start=2", "--stop=1", "cannot start at 2 and stop at 1"},
        {"--solver=rk4", "--stop=1", "are for Model Exchange"},
        {"--csv=probe3.fmu", "--stop=1", "the rows would overwrite it"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        TACTUS(2, "fmu", "run", "probe3.fmu", cases[i][0], cases[i][1]);
        EXPECT_PART(errors, cases[i][2]);
        EXPECT_TEXT(output, "");
    }
}

/* Co-Simulation holds an input over a step, so its outputs show the input of the row above. */
Test(command, continuous_inputs_are_interpolated_and_others_hold)
{
    write_file("in.csv", "\xef\xbb\xbfTime;U;count_in\r\n0;0;1\r\n0,75;;2\r\n1;4;\r\n1;-1;\r\n");
    EACH_FMU (fmu, kind) {
        RUN(0, fmu, kind, "--input=in.csv", "--stop=1.5", "--variable=u", "--variable=y",
            "--variable=count_out");
        EXPECT_TEXT(output,
                    *kind == 'c'
                        ? "time,u,y,count_out\n0,0,0,1\n0.5,2,0,1\n1,-1,4,1\n1.5,-1,-2,2\n"
                        : "time,u,y,count_out\n0,0,0,1\n0.5,2,4,1\n1,-1,-2,2\n1.5,-1,-2,2\n");
    }
}

Test(command, an_fmu_may_end_the_run_inside_a_step)
{
    EACH_FMU (fmu, kind) {
        RUN(0, fmu, kind, "--set=end_at=0.7", "--set=period=0.3", "--variable=ticks");
        EXPECT_TEXT(output, "time,ticks\n0,0\n0.5,1\n0.7,2\n");
        EXPECT_PART(errors, "the FMU ended the run at time 0.7");
    }
}

Test(command, an_error_in_the_fmu_is_told_in_its_words_and_keeps_the_rows)
{
    EACH_FMU (fmu, kind) {
        RUN(1, fmu, kind, "--set=fault=1", "--variable=y");
        EXPECT_PART(output, "time,y\n0,0\n0.5,0\n");
        EXPECT_PART(errors, "tactus: Probe at time ");
        EXPECT_PART(errors, " gave Error: the valve is 100% stuck\n");
    }
}

Test(command, what_the_fmu_prints_stays_out_of_the_rows)
{
    RUN(0, "probe2.fmu", "cs", "--set=fault=4", "--variable=y");
    EXPECT_TEXT(output, "time,y\n0,0\n0.5,0\n1,0\n1.5,0\n2,0\n");
    EXPECT_PART(errors, "tactus: warning: it is getting late\n");
    EXPECT_PART(errors, "chatter\n");
}

Test(command, temporary_files_go_when_the_fmu_crashes_exits_or_is_interrupted)
{
    RUN(1, "probe3.fmu", "cs", "--set=fault=2", "--variable=y");
    EXPECT_PART(errors, "probe3.fmu: the run was ended by signal 11");
    EXPECT_TEXT(output, "time,y\n0,0\n0.5,0\n1,0\n");
    RUN(1, "probe3.fmu", "cs", "--set=fault=3");
    EXPECT_PART(errors, "its code ended the process, with status 0");
    START_TACTUS("fmu", "run", "probe3.fmu", "--set=fault=5", "--variable=y");
    EXPECT_TEXT(child_line(&tactus), "time,y");
    EXPECT(!temporary_folder_is_empty() && kill(tactus.pid, SIGTERM) == 0);
    expect_exit(128 + SIGTERM);
    EXPECT(temporary_folder_is_empty());
}

Test(command, input_header_may_be_a_comment_and_give_the_declared_units)
{
    pack_probe("x.fmu", 3, "description='The drive'", "unit='W'");
    write_file("in.csv", "# time [s],u [W]\n0.0e+00,1.25e+00\n");
    RUN(0, "x.fmu", "cs", "--input=in.csv", "--stop=0.5", "--variable=u");
    EXPECT_TEXT(output, "time,u\n0,1.25\n0.5,1.25\n");
    write_file("in.csv", "time,u [kW]\n0,1\n");
    RUN(2, "x.fmu", "cs", "--input=in.csv");
    EXPECT_PART(errors, "in.csv:1: the column \"u [kW]\" is in W in the FMU");
}

Test(command, failed_run_leaves_the_earlier_rows)
{
    RUN(0, "probe3.fmu", "cs", "--variable=u", "--csv=out.csv");
    RUN(1, "probe3.fmu", "cs", "--set=fault=1", "--variable=y", "--csv=out.csv");
    EXPECT_PART(errors, "out.csv is as it was, and this run's is ");
    child_start(&tactus, WORDS("head", "-qn1", "out.csv", "out.csv.partial~"), NULL);
    expect_exit(0);
    EXPECT_TEXT(output, "time,u\ntime,y\n");
}

Test(command, what_a_killed_run_left_goes_with_the_next_and_a_live_run_keeps_its_own)
{
    START_TACTUS("fmu", "run", "probe3.fmu", "--set=fault=5", "--variable=y");
    EXPECT_TEXT(child_line(&tactus), "time,y");
    glob_t found;
    EXPECT(glob("tmp/*", 0, NULL, &found) == 0 && found.gl_pathc == 1);
    char *left = found.gl_pathv[0];
    tactus_fmu *live = tactus_fmu_new();
    OK(tactus_fmu_load_file(live, "probe2.fmu"));
    OK(tactus_fmu_start(live, NULL));
    EXPECT(count_paths("tmp/*") == 2 && kill(tactus.pid, SIGKILL) == 0);
    expect_exit(128 + SIGKILL);

    /* The process that runs the FMU ends a moment after its parent. */
    int folder = open(left, O_RDONLY | O_CLOEXEC);
    EXPECT(folder >= 0 && flock(folder, LOCK_EX) == 0 && close(folder) == 0);
    char *namesake = strdup(left);
    memset(namesake + strlen(namesake) - 6, '-', 6);
    EXPECT(mkdir(namesake, 0700) == 0);
    TACTUS(0, "fmu", "run", "probe2.fmu");
    EXPECT(access(left, F_OK) != 0 && rmdir(namesake) == 0);
    EXPECT(count_paths("tmp/*") == 1 && count_paths("tmp/*/resources/greeting.txt") == 1);
    tactus_fmu_free(live);
    EXPECT(temporary_folder_is_empty());
    free(namesake);
    globfree(&found);
}
