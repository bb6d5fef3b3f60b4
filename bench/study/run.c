/* One run of a study, under the launcher. */
#include "base/clock.h"
#include "harness/injection.h"
#include "harness/progress.h"
#include "injector/proxy.h"
#include "study/study.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/launch.h"
#include "tools/launcher/protocol_service.h"

#include <inttypes.h>
#include <signal.h>
#include <unistd.h>

typedef struct case_run {
    const bench_study *study;
    bench_plan plan;
    size_t total;
    bench_injection injection;
    bench_proxy *proxy;
    tac_error proxy_error;
} case_run;

static void start_proxy(const char *address, const char *protocol_address, void *context)
{
    (void)protocol_address;
    case_run *self = context;
    if (!bench_proxy_start(self->proxy, address, &self->proxy_error))
        (void)raise(SIGTERM);
}

static void show_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                        void *context)
{
    const case_run *self = context;
    if (!is_error && !self->study->show_output)
        return;
    bench_erase_progress();
    (void)fprintf(stderr, "%s | %.*s\n", federate->name, (int)line.size, (const char *)line.data);
}

static void show_warning(const char *message, void *context)
{
    (void)context;
    bench_erase_progress();
    tac_say("warning: %s", message);
}

static void show_progress(const tactus_federation_report *report, void *context)
{
    const case_run *self = context;
    double least = INFINITY;
    for (size_t i = 0; i < report->federate_count; i++)
        if (report->federates[i]->regulating || report->federates[i]->constrained)
            least = fmin(least, tactus_time_to_double(report->federates[i]->time));
    least = isfinite(least) ? least : 0;
    double done = least / tactus_time_to_double(report->until);
    bench_show_progress(((double)self->study->runs + (isfinite(done) ? fmin(done, 1) : 0)) /
                            (double)self->total,
                        "run %zu of %zu, at time %g", self->study->runs + 1, self->total, least);
}

static void set_variable(tac_words *environment, const char *name, const char *value)
{
    char *entry = tac_format("%s=%s", name, value);
    tac_words_set(environment, entry);
    free(entry);
}

/* The federate behind a client of the Federate Protocol lives in this process. Every run sets the
 * same variables, so none is left over from the one before. */
static void adopt(const tac_words *environment)
{
    for (size_t i = 0; i < environment->count; i++) {
        const char *entry = environment->items[i];
        char *name = tac_copy_bytes(entry, strcspn(entry, "="));
        setenv(name, entry + strlen(name) + 1, true);
        free(name);
    }
}

static bool launch(case_run *self, double *seconds, tac_error *error)
{
    bool proxied = self->plan.profile;
    tac_words *environment = &self->injection.environment;
    if (self->study->link)
        set_variable(environment, "TACTUS_LINK", BENCH_LINK_NAMES[self->study->link]);
    if (tool_file_needs_protocol(self->study->file))
        adopt(environment);
    if (proxied) {
        if (!(self->proxy = bench_proxy_new(self->plan.profile, self->plan.seed, error)))
            return false;
        set_variable(environment, "TACTUS_ADDRESS", bench_proxy_address(self->proxy));
        set_variable(environment, "TACTUS_STREAM_ADDRESS", bench_proxy_address(self->proxy));
    }
    tool_launch_options options = {.environment = (const char *const *)environment->items,
                                   .context = self,
                                   .started = proxied ? start_proxy : NULL,
                                   .output = show_output,
                                   .warning = show_warning,
                                   .progress = isatty(STDERR_FILENO) ? show_progress : NULL};
    options.executive.stream_port = proxied ? bench_proxy_stream_port(self->proxy) : 0;
    int64_t start = tac_clock();
    bool ok = tool_launch(self->study->file, &options, error) == TAC_EXIT_OK;
    *seconds = (double)(tac_clock() - start) / TAC_SECOND;
    bench_erase_progress();
    if (*self->proxy_error.message)
        *error = self->proxy_error;
    bench_proxy_free(self->proxy);
    return ok;
}

bool bench_run_case(const bench_study *study, const bench_case *chosen, size_t round, size_t total,
                    bench_trial *trial, tac_error *error)
{
    case_run self = {study, chosen->plan, total};
    /* Each round draws anew, so that an interval covers the choice of messages and delays too. */
    self.plan.seed += round;
    char *seed = tac_format("%" PRIu64, self.plan.seed);
    self.plan.texts[BENCH_PLAN_SEED] = seed;
    study->file->galt = chosen->galt == BENCH_GALT_CUT ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE;
    bool withholds = chosen->injected && chosen->galt == BENCH_GALT_NONE;
    bench_show_progress((double)study->runs / (double)total, "run %zu of %zu", study->runs + 1,
                        total);
    bool ok = bench_injection_open(&self.injection, &self.plan,
                                   BENCH_WATCH | (withholds ? BENCH_WITHHOLD : 0), error) &&
              launch(&self, &trial->seconds, error) &&
              bench_histories_read(self.injection.folder, &trial->histories, error);
    bench_erase_progress();
    bench_injection_close(&self.injection);
    free(seed);
    return ok && (trial->histories.count ||
                  TAC_FAIL(error, false, "no federate joined with the injector loaded"));
}
