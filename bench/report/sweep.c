/* tactus-bench sweep: runs the programme in rounds, and writes its report. */
#include "base/clock.h"
#include "harness/options.h"
#include "harness/progress.h"
#include "report/report.h"
#include "support/command.h"
#include "support/output.h"

#include <errno.h>
#include <unistd.h>

#define USUAL_FOLDER "build/report"

typedef struct sweep {
    char *output, *only, *rounds_text, *seconds_text, *limit_text;
    const char *folder;
    bool json;
    int rounds;
    double limit;
    bench_method method;
    bench_programme programme;
    FILE *csv;
    int64_t started;
    double work, work_done; /* in the seconds of `expected_seconds` */
} sweep;

static double elapsed(const sweep *self)
{
    return (double)(tac_clock() - self->started) / TAC_SECOND;
}

static bool is_in_round(const bench_point *point, int round)
{
    return !point->most_rounds || round < point->most_rounds;
}

/* Only roughly, for the progress bar. */
static double expected_seconds(const sweep *self, const bench_point *point)
{
    enum { ONE_WAY_TRIPS = 50 };
    const char *delay = strrchr(point->options, '=');
    const bench_wan_profile *profile = bench_wan_find(delay + 1);
    return point->length * (self->method.seconds + self->method.warm_up) + 0.05 +
           (profile ? ONE_WAY_TRIPS * profile->latency_ms / 1000 : 0);
}

static void note_run(sweep *self, bench_point *point, const bench_settings *settings,
                     const bench_result *result)
{
    point->rates[point->runs] = result->rate;
    point->p50_us[point->runs] = tac_histogram_quantile(&result->latency, 0.5) / 1000;
    point->p99_us[point->runs++] = tac_histogram_quantile(&result->latency, 0.99) / 1000;
    tac_histogram_merge(&point->latency, &result->latency);
    point->injected += result->holds.victims;
    point->violations += result->violations;
    json_t *run = bench_result_json(point->measurement, settings, result);
    json_object_set_new(run, "round", json_integer((json_int_t)point->runs));
    bench_write_csv_row(self->csv, run);
    if (self->json)
        tac_print_json(run);
    else
        json_decref(run);
}

static bool run_point(sweep *self, bench_point *point, tac_error *error)
{
    char *texts = tac_copy_text(point->options);
    bench_options options = {0};
    bench_settings settings = {0};
    bench_result result = {BENCH_FAILED, {"its options are wrong"}};
    if (bench_options_change(point->measurement, &options, texts) &&
        bench_read_settings(point->measurement, &options, &settings)) {
        settings.seconds = point->length * self->method.seconds;
        settings.warm_up = point->length * self->method.warm_up;
        point->measurement->run(&settings, &result);
    }
    bench_erase_progress();
    if (result.outcome == BENCH_COMPLETED)
        note_run(self, point, &settings, &result);
    else
        tac_error_set(error, "%s %s: %s", point->measurement->name, point->options,
                      result.error.message);
    bench_plan_release(&settings.plan);
    free(texts);
    return result.outcome == BENCH_COMPLETED;
}

/* Adds the time of the points that every round has to `*seconds`. */
static bool run_round(sweep *self, int round, double *seconds, tac_error *error)
{
    if (!isatty(STDERR_FILENO) && !self->json)
        tac_say("round %d of %d", round + 1, self->rounds);
    for (size_t i = 0; i < self->programme.points.count; i++) {
        bench_point *point = self->programme.points.items[i];
        if (!is_in_round(point, round))
            continue;
        double before = elapsed(self);
        bench_show_progress(self->work_done / self->work, "%3.0f s, round %d of %d: %s %s", before,
                            round + 1, self->rounds, point->measurement->name, point->options);
        if (!run_point(self, point, error))
            return false;
        self->work_done += expected_seconds(self, point);
        *seconds += is_in_round(point, round + 1) ? elapsed(self) - before : 0;
    }
    return true;
}

static bool run_rounds(sweep *self, tac_error *error)
{
    for (int round = 0; round < self->rounds; round++)
        for (size_t i = 0; i < self->programme.points.count; i++)
            if (is_in_round(self->programme.points.items[i], round))
                self->work += expected_seconds(self, self->programme.points.items[i]);
    getloadavg(&self->method.load, 1);
    self->started = tac_clock();
    bench_write_csv_heading(self->csv);
    while (self->method.rounds < self->rounds) {
        double next_round = 0;
        if (!run_round(self, self->method.rounds++, &next_round, error))
            return false;
        if (self->method.rounds < self->rounds && elapsed(self) + next_round > self->limit) {
            tac_say("stopping after round %d of %d, to stay within %g s", self->method.rounds,
                    self->rounds, self->limit);
            break;
        }
    }
    self->method.elapsed = elapsed(self);
    return true;
}

