/* CSV files and plots. */
#include "hybrid/support.h"

#include <unistd.h>

HYBRID_SUITE(output);

static tactus_devs_model *ramp(const char *name)
{
    static const cue cues[] = {{0.375, -2}, {-1}};
    tactus_devs_model *model = tactus_devs_model_new(name);
    add_script(model, "script", cues);
    tactus_hybrid_add_hold(model, "rate", 1, NULL);
    tactus_hybrid_add_integrator(model, name, 0, NULL);
    tactus_devs_couple(model, "script.out", "rate.in");
    tactus_devs_couple_models(model, tactus_devs_model_find(model, "rate"), "out",
                              tactus_devs_model_find(model, name), "in");
    return model;
}

static void record(tactus_devs_model *model, tactus_hybrid_options options, double until)
{
    trial *run = begin_trial(model, options);
    run_to(run, until);
    tactus_status status = tactus_hybrid_finish(run->simulator);
    cr_assert_eq(status, TACTUS_OK, "%s", tactus_hybrid_error_message(run->simulator));
    end_trial(run);
}

Test(output, csv_has_each_step_both_sides_of_a_jump_and_the_end)
{
    record(ramp("x,\"y"), (tactus_hybrid_options){.step = 0.75, .csv_file = "out.csv"}, 1.125);
    cr_assert_str_eq(read_text("out.csv"), "time,rate.out,\"x,\"\"y.out\"\n"
                                           "0,1,0\n0.375,1,0.375\n0.375,-2,0.375\n"
                                           "0.75,-2,-0.375\n1.125,-2,-1.125\n");
}

WITH_EACH_SOLVER(output, samples_are_at_decimal_multiples_of_the_period)
{
    options.sample_period = 0.1;
    options.signals = WORDS("x.in");
    options.csv_file = "out.csv";
    record(ramp("x"), options, 0.6);
    cr_assert_str_eq(read_text("out.csv"),
                     "time,x.in\n0,1\n0.1,1\n0.2,1\n0.3,1\n0.375,1\n0.375,-2\n"
                     "0.4,-2\n0.5,-2\n0.6,-2\n");
}

Test(output, file_that_cannot_be_written_fails_the_run)
{
    expect_failure(ramp("x"), (tactus_hybrid_options){.csv_file = "no/out.csv"},
                   TACTUS_COULD_NOT_OPEN_FILE, "no/out.csv");
    expect_failure(ramp("x"), (tactus_hybrid_options){.plot_file = "no/out.svg"},
                   TACTUS_COULD_NOT_OPEN_FILE, "no/out.svg");
    expect_failure(ramp("x"), (tactus_hybrid_options){.csv_file = "/dev/full"}, TACTUS_SYSTEM_ERROR,
                   "/dev/full");
}

Test(output, earlier_files_stay_until_the_run_has_finished)
{
    write_file("out.csv", "kept");
    write_file("out.svg", "kept");
    trial *run = begin_trial(
        ramp("x"), (tactus_hybrid_options){.csv_file = "out.csv", .plot_file = "out.svg"});
    run_to(run, 1);
    cr_assert_str_eq(read_text("out.csv"), "kept");
    cr_assert_str_eq(read_text("out.svg"), "kept");
    cr_assert_eq(tactus_hybrid_finish(run->simulator), TACTUS_OK);
    end_trial(run);
    expect_text(read_text("out.csv"), "time,");
    expect_text(read_text("out.svg"), "<svg");
}

Test(output, plot_on_a_full_disk_fails_the_run)
{
    trial *run = begin_trial(ramp("x"), (tactus_hybrid_options){.plot_file = "/dev/full"});
    run_to(run, 1);
    cr_assert_eq(tactus_hybrid_finish(run->simulator), TACTUS_SYSTEM_ERROR);
    expect_text(tactus_hybrid_error_message(run->simulator), "/dev/full: cannot be written");
    end_trial(run);
}

Test(output, missing_gnuplot_shows_at_the_start)
{
    setenv("PATH", ".", 1);
    expect_failure(ramp("x"), (tactus_hybrid_options){.plot_file = "out.svg"},
                   TACTUS_COULD_NOT_OPEN_FILE, "gnuplot is not on the PATH");
}

Test(output, names_stay_text_in_a_plot)
{
    record(ramp("`touch made` \"'<b>&_é"), (tactus_hybrid_options){.plot_file = "it's.svg"}, 1);
    expect_text(read_text("it's.svg"), "`touch made` \"'&lt;b>&amp;_é.out");
    expect_text(read_text("it's.svg"), ">events<");
    cr_assert_neq(access("made", F_OK), 0);
}

Test(output, plot_of_a_long_run_stays_small)
{
    record(tank_model(0.05, 0),
           (tactus_hybrid_options){.signals = WORDS("level.out"), .plot_file = "out.svg"}, 1000);
    cr_assert_lt(strlen(read_text("out.svg")), 200000);
    expect_text(read_text("out.svg"), "</svg>");
}

Test(output, failed_run_keeps_its_rows_and_its_plot)
{
    expect_failure(ball_model(0.8),
                   (tactus_hybrid_options){.csv_file = "out.csv", .plot_file = "out.svg"},
                   TACTUS_ZENO_BEHAVIOUR, "world.ball");
    expect_text(read_text("out.csv"), "\n4.06371");
    expect_text(read_text("out.svg"), "ball.height");
}
