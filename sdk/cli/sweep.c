/* tactus sweep: its options, and how it shows its progress. */
#include "tools/sweep/sweep.h"

#include "base/clock.h"
#include "base/number.h"
#include "cli/commands.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/parameters.h"

#include <unistd.h>

enum { BAR_WIDTH = 30, MOST_JOBS = 4096, MOST_SHOWN_FAILURES = 20 };

typedef struct sweep_command {
    char **varied, **settings;
    char *cases, *replications, *jobs, *seed, *folder, *until, *timeout;
    int quiet;
    bool json, has_bar;
    int64_t start, next_bar;
} sweep_command;

static void erase_bar(const sweep_command *self)
{
    if (self->has_bar)
        (void)fputs("\r\033[K", stderr);
}

static void show_bar(sweep_command *self, const tool_sweep *sweep)
{
    char bar[BAR_WIDTH + 1] = "";
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', BAR_WIDTH * sweep->done / sweep->count);
    (void)fprintf(stderr, "\r\033[K[%s] %zu of %zu runs", bar, sweep->done, sweep->count);
    if (sweep->failed)
        (void)fprintf(stderr, ", %zu failed", sweep->failed);
    if (sweep->done > sweep->kept)
        (void)fprintf(stderr, ", %.0f s left",
                      (double)(tac_clock() - self->start) / 1e9 *
                          (double)(sweep->count - sweep->done) /
                          (double)(sweep->done - sweep->kept));
    self->next_bar = tac_clock() + TAC_SECOND / 10;
}

static void show_progress(const tool_sweep *sweep, size_t run, void *context)
{
    sweep_command *self = context;
    const char *cause = run == SIZE_MAX ? NULL : tool_sweep_cause(sweep, run);
    size_t case_number = run / sweep->replications + 1, replication = run % sweep->replications + 1;
    if (self->json && run != SIZE_MAX)
        tac_print_json(json_pack("{s:s, s:I, s:I, s:b, s:o}", "event", "run", "case",
                                 (json_int_t)case_number, "replication", (json_int_t)replication,
                                 "ok", !cause, "cause", tac_json_text(cause)));
    if (cause && !self->json && sweep->failed <= MOST_SHOWN_FAILURES) {
        erase_bar(self);
        tac_say("case %zu, replication %zu failed: %s", case_number, replication, cause);
    }
    if (self->has_bar && (cause || tac_deadline_passed(self->next_bar)))
        show_bar(self, sweep);
}

static bool read_count(const char *flag, const char *text, int most, size_t *count,
                       tac_error *error)
{
    if (!text)
        return true;
    *count = strtoul(text, NULL, 10);
    return (!text[strspn(text, "0123456789")] && *count >= 1 && *count <= (size_t)most) ||
           TAC_FAIL(error, false, "--%s is a whole number from 1 to %d, not '%s'", flag, most,
                    text);
}

static bool read_options(const sweep_command *self, tool_sweep *sweep, tac_error *error)
{
    if (!self->folder || !*self->folder)
        return TAC_FAIL(error, false, "a sweep needs -o FOLDER, for its results");
    if (self->timeout && !(tac_parse_double(self->timeout, &sweep->timeout) && sweep->timeout > 0 &&
                           sweep->timeout < 1e9))
        return TAC_FAIL(error, false, "--timeout is a number of seconds, not '%s'", self->timeout);
    if (self->cases && !tool_cases_read(&sweep->cases, self->cases, error))
        return false;
    for (char **text = self->varied; text && *text; text++)
        if (!tool_cases_vary(&sweep->cases, *text, error))
            return false;
    return read_count("replications", self->replications, TOOL_MOST_RUNS, &sweep->replications,
                      error) &&
           read_count("jobs", self->jobs, MOST_JOBS, &sweep->jobs, error) &&
           (!self->seed || tool_parse_seed(self->seed, &sweep->seed, error));
}

