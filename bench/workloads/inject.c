/* tactus-bench inject: a user's federation, run without and with transient messages. */
#include "base/clock.h"
#include "base/nearest.h"
#include "harness/injection.h"
#include "harness/options.h"
#include "harness/progress.h"
#include "injector/proxy.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/launch.h"
#include "workloads/commands.h"
#include "workloads/verdict.h"

#include <signal.h>
#include <tactus/fom.h>
#include <unistd.h>

typedef struct experiment {
    bench_options options;
    char *until;
    int show_output;
    bool json;
    tool_federation_file *file;
    bench_plan plan;
    bench_galt galt;
    tactus_link_kind link;
    bench_trial trials[BENCH_SIDES];

    /* Of the run in progress. */
    int side;
    bench_injection injection;
    bench_proxy *proxy;
    tac_error proxy_error;
} experiment;

static const char *const SIDE_NAMES[BENCH_SIDES] = {"without injection", "with injection"};

/* Checks each item of a list against the names that the federation has. */
static bool check_names(const char *option, const char *list, const tac_words *names,
                        bool (*lists)(const char *list, const char *name))
{
    char *copy = tac_copy_text(list ? list : ""), *rest = list ? copy : NULL;
    for (size_t i = 0; rest && i < names->count; i++)
        if (strcmp(list, names->items[i]) == 0)
            rest = NULL;
    bool known = true;
    for (const char *item; known && (item = strsep(&rest, ","));) {
        tac_nearest nearest = {item + strspn(item, " ")};
        known = false;
        for (size_t i = 0; i < names->count; i++) {
            const char *dot = lists == bench_lists_class ? strrchr(names->items[i], '.') : NULL;
            known |= lists(nearest.typed, names->items[i]);
            tac_nearest_offer(&nearest, dot ? dot + 1 : names->items[i]);
        }
        if (!known && nearest.name)
            tac_say("--%s: the federation has no '%s'; did you mean '%s'?", option, nearest.typed,
                    nearest.name);
        else if (!known)
            tac_say("--%s: the federation has no '%s'", option, nearest.typed);
    }
    free(copy);
    return known;
}

static bool check_victims(const experiment *self)
{
    const char *const *texts = self->plan.texts;
    tac_words federates = {0}, classes = {0};
    for (size_t i = 0; i < self->file->federates.count; i++)
        tac_words_add(&federates, tac_copy_text(self->file->federates.items[i].name));
    tactus_fom_class found = {.size = sizeof found};
    for (tactus_fom_tree tree = TACTUS_FOM_OBJECTS; tree <= TACTUS_FOM_INTERACTIONS; tree++)
        for (uint32_t id = 1; !tactus_fom_get_class(self->file->fom, tree, id, &found); id++)
            tac_words_add(&classes, tac_copy_text(found.name));
    bool ok =
        check_names("sender", texts[BENCH_PLAN_SENDER], &federates, bench_lists_federate) &&
        check_names("receiver", texts[BENCH_PLAN_RECEIVER], &federates, bench_lists_federate) &&
        /* With no modules in the file, the federates bring their own. */
        (!self->file->fom_modules.count ||
         check_names("class", texts[BENCH_PLAN_CLASS], &classes, bench_lists_class));
    tac_words_release(&federates);
    tac_words_release(&classes);
    return ok;
}

static bool prepare(experiment *self, const char *path)
{
    tac_error error;
    if (!bench_read_plan(&self->options, &self->plan) ||
        !bench_read_link(&self->options, &self->link))
        return false;
    if (self->plan.profile && self->link == TACTUS_LINK_SHARED_MEMORY)
        return tac_fail_with(false,
                             "--model wan delays the control links too, so they need --link tcp");
    if (self->plan.profile && !self->link)
        self->link = TACTUS_LINK_TCP;
    if (!(self->file = tool_federation_file_read(path, &error)))
        return tac_fail_with(false, "%s", error.message);
    if (self->until && !tool_federation_file_set_until(self->file, self->until, &error))
        return tac_fail_with(false, "--until: %s", error.message);
    self->galt = self->file->galt == TACTUS_GALT_CUT ? BENCH_GALT_CUT : BENCH_GALT_NOTICE;
    if (!bench_read_galt(&self->options, true, &self->galt))
        return false;
    self->file->galt = self->galt == BENCH_GALT_CUT ? TACTUS_GALT_CUT : TACTUS_GALT_NOTICE;
    /* Only what travels directly can be held. A file that has chosen what does keeps its choice. */
    if (self->file->routes != TACTUS_ROUTES_DIRECT)
        self->file->least_direct_size = 0;
    self->file->routes = TACTUS_ROUTES_DIRECT;
    return check_victims(self);
}

static void start_proxy(const char *address, const char *protocol_address, void *context)
{
    (void)protocol_address;
    experiment *self = context;
    if (!bench_proxy_start(self->proxy, address, &self->proxy_error))
        (void)raise(SIGTERM);
}

static void show_output(const tool_federate_entry *federate, bool is_error, tactus_bytes line,
                        void *context)
{
    const experiment *self = context;
    if (!is_error && !self->show_output)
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
    const experiment *self = context;
    double least = INFINITY;
    for (size_t i = 0; i < report->federate_count; i++)
        if (report->federates[i]->regulating || report->federates[i]->constrained)
            least = fmin(least, tactus_time_to_double(report->federates[i]->time));
    least = isfinite(least) ? least : 0;
    double done = least / tactus_time_to_double(report->until);
    bench_show_progress((self->side + (isfinite(done) ? fmin(done, 1) : 0)) / BENCH_SIDES,
                        "%s, at time %g", SIDE_NAMES[self->side], least);
}

