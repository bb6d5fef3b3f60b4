#include "program.h"
#include "report/report.h"

#include <signal.h>
#include <unistd.h>

TestSuite(report, .timeout = 60, .init = enter_scratch_folder,
          .fini = close_page_and_remove_folder);

Test(report, sweep_writes_a_row_for_each_run_and_a_page)
{
    program run = expect_exit(
        0, start(BENCH " sweep --only distributions --rounds 2 --seconds 0.004 --output a/b'c"));
    expect_text(run.output, "a/b'c/report.html");
    char *csv = read_file("a/b'c/runs.csv"), *page = read_file("a/b'c/report.html");
    cr_assert_eq(count_of(csv, "\n"), 1 + 2 * 8);
    expect_text(csv,
                "\n2,transient,shm,direct,notice,4,2,64,delay,\"uniform:1ms,3ms\",2,now,steps,");
    expect_text(page, "transient --delay uniform:1ms,3ms</code></td><td class=\"number\">2<");
    cr_assert_eq(count_of(page, "<svg"), 1);
    free(csv);
    free(page);
}

Test(report, json_summary_and_part_name_keep_their_released_spelling)
{
    program run = expect_exit(
        0, start(BENCH " sweep --only targets --rounds 1 --seconds 0.004 --output . --json"));
    expect_text(run.output, "\"targets\": [{\"target\": \"Rate of notice over cut, with no "
                            "injection\", \"goal\": 1.5, \"ratio\":");
    cr_assert_eq(count_of(run.output, "\"met\":"), 5);
}

static void expect_earlier_report(void)
{
    for (const char *const *name = (const char *const[]){"runs.csv", "report.html", NULL}; *name;
         name++) {
        char *text = read_file(*name);
        cr_assert_str_eq(text, "earlier");
        free(text);
    }
}

Test(report, interrupted_sweep_leaves_the_earlier_report)
{
    write_file("runs.csv", "earlier");
    write_file("report.html", "earlier");
    program run = start(BENCH " sweep --only distributions --seconds 100 --output .");
    await_child(&run, "federate 1");
    kill(run.id, SIGINT);
    finish(&run);
    cr_assert_neq(run.status, 0);
    expect_earlier_report();
}

Test(report, missing_gnuplot_is_reported_before_anything_is_measured)
{
    setenv("PATH", ".", true);
    expect_failure(start(BENCH " sweep --output . --json"), "gnuplot-nox");
}

/* Latency follows the federates and doubles with transients, but falls as messages rise. */
static void make_up_results(bench_programme *programme)
{
    for (size_t i = 0; i < programme->points.count; i++) {
        bench_point *point = programme->points.items[i];
        int federates = 4, messages = 2;
        const char *given = strstr(point->options, "federates=");
        if (given)
            federates = (int)strtol(given + strlen("federates="), NULL, 10);
        if ((given = strstr(point->options, "messages=")))
            messages = (int)strtol(given + strlen("messages="), NULL, 10);
        double latency =
            federates * (200 - messages) * (strstr(point->options, "transient=0") ? 1 : 2);
        for (; point->runs < 3; point->runs++) {
            point->p50_us[point->runs] = point->p99_us[point->runs] = latency;
            point->rates[point->runs] =
                strstr(point->options, "cut") ? 100 : 200 + 100 * (double)point->runs;
            tac_histogram_add(&point->latency, (uint64_t)latency * 1000 + point->runs);
        }
    }
}

Test(report, no_file_is_replaced_unless_all_can_be)
{
    write_file("runs.csv", "earlier");
    write_file("report.html", "earlier");
    bench_programme programme = {0};
    tac_error error;
    tac_output *runs;
    cr_assert(bench_programme_plan(&programme, "distributions"));
    make_up_results(&programme);
    char *plot = tac_format("%s.svg", programme.plots.items[0].name);
    cr_assert_eq(symlink("/dev/full", plot), 0);
    free(plot);
    cr_assert_eq(tac_output_open("runs.csv", TAC_OUTPUT_RESULTS, &runs, &error), TACTUS_OK);
    cr_assert_not(bench_write_page(".", &programme, &(bench_method){3}, runs, &error));
    expect_text(error.message, ".svg: cannot be written");
    expect_earlier_report();
    bench_programme_release(&programme);
}

Test(report, page_stands_alone_and_says_what_does_not_hold)
{
    bench_programme programme = {0};
    tac_error error;
    cr_assert(bench_programme_plan(&programme, NULL));
    make_up_results(&programme);
    cr_assert(bench_write_page(".", &programme, &(bench_method){3}, NULL, &error), "%s",
              error.message);
    bench_programme_release(&programme);
    char *page = read_file("report.html");
    cr_assert_eq(count_of(page, "<svg"), 4);
    cr_assert_eq(count_of(page, "href="), count_of(page, "href=\"data:,\"") +
                                              count_of(page, "href='#") +
                                              count_of(page, "href=\"#"));
    cr_assert(!strstr(page, "src=") && !strstr(page, "<script"));
    expect_text(page, "with federates</td><td class=\"number\">24 of 24<");
    expect_text(page, "with messages</td><td class=\"number\">0 of 24<");
    cr_assert_eq(count_of(page, ">holds<"), 4);
    cr_assert_eq(count_of(page, ">does not hold<"), 2);
    expect_text(page, "with no injection</td><td class=\"number\">3.00&times; "
                      "<small>2.00&ndash;4.00</small></td></tr>");
    expect_text(page, "with no messages</td><td class=\"number\">3333&nbsp;&micro;s <small>"
                      "2500&ndash;5000</small></td><td class=\"number\">10000&nbsp;&micro;s</td>");
    /* A point of no size stops librsvg, and a white one hides the point beneath it. */
    cr_assert(!strstr(page, "scale(0.00)") && !strstr(page, " color='#FFFFFF'"));
    cr_assert(!strstr(page, ">met<") && !strstr(page, ">missed<") && !strstr(page, "Target"));
    cr_assert_eq(count_of(page, ">not as expected<"), 1);
    free(page);
}

Test(report, page_opens_with_the_cost_under_both_algorithms_and_explains_its_words)
{
    bench_programme programme = {0};
    tac_error error;
    cr_assert(bench_programme_plan(&programme, "paper,ratios"));
    make_up_results(&programme);
    for (size_t i = 0; i < programme.points.count; i++) {
        bench_point *point = programme.points.items[i];
        for (size_t run = 0; run < point->runs; run++)
            if (strstr(point->options, "cut") && !strstr(point->options, "transient=0"))
                point->p50_us[run] *= 1.5;
    }
    cr_assert(bench_write_page(".", &programme, &(bench_method){3}, NULL, &error), "%s",
              error.message);
    bench_programme_release(&programme);
    expect_page(
        "report.html",
        (const char *const[]){
            "/2.0 times as long under notice.*3.0 times as long under cut/.test($('h1 + "
            ".answer').innerText)",
            "/from 792.\\u00b5s to 1.58.ms under notice, and from 792.\\u00b5s to 2.38.ms under "
            "cut/.test($('.answer').innerText)",
            "['grant', 'galt', 'injection', 'resend model'].every(word => "
            "document.body.innerHTML.toLowerCase().split(word)[0].endsWith('<dfn>'))",
            "$('cite').parentNode.innerText.includes('Hong and Tag Gon Kim, Performance "
            "Evaluation')",
            "[...document.querySelectorAll('figure')].map(figure => "
            "figure.textContent.split('(logarithmic)').length - 1).join() == '1,3'",
            NULL});
}
