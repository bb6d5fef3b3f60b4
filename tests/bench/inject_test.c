#include "base/memory.h"
#include "program.h"
#include "study/study.h"

#include <glob.h>
#include <unistd.h>

TestSuite(inject, .timeout = 60, .init = enter_scratch_folder,
          .fini = close_page_and_remove_folder);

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

Test(inject, one_pair_leads_with_the_wall_time_and_writes_nothing)
{
    write_federation("", "echo >> runs;");
    program run = expect_exit(0, start(BENCH " inject f.yaml --delay uniform:1ms,2ms"));
    static const char opening[] =
        "Under notice, with 100% of the messages held by uniform:1ms,2ms, the run took ";
    cr_assert_eq(strncmp(run.output, opening, strlen(opening)), 0, "%s", run.output);
    expect_text(run.output, "\nThe mean wait for a grant was ");
    expect_text(run.output, "One round cannot tell a difference from noise");
    char *runs = read_file("runs");
    cr_assert_str_eq(runs, "\n\n");
    free(runs);
    cr_assert_neq(access("study", F_OK), 0);
}

Test(inject, study_takes_turns_between_all_cases_and_gives_the_means_of_its_runs)
{
    write_federation(
        "", "echo $TACTUS_INJECT_DELAY/$TACTUS_INJECT_FRACTION/$TACTUS_INJECT_SEED >> runs;");
    program run = expect_exit(0, start(BENCH " inject f.yaml --json --until 3 --rounds 2 --seed 7 "
                                             "--delay uniform:1us,2us,3us --fraction 100%%,0"));
    char *runs = read_file("runs"), *csv = read_file("study/runs.csv");
    cr_assert_str_eq(runs,
                     "//0\n//0\nuniform:1us,2us/0/7\nuniform:1us,2us/100%/7\n3us/0/7\n3us/100%/7\n"
                     "3us/100%/8\n3us/0/8\nuniform:1us,2us/100%/8\nuniform:1us,2us/0/8\n//1\n");
    cr_assert_eq(count_of(csv, ",true\n"), 10);
    double changes[2];
    for (int round = 0; round < 2; round++) {
        char *with = tac_format("\n%d,notice,delay,3us,1,", round + 1),
             *without = tac_format("\n%d,notice,none,,0,", round + 1);
        expect_text(csv, with);
        expect_text(csv, without);
        changes[round] = strtod(strstr(csv, with) + strlen(with), NULL) -
                         strtod(strstr(csv, without) + strlen(without), NULL);
        free(with);
        free(without);
    }
    json_t *object = json_loads(run.output, 0, NULL);
    double change, margin, held;
    int is_noise;
    cr_assert_eq(json_unpack(json_array_get(json_object_get(object, "cases"), 4),
                             "{s:F, s:F, s:b, s:F}", "seconds_change", &change,
                             "seconds_change_margin", &margin, "seconds_within_noise", &is_noise,
                             "injected", &held),
                 0);
    cr_assert_float_eq(change, (changes[0] + changes[1]) / 2, 1e-7);
    cr_assert_float_eq(margin, 12.7062047 * fabs(changes[0] - changes[1]) / 2, 1e-6);
    cr_assert_eq(is_noise, fabs(change) <= margin);
    cr_assert_geq(held, 6);
    json_decref(object);
    free(runs);
    free(csv);
}

Test(inject, change_is_noise_unless_its_interval_leaves_out_zero)
{
    bench_study study = {.rounds = 3};
    TAC_PUSH(study.galts, BENCH_GALT_CUT);
    TAC_PUSH(study.delays,
             (bench_plan){.model = BENCH_MODEL_RESEND, .per_step = BENCH_EVERY_MESSAGE});
    TAC_PUSH(study.shares, (bench_fraction){NULL, 0.5});
    bench_study_plan(&study);
    /* Each has a standard deviation of 1 s, and so a margin of 4.303 s over the root of 3. */
    study.cases[0].wall.mean = study.cases[0].wait.mean = (tac_mean){3, 10, 2};
    study.cases[1].wall = (bench_quantity){.mean = {3, 12.5, 2}, .change = {3, 2.5, 2}};
    study.cases[1].wait = (bench_quantity){.mean = {3, 7.6, 2}, .change = {3, -2.4, 2}};
    tac_words words = {0};
    bench_study_answer(&study, &words);
    cr_assert_str_eq(words.items[0],
                     "Under cut, with 50% of the messages held by the resend model, the run took "
                     "12.5 ± 2.5 s, against 10.0 ± 2.5 s undisturbed: 2.50 ± 2.48 s more.");
    expect_text(words.items[1], "undisturbed: the difference is within the noise.");
    tac_words_release(&words);
    bench_study_table(&study, &words);
    cr_assert_str_eq(words.items[2 * BENCH_CASE_COLUMNS + 4], "+25 ± 25%");
    cr_assert_str_eq(words.items[2 * BENCH_CASE_COLUMNS + 6], "within noise");
    tac_words_release(&words);
    bench_study_release(&study);
}