static void set_variable(tac_words *environment, const char *name, const char *value)
{
    char *entry = tac_format("%s=%s", name, value);
    tac_words_set(environment, entry);
    free(entry);
}

static bool launch(experiment *self, tac_error *error)
{
    bool proxied = self->side == BENCH_INJECTED && self->plan.profile;
    tac_words *environment = &self->injection.environment;
    if (self->link)
        set_variable(environment, "TACTUS_LINK", BENCH_LINK_NAMES[self->link]);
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
    bool ok = tool_launch(self->file, &options, error) == TAC_EXIT_OK;
    self->trials[self->side].seconds = (double)(tac_clock() - start) / TAC_SECOND;
    bench_erase_progress();
    if (*self->proxy_error.message)
        *error = self->proxy_error;
    bench_proxy_free(self->proxy);
    return ok;
}

static bool run_side(experiment *self, int side, tac_error *error)
{
    static const bench_plan only_watch = {.model = BENCH_MODEL_NONE};
    bool injected = side == BENCH_INJECTED;
    unsigned flags = BENCH_WATCH | (injected && self->galt == BENCH_GALT_NONE ? BENCH_WITHHOLD : 0);
    bench_histories *histories = &self->trials[side].histories;
    self->side = side;
    bool ok = bench_injection_open(&self->injection, injected ? &self->plan : &only_watch, flags,
                                   error) &&
              launch(self, error) && bench_histories_read(self->injection.folder, histories, error);
    bench_injection_close(&self->injection);
    if (ok && !histories->count)
        ok = TAC_FAIL(error, false, "no federate joined with the injector loaded");
    return ok || TAC_FAIL(error, false, "in the run %s, %s", SIDE_NAMES[side], error->message);
}

static void warn_of_gaps(const experiment *self)
{
    const bench_trial *trial = &self->trials[BENCH_INJECTED];
    for (size_t i = 0; i < self->file->federates.count; i++)
        if (!bench_histories_find(&trial->histories, self->file->federates.items[i].name))
            tac_say("warning: federate '%s' never joined with the injector loaded, and is not "
                    "compared",
                    self->file->federates.items[i].name);
    bench_holds holds = {0};
    bench_sum_holds(trial, &holds);
    if (!holds.victims && self->plan.model)
        tac_say("warning: no message was held, since %s",
                holds.messages ? "none was chosen" : "none left on a direct route");
}

static void print(const experiment *self, bool ran, const char *failure)
{
    if (self->json) {
        json_t *object =
            json_pack("{s:s, s:b, s:o, s:s}", "workload", "inject", "ok", !failure, "federation",
                      tac_json_text(self->file->federation), "galt", BENCH_GALT_NAMES[self->galt]);
        bench_add_plan(object, &self->plan);
        if (ran)
            bench_add_trials(object, self->trials);
        if (failure)
            json_object_set_new(object, "error", tac_json_text(failure));
        tac_print_json(object);
    } else if (ran) {
        char *plan = bench_describe_plan(&self->plan);
        printf("'%s' on direct routes, GALT by %s, without and with %s\n", self->file->federation,
               BENCH_GALT_NAMES[self->galt], plan);
        free(plan);
        bench_print_trials(self->trials);
        if (!failure)
            puts(
                "Every federate had the same grants and timestamp-ordered callbacks in both runs.");
        (void)fflush(stdout);
    }
}

static int run_both(experiment *self)
{
    tac_error error;
    bool ran = run_side(self, BENCH_PLAIN, &error) && run_side(self, BENCH_INJECTED, &error);
    if (ran)
        warn_of_gaps(self);
    bool ok = ran && bench_trials_agree(self->trials, &error);
    print(self, ran, ok ? NULL : error.message);
    return ok ? TAC_EXIT_OK : tac_fail_with(TAC_EXIT_FAILED, "%s", error.message);
}

static int act(const tac_arguments *arguments, void *context)
{
    experiment *self = context;
    self->json = arguments->json;
    int status = prepare(self, arguments->operands[0]) ? run_both(self) : TAC_EXIT_USAGE;
    for (size_t side = 0; side < BENCH_SIDES; side++)
        bench_histories_release(&self->trials[side].histories);
    tool_federation_file_free(self->file);
    bench_plan_release(&self->plan);
    return status;
}

int bench_inject(int argc, const char **argv)
{
    experiment self = {0};
    struct poptOption options[BENCH_PLAN_KEYS + 5] = {
        [BENCH_PLAN_KEYS] = bench_option_entry(&self.options, BENCH_GALT,
                                               "notice, cut or none (default: the file's)"),
        bench_option_entry(&self.options, BENCH_LINK, "to the executive (default: as usual)"),
        {"until", 0, POPT_ARG_STRING, &self.until, 0,
         "end at this logical time, in place of the file's", "TIME"},
        {"show-output", 0, POPT_ARG_NONE, &self.show_output, 0,
         "show the federates' standard output, on standard error"}};
    for (int key = 0; key < BENCH_PLAN_KEYS; key++)
        options[key] = bench_option_entry(&self.options, (bench_option)(BENCH_PLAN + key), NULL);
    const tac_syntax syntax = {
        .name = "tactus-bench inject",
        .operands = "FILE.yaml",
        .least = 1,
        .most = 1,
        .summary = "Runs your own federation twice on direct routes, without and with transient\n"
                   "messages, and compares each federate's time from request to grant, and its\n"
                   "callbacks. The federates need no change and no rebuilding.",
        .example =
            "tactus-bench inject --delay uniform:1ms,5ms examples/air-defence/federation.yaml",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &self);
}
