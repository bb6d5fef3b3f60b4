#include "base/memory.h"
#include "program.h"

#include <glob.h>

TestSuite(inject, .timeout = 60, .init = enter_scratch_folder, .fini = remove_scratch_folder);

/* Two copies of the hello example. Each greets the other in 10 steps, and once more unless that
 * one has left. */
static void write_federation(const char *keys, const char *before_pong)
{
    char *text =
        tac_format("%suntil: 10\nfom_modules: '%s/examples/hello/hello.xml'\n"
                   "environment: {HELLO: '%s/examples/hello'}\nfederates:\n"
                   "  - {name: ping, command: [sh, -c, 'exec \"$HELLO\"']}\n"
                   "  - {name: pong, command: [sh, -c, '%s exec \"$HELLO\"']}\n",
                   keys, getenv("TACTUS_SOURCE_DIR"), getenv("TACTUS_BUILD_DIR"), before_pong);
    write_file("f.yaml", text);
    free(text);
}

static double figure_of_ping(const program *run, const char *side, const char *key)
{
    json_t *object = json_loads(run->output, 0, NULL);
    json_t *ping = json_array_get(json_object_get(object, "federates"), 0);
    double value = json_number_value(json_object_get(json_object_get(ping, side), key));
    json_decref(object);
    return value;
}

Test(inject, unchanged_federation_gets_the_same_callbacks_under_each_model)
{
    static const char *const models[] = {"resend", "delay --delay uniform:1ms,2ms", "wan"};
    setenv("TMPDIR", ".", true);
    for (size_t i = 0; i < 6; i++) {
        write_federation(i % 2 ? "galt: cut\n" : "", "");
        program run =
            expect_exit(0, start(BENCH " inject f.yaml --json --model %s", models[i / 2]));
        expect_text(run.output, i % 2 ? "\"cut\"" : "\"notice\"");
        cr_assert_str_empty(run.errors, "%s", run.errors);
        cr_assert(figure(&run, "injected") >= 20 && figure(&run, "injected") <= 22);
        cr_assert_eq(figure_of_ping(&run, "without", "grants"), 10);
        cr_assert_eq(figure_of_ping(&run, "with", "timestamp_order"), 10);
    }
    glob_t left;
    cr_assert_eq(glob("tactus-inject-*", 0, NULL, &left), GLOB_NOMATCH);
}

Test(inject, delay_shows_in_the_receivers_time_to_a_grant)
{
    write_federation("", "");
    program run = expect_exit(0, start(BENCH " inject f.yaml --json --delay 100ms --sender pong"));
    cr_assert(figure(&run, "injected") == 10 || figure(&run, "injected") == 11);
    cr_assert_geq(figure_of_ping(&run, "with", "max_us"), 10000);
}

Test(inject, ignored_transient_messages_are_found_out)
{
    write_federation("", "");
    program run = expect_exit(1, start(BENCH " inject f.yaml --galt none --delay 300ms"));
    expect_text(run.output, "DIFFERENT");
    expect_text(run.errors, "federate 'ping'");
}

Test(inject, first_difference_between_the_runs_is_named)
{
    write_federation("", "test -e ran && exit; touch ran;");
    program run = expect_exit(1, start(BENCH " inject f.yaml"));
    expect_text(run.errors,
                "federate 'ping': callback 1 is Hello from pong at 1 without injection, "
                "and the grant of 1 with it");
}

Test(inject, failed_federate_is_named_with_its_run_and_its_errors)
{
    write_federation("", "test -e ran && echo broken >&2 && exit 3; touch ran;");
    program run = expect_exit(1, start(BENCH " inject f.yaml --json"));
    cr_assert_not(figure(&run, "ok"));
    expect_text(run.errors, "pong | broken");
    expect_text(run.errors, "in the run with injection, federate 'pong' exited with status 3");
}

Test(inject, least_direct_size_of_the_file_keeps_small_messages_out_of_reach)
{
    write_federation("routes: direct\nleast_direct_size: 1 KiB\n", "");
    program run = expect_exit(0, start(BENCH " inject f.yaml --json"));
    cr_assert_eq(figure(&run, "injected"), 0);
    expect_text(run.errors, "no message was held, since none left on a direct route");
}

Test(inject, unknown_victim_is_refused_before_anything_runs)
{
    write_federation("", "");
    expect_text(expect_exit(2, start(BENCH " inject f.yaml --receiver ping,pnog")).errors,
                "--receiver: the federation has no 'pnog'; did you mean 'pong'?");
    expect_text(expect_exit(2, start(BENCH " inject f.yaml --class Helo")).errors,
                "did you mean 'Hello'?");
    expect_text(expect_exit(2, start(BENCH " inject absent.yaml")).errors, "absent.yaml");
}