static void print_summary(const sweep *self, const char *csv_path)
{
    char *page = tac_format("%s/" BENCH_PAGE_NAME, self->folder);
    json_t *ratios = json_array();
    for (size_t i = 0; i < self->programme.ratios.count; i++) {
        const bench_ratio *ratio = &self->programme.ratios.items[i];
        double median = bench_ratio_measure(ratio).median;
        bool met = ratio->second ? median >= ratio->goal : median <= ratio->goal;
        json_array_append_new(ratios, json_pack("{s:s, s:f, s:f, s:b}", "target", ratio->text,
                                                "goal", ratio->goal, "ratio", median, "met", met));
        if (!self->json)
            printf("%5.2f  %s\n", median, ratio->text);
    }
    if (self->json)
        tac_print_json(json_pack("{s:s, s:b, s:i, s:f, s:o, s:o, s:O}", "workload", "sweep", "ok",
                                 true, "rounds", self->method.rounds, "seconds",
                                 self->method.elapsed, "page", tac_json_text(page), "csv",
                                 tac_json_text(csv_path), "targets", ratios));
    else
        printf("The sweep took %.0f s. Its report is %s, and its runs are in %s.\n",
               self->method.elapsed, page, csv_path);
    json_decref(ratios);
    free(page);
}

static int fail(const sweep *self, const tac_error *error)
{
    if (self->json)
        tac_print_json(json_pack("{s:s, s:b, s:o}", "workload", "sweep", "ok", false, "error",
                                 tac_json_text(error->message)));
    return tac_fail_with(TAC_EXIT_FAILED, "%s", error->message);
}

static int run_and_report(sweep *self, const char *csv_path)
{
    tac_error error;
    tac_output *runs;
    if (self->programme.plots.count && !bench_check_gnuplot(&error))
        return fail(self, &error);
    if (!bench_make_folders(self->folder))
        return tac_fail_with(TAC_EXIT_USAGE, "cannot write %s: %s", csv_path, strerror(errno));
    if (tac_output_open(csv_path, TAC_OUTPUT_RESULTS, &runs, &error) != TACTUS_OK)
        return tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    self->csv = tac_output_stream(runs);
    if (!run_rounds(self, &error)) {
        (void)tac_output_close(runs, TACTUS_SYSTEM_ERROR, &error);
        return fail(self, &error);
    }
    if (!bench_write_page(self->folder, &self->programme, &self->method, runs, &error))
        return fail(self, &error);
    print_summary(self, csv_path);
    return TAC_EXIT_OK;
}

static bool read_options(sweep *self)
{
    double rounds = 5;
    self->method.seconds = 0.15;
    self->limit = self->rounds_text || self->seconds_text ? INFINITY : 270;
    const bench_number_rule rules[] = {
        {"rounds", self->rounds_text, &rounds, 1, BENCH_MOST_ROUNDS, .whole = true},
        {"seconds", self->seconds_text, &self->method.seconds, 0.001, 3600},
        {"limit", self->limit_text, &self->limit, 0, 1e6},
    };
    for (size_t i = 0; i < TAC_COUNT(rules); i++)
        if (!bench_read_number(&rules[i]))
            return false;
    self->rounds = (int)rounds;
    self->method.warm_up = self->method.seconds / 4;
    self->folder = self->output ? self->output : USUAL_FOLDER;
    return *self->folder || tac_fail_with(false, "--output needs the name of a folder");
}

static int act(const tac_arguments *arguments, void *context)
{
    sweep *self = context;
    self->json = arguments->json;
    int status = TAC_EXIT_USAGE;
    if (read_options(self) && bench_programme_plan(&self->programme, self->only)) {
        char *csv_path = tac_format("%s/" BENCH_CSV_NAME, self->folder);
        status = run_and_report(self, csv_path);
        free(csv_path);
    }
    bench_programme_release(&self->programme);
    return status;
}

int bench_sweep(int argc, const char **argv)
{
    sweep self = {0};
    const struct poptOption options[] = {
        {"output", 0, POPT_ARG_STRING, &self.output, 0, "where to write (default " USUAL_FOLDER ")",
         "FOLDER"},
        {"only", 0, POPT_ARG_STRING, &self.only, 0, "some of " BENCH_PART_NAMES, "PARTS"},
        {"rounds", 0, POPT_ARG_STRING, &self.rounds_text, 0, "runs of each point (default 5)", "R"},
        {"seconds", 0, POPT_ARG_STRING, &self.seconds_text, 0, "of the shortest run (default 0.15)",
         "S"},
        {"limit", 0, POPT_ARG_STRING, &self.limit_text, 0,
         "start no round that would end later (default 270, or none if\n"
         "                        --rounds or --seconds is given)",
         "S"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus-bench sweep",
        .summary =
            "Runs the standard sweep, in under five minutes. It writes every run as CSV, and\n"
            "one self-contained HTML page with the plots, which gnuplot draws.",
        .example = "tactus-bench sweep --only paper,ratios --rounds 3",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &self);
}