Test(inject, run_that_differs_is_found_in_any_round)
{
    write_federation("", "echo >> runs; test $(wc -l < runs) = 5 && exit;");
    program run = expect_exit(1, start(BENCH " inject f.yaml --rounds 3 --until 2"));
    expect_text(run.errors,
                "in round 2 under notice, without injection, federate 'ping': callback 1 is "
                "Hello from pong at 1 in the first run, and the grant of 1 in this one");
    expect_text(run.output, "1 of the 7 runs had other grants");
    expect_text(run.output, "does not repeat itself even without injection");
    cr_assert_eq(access("study/study.html", F_OK), 0);
}

Test(inject, failed_study_keeps_its_runs_and_the_earlier_files)
{
    write_federation("", "echo >> runs; test $(wc -l < runs) = 3 && exit 3;");
    write_file("runs.csv", "earlier");
    program run = expect_exit(1, start(BENCH " inject f.yaml --galt both --output ."));
    expect_text(run.errors, "in round 1 under notice, with 100% of the messages held by the resend "
                            "model, federate 'pong' exited");
    char *earlier = read_file("runs.csv"), *kept = read_file("runs.csv.partial~");
    cr_assert_str_eq(earlier, "earlier");
    expect_text(kept, "\n1,notice,none,");
    free(earlier);
    free(kept);
}

Test(inject, bad_item_of_a_list_is_named_before_anything_runs)
{
    static const char *const cases[][2] = {
        {"--delay 1ms,5", "'5' is none of"},
        {"--delay 1ms,", "'' is none of"},
        {"--delay 1ms,uniform:3ms,2ms", "'uniform:3ms,2ms' has its most below"},
        {"--fraction 0.1,50", "not '50'"},
        {"--galt cut,notis", "not 'notis'"},
        {"--rounds 0", "--rounds takes"},
        {"--output f.yaml/x", "cannot make the folder f.yaml/x"}};
    write_federation("", "touch ran;");
    for (size_t i = 0; i < TAC_COUNT(cases); i++)
        expect_text(expect_exit(2, start(BENCH " inject f.yaml %s", cases[i][0])).errors,
                    cases[i][1]);
    cr_assert_neq(access("ran", F_OK), 0);
}

#define MARKUP "</svg><img src=x onerror=alert(1)>,&amp;"
#define TITLE "</title><script>document.title=1</script>"

Test(inject, page_shows_names_with_markup_as_text)
{
    char *text = tac_format(
        "federation: '" TITLE "'\nuntil: 2\nfom_modules: '%1$s/examples/hello/hello.xml'\n"
        "federates:\n  - {name: '" MARKUP "', command: ['%2$s/examples/hello']}\n"
        "  - {name: pong, command: ['%2$s/examples/hello']}\n",
        getenv("TACTUS_SOURCE_DIR"), getenv("TACTUS_BUILD_DIR"));
    write_file("f.yaml", text);
    free(text);
    write_file("<img>", "0.1\n");
    expect_exit(0, start(BENCH " inject f.yaml --galt both --delay trace:<img> --rounds 1"));
    char *csv = read_file("study/federates.csv");
    expect_text(csv, "\ncut,delay,trace:<img>,1,\"" MARKUP "\",");
    free(csv);
    expect_page("study/study.html",
                (const char *const[]){
                    "document.title.includes('" TITLE "')",
                    "['.answer', '#cases', '#wait-by-share', '#waits-cut'].every(id => "
                    "$(id).textContent.includes('trace:<img>'))",
                    "['#federates-notice', '#federates-cut'].every(id => $(id + ' rect.with') && "
                    "$(id).textContent.includes('" MARKUP "'))",
                    "document.querySelectorAll('.line circle').length == 4 * 2 * 2", NULL});
}