static int carry_out(sweep_command *self, tool_sweep *sweep)
{
    bool is_first = sweep->placement.rank == 0, talks = is_first && !self->quiet && !self->json;
    for (size_t i = 0; is_first && i < sweep->file->warnings.count; i++)
        tac_say("warning: %s", sweep->file->warnings.items[i]);
    if (talks && sweep->kept)
        tac_say("%zu of %zu runs are in %s already", sweep->kept, sweep->count, sweep->folder);
    self->has_bar = talks && isatty(STDERR_FILENO);
    self->start = tac_clock();
    tac_error error;
    size_t results = 0;
    bool ok = tool_sweep_run(sweep, &error);
    erase_bar(self);
    ok = ok && (!is_first || tool_sweep_report(sweep, &results, &error));
    if (self->json && is_first)
        tac_print_json(json_pack("{s:s, s:b, s:I, s:I, s:I, s:f}", "event", "finished", "ok",
                                 ok && !sweep->failed, "runs", (json_int_t)sweep->count, "done",
                                 (json_int_t)sweep->done, "failed", (json_int_t)sweep->failed,
                                 "seconds", (double)(tac_clock() - self->start) / 1e9));
    if (!ok)
        return tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
    if (!is_first) /* a failure here would make mpirun end the other ranks */
        return TAC_EXIT_OK;
    if (!results && sweep->failed < sweep->count)
        tac_say("warning: no federate has reported a result");
    if (talks)
        printf("%zu run%s: see runs.csv, summary.csv and index.html in %s\n", sweep->count,
               sweep->count == 1 ? "" : "s", sweep->folder);
    return sweep->failed
               ? tac_fail_with(TAC_EXIT_FAILED, "%zu of %zu runs failed; runs.csv has the causes",
                               sweep->failed, sweep->count)
               : TAC_EXIT_OK;
}

static int act(const tac_arguments *arguments, void *context)
{
    sweep_command *self = context;
    self->json = arguments->json;
    tool_sweep sweep = {.path = arguments->operands[0],
                        .folder = self->folder,
                        .until = self->until,
                        .settings = (const char *const *)self->settings,
                        .cases.count = 1,
                        .replications = 1,
                        .seed = 1,
                        .progress = show_progress,
                        .context = self,
                        .lock = -1};
    tac_error error;
    int status = read_options(self, &sweep, &error) && tool_sweep_open(&sweep, &error)
                     ? carry_out(self, &sweep)
                     : tac_fail_with(TAC_EXIT_USAGE, "%s", error.message);
    tool_sweep_close(&sweep);
    tool_cases_release(&sweep.cases);
    return status;
}

int cli_sweep(int argc, const char **argv)
{
    sweep_command self = {0};
    const struct poptOption options[] = {
        {"vary", 0, POPT_ARG_ARGV, &self.varied, 0,
         "a parameter's values, as a,b,c or FROM:TO:STEP; may be repeated", "NAME=VALUES"},
        {"cases", 0, POPT_ARG_STRING, &self.cases, 0,
         "a table with a row for each case, under the parameters' names", "CSV"},
        {"set", 0, POPT_ARG_ARGV, &self.settings, 0,
         "a parameter's value in all cases; may be repeated", "NAME=VALUE"},
        {"replications", 0, POPT_ARG_STRING, &self.replications, 0,
         "runs of each case, with different seeds (default: 1)", "N"},
        {"seed", 0, POPT_ARG_STRING, &self.seed, 0, "from which those seeds follow (default: 1)",
         "N"},
        {"output", 'o', POPT_ARG_STRING, &self.folder, 0,
         "for the results; a sweep that is in it goes on", "FOLDER"},
        {"jobs", 'j', POPT_ARG_STRING, &self.jobs, 0,
         "runs at a time (default: one for each core, or for each rank)", "N"},
        {"until", 0, POPT_ARG_STRING, &self.until, 0,
         "end at this logical time, in place of the file's", "TIME"},
        {"timeout", 0, POPT_ARG_STRING, &self.timeout, 0, "a run that takes longer fails",
         "SECONDS"},
        {"quiet", 'q', POPT_ARG_NONE, &self.quiet, 0, "show only failures and warnings"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus sweep",
        .operands = "FILE.yaml",
        .least = 1,
        .most = 1,
        .summary = "Runs a federation for each combination of its parameters' values, and writes\n"
                   "the results, their means with 95% intervals, and a page of plots.",
        .example = "tactus sweep queue.yaml --vary rate=0.1:0.9:0.1 --replications 30 -o results",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &self);
}
