/* tactus-bench inject: its options, and what it prints. */
#include "base/nearest.h"
#include "harness/options.h"
#include "report/report.h"
#include "study/study.h"
#include "support/command.h"
#include "support/output.h"
#include "tools/launcher/protocol_service.h"

#include <errno.h>
#include <strings.h>
#include <tactus/fom.h>

#define USUAL_FOLDER "study"
enum { USUAL_ROUNDS = 5, MOST_ROUNDS = 1000, LONGEST_LIST = 16 };

typedef struct inject_command {
    bench_options options; /* but for the lists */
    char **delay_lists, **share_lists, **galt_lists;
    char *until, *rounds, *output;
    int show_output;
    bool json;
    const char *folder; /* null if nothing is to be written */
    tac_words delays, shares, galts;
    bench_study study;
} inject_command;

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

/* A federate of the standard's API or protocol may join under a name of its own choice. */
static bool names_may_differ(const tool_federation_file *file)
{
    for (size_t i = 0; i < file->federates.count; i++)
        if (file->federates.items[i].standard)
            return true;
    return tool_file_needs_protocol(file);
}

static bool check_federates(const bench_study *self, const tac_words *names)
{
    const char *const *texts = self->delays.items[0].texts;
    return check_names("sender", texts[BENCH_PLAN_SENDER], names, bench_lists_federate) &&
           check_names("receiver", texts[BENCH_PLAN_RECEIVER], names, bench_lists_federate);
}

/* The injector goes by the names that they have joined with. */
static bool check_joined(const bench_study *self)
{
    if (!names_may_differ(self->file))
        return true;
    const bench_histories *joined = &self->trials[BENCH_INJECTED].histories;
    tac_words names = {0};
    for (size_t i = 0; i < joined->count; i++)
        tac_words_add(&names, tac_copy_text(joined->items[i]->record.name));
    bool ok = check_federates(self, &names);
    tac_words_release(&names);
    return ok;
}

static bool check_victims(const bench_study *self)
{
    const char *const *texts = self->delays.items[0].texts;
    tac_words federates = {0}, classes = {0};
    for (size_t i = 0; i < self->file->federates.count; i++)
        tac_words_add(&federates, tac_copy_text(self->file->federates.items[i].name));
    tactus_fom_class found = {.size = sizeof found};
    for (tactus_fom_tree tree = TACTUS_FOM_OBJECTS; tree <= TACTUS_FOM_INTERACTIONS; tree++)
        for (uint32_t id = 1; !tactus_fom_get_class(self->file->fom, tree, id, &found); id++)
            tac_words_add(&classes, tac_copy_text(found.name));
    bool ok = (names_may_differ(self->file) || check_federates(self, &federates)) &&
              /* With no modules in the file, the federates bring their own. */
              (!self->file->fom_modules.count ||
               check_names("class", texts[BENCH_PLAN_CLASS], &classes, bench_lists_class));
    tac_words_release(&federates);
    tac_words_release(&classes);
    return ok;
}

static size_t word_length(const char *list)
{
    return strcspn(list, ",");
}

/* An option may be repeated, and each value may be a list. An item that comes again is dropped. */
static bool split(const char *option, char **lists, size_t (*length_of)(const char *list),
                  tac_words *items)
{
    for (; lists && *lists; lists++) {
        for (const char *at = *lists; at;) {
            at += strspn(at, " ");
            size_t length = length_of(at), known = 0;
            char *item = tac_copy_bytes(at, length);
            while (known < items->count && strcmp(items->items[known], item) != 0)
                known++;
            if (known == items->count)
                tac_words_add(items, item);
            else
                free(item);
            at = at[length] ? at + length + 1 : NULL;
        }
    }
    return items->count <= LONGEST_LIST ||
           tac_fail_with(false, "--%s takes at most %d values", option, LONGEST_LIST);
}

static bool read_delays(inject_command *self)
{
    bench_study *study = &self->study;
    if (!split("delay", self->delay_lists, bench_delay_length, &self->delays))
        return false;
    for (size_t i = 0; i == 0 || i < self->delays.count; i++) {
        bench_options options = self->options;
        char *delay = self->delays.count ? self->delays.items[i] : NULL;
        bool has_model = options.texts[BENCH_PLAN + BENCH_PLAN_MODEL];
        if (delay && (has_model || strcasecmp(delay, bench_model_name(BENCH_MODEL_RESEND)) != 0))
            options.texts[BENCH_PLAN + BENCH_PLAN_DELAY] = delay;
        TAC_PUSH(study->delays, (bench_plan){0});
        bench_plan *plan = &study->delays.items[i];
        if (!bench_read_plan(&options, plan))
            return false;
        if (plan->profile && study->link == TACTUS_LINK_SHARED_MEMORY)
            return tac_fail_with(
                false, "--model wan delays the control links too, so they need --link tcp");
        if (plan->profile && !study->link)
            study->link = TACTUS_LINK_TCP;
        if (has_model && !plan->texts[BENCH_PLAN_DELAY])
            break;
    }
    return true;
}

static int by_fraction(const void *left, const void *right)
{
    const bench_fraction *a = left, *b = right;
    return (a->fraction > b->fraction) - (a->fraction < b->fraction);
}

static bool read_shares(inject_command *self)
{
    bench_study *study = &self->study;
    if (!split("fraction", self->share_lists, word_length, &self->shares))
        return false;
    for (size_t i = 0; i == 0 || i < self->shares.count; i++) {
        char *text = self->shares.count ? self->shares.items[i] : NULL;
        bench_options options = {.texts[BENCH_PLAN + BENCH_PLAN_FRACTION] = text};
        bench_plan plan = {0};
        if (!bench_read_plan(&options, &plan))
            return false;
        TAC_PUSH(study->shares, (bench_fraction){text, plan.fraction});
    }
    qsort(study->shares.items, study->shares.count, sizeof(bench_fraction), by_fraction);
    return true;
}

static void add_galt(bench_study *study, bench_galt galt)
{
    for (size_t i = 0; i < study->galts.count; i++)
        if (study->galts.items[i] == galt)
            return;
    TAC_PUSH(study->galts, galt);
}

static bool read_galts(inject_command *self)
{
    bench_study *study = &self->study;
    if (!split("galt", self->galt_lists, word_length, &self->galts))
        return false;
    for (size_t i = 0; i < self->galts.count; i++) {
        bench_options options = {.texts[BENCH_GALT] = self->galts.items[i]};
        bench_galt galt = BENCH_GALT_CUT;
        if (strcasecmp(self->galts.items[i], "both") == 0)
            add_galt(study, BENCH_GALT_NOTICE);
        else if (!bench_read_galt(&options, true, &galt))
            return false;
        add_galt(study, galt);
    }
    if (!study->galts.count)
        add_galt(study, study->file->galt == TACTUS_GALT_CUT ? BENCH_GALT_CUT : BENCH_GALT_NOTICE);
    return true;
}

static bool read_federation(inject_command *self, const char *path)
{
    tac_error error;
    tool_federation_file *file = self->study.file = tool_federation_file_read(path, &error);
    if (!file)
        return tac_fail_with(false, "%s", error.message);
    if (self->until && !tool_federation_file_set_until(file, self->until, &error))
        return tac_fail_with(false, "--until: %s", error.message);
    for (size_t i = 0; i < self->study.delays.count; i++)
        if (self->study.delays.items[i].profile && tool_file_needs_protocol(file))
            return tac_fail_with(false, "--model wan cannot delay the control links of Federate "
                                        "Protocol federates; give --delay a duration or a trace");
    /* Only what travels directly can be held. A file that has chosen what does keeps its choice. */
    if (file->routes != TACTUS_ROUTES_DIRECT)
        file->least_direct_size = 0;
    file->routes = TACTUS_ROUTES_DIRECT;
    return true;
}

static bool prepare(inject_command *self, const char *path)
{
    bench_study *study = &self->study;
    if (!bench_read_link(&self->options, &study->link) || !read_delays(self) ||
        !read_shares(self) || !read_federation(self, path) || !read_galts(self) ||
        !check_victims(study))
        return false;
    bench_study_plan(study);
    double rounds = study->case_count > 2 ? USUAL_ROUNDS : 1;
    if (!bench_read_number(
            &(bench_number_rule){"rounds", self->rounds, &rounds, 1, MOST_ROUNDS, true}))
        return false;
    study->rounds = (size_t)rounds;
    study->show_output = self->show_output;
    self->folder = self->output ? self->output : bench_is_one_pair(study) ? NULL : USUAL_FOLDER;
    return !self->folder || *self->folder ||
           tac_fail_with(false, "--output needs the name of a folder");
}

static void warn_of_gaps(const bench_study *study)
{
    const tool_federation_file *file = study->file;
    const bench_histories *joined = &study->trials[BENCH_INJECTED].histories;
    /* A federate of the standard's API may have joined under a name of its own choice. */
    for (size_t i = 0; i < file->federates.count; i++)
        if (!bench_histories_find(joined, file->federates.items[i].name) &&
            !((file->federates.items[i].standard || tool_file_needs_protocol(file)) &&
              joined->count >= file->federates.count))
            tac_say("warning: federate '%s' never joined with the injector loaded, and is not "
                    "compared",
                    file->federates.items[i].name);
    uint64_t messages = 0, victims = 0;
    for (size_t i = 0; i < study->case_count; i++) {
        messages += study->cases[i].holds.messages;
        victims += study->cases[i].holds.victims;
    }
    if (!victims && study->delays.items[0].model)
        tac_say("warning: no message was held, since %s",
                messages ? "none was chosen" : "none left on a direct route");
}

static void print_json(const inject_command *self, bool ran, bool wrote, const char *failure)
{
    const bench_study *study = &self->study;
    const bench_case *shown = ran ? study->shown : &study->cases[study->case_count - 1];
    json_t *object =
        json_pack("{s:s, s:b, s:o, s:s}", "workload", "inject", "ok", !failure, "federation",
                  tac_json_text(study->file->federation), "galt", BENCH_GALT_NAMES[shown->galt]);
    bench_add_plan(object, &shown->plan);
    if (ran) {
        bench_add_trials(object, study->trials);
        bench_add_study(object, study);
    }
    if (wrote)
        json_object_set_new(object, "folder", tac_json_text(self->folder));
    if (failure)
        json_object_set_new(object, "error", tac_json_text(failure));
    tac_print_json(object);
}

/* A folder that cannot be written shows now, and not after the runs. */
static bool open_runs(const char *folder, bench_files *files)
{
    if (!bench_make_folders(folder))
        return tac_fail_with(false, "cannot make the folder %s: %s", folder, strerror(errno));
    char *path = tac_format("%s/" BENCH_CSV_NAME, folder);
    tac_error error;
    tac_output *runs;
    bool opened = tac_output_open(path, TAC_OUTPUT_RESULTS, &runs, &error) == TACTUS_OK;
    free(path);
    if (!opened)
        return tac_fail_with(false, "%s", error.message);
    TAC_PUSH(*files, runs);
    return true;
}

static int run_and_report(inject_command *self)
{
    bench_study *study = &self->study;
    bench_files files = {0};
    tac_error error;
    if (self->folder && !open_runs(self->folder, &files))
        return TAC_EXIT_USAGE;
    bool ran =
        bench_study_run(study, files.count ? tac_output_stream(files.items[0]) : NULL, &error);
    if (ran && !check_joined(study))
        ran = TAC_FAIL(&error, false,
                       "--sender and --receiver take the names that the federates join with");
    bool ok = ran && (!self->folder || bench_write_study(study, &files, self->folder, &error));
    ok = bench_files_close(&files, ok, &error);
    const char *failure = !ok                          ? error.message
                          : *study->difference.message ? study->difference.message
                                                       : NULL;
    if (ran)
        warn_of_gaps(study);
    if (self->json)
        print_json(self, ran, ok && self->folder, failure);
    else if (ran)
        bench_study_print(study);
    if (ok && self->folder && !self->json)
        tac_say("wrote %s/" BENCH_STUDY_PAGE ", with its plots and CSV files", self->folder);
    return failure ? tac_fail_with(TAC_EXIT_FAILED, "%s", failure) : TAC_EXIT_OK;
}

static int act(const tac_arguments *arguments, void *context)
{
    inject_command *self = context;
    self->json = arguments->json;
    int status = prepare(self, arguments->operands[0]) ? run_and_report(self) : TAC_EXIT_USAGE;
    bench_study_release(&self->study);
    tac_words_release(&self->delays);
    tac_words_release(&self->shares);
    tac_words_release(&self->galts);
    return status;
}

#define NEXT_LINE "\n                          "

int bench_inject(int argc, const char **argv)
{
    inject_command self = {0};
    bench_options *plain = &self.options;
    const struct poptOption options[] = {
        {"delay", 0, POPT_ARG_ARGV, &self.delay_lists, 0,
         "such as 1ms,5ms. Each is a duration, uniform:1ms,9ms," NEXT_LINE
         "normal:5ms,1ms, pareto:2ms,1.5, trace:FILE, resend, metro," NEXT_LINE
         "continental, intercontinental or satellite",
         "LIST"},
        {"fraction", 0, POPT_ARG_ARGV, &self.share_lists, 0,
         "shares of the messages to hold, such as 10%,50% (default 1)", "LIST"},
        {"galt", 0, POPT_ARG_ARGV, &self.galt_lists, 0,
         "notice, cut, both or none (default: the file's)", "LIST"},
        {"rounds", 0, POPT_ARG_STRING, &self.rounds, 0,
         "runs of each case (default 5 with a list, and otherwise 1)", "R"},
        {"output", 0, POPT_ARG_STRING, &self.output, 0,
         "where to write the page, the plots and the CSV (default:" NEXT_LINE USUAL_FOLDER
         ", or nowhere for a single pair of runs)",
         "FOLDER"},
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_MODEL, NULL),
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_TRANSIENT, NULL),
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_SENDER, NULL),
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_RECEIVER, NULL),
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_CLASS, NULL),
        bench_option_entry(plain, BENCH_PLAN + BENCH_PLAN_SEED, NULL),
        bench_option_entry(plain, BENCH_LINK, "to the executive (default: as usual)"),
        {"until", 0, POPT_ARG_STRING, &self.until, 0,
         "end at this logical time, in place of the file's", "TIME"},
        {"show-output", 0, POPT_ARG_NONE, &self.show_output, 0,
         "show the federates' standard output, on standard error"},
        POPT_TABLEEND};
    const tac_syntax syntax = {
        .name = "tactus-bench inject",
        .operands = "FILE.yaml",
        .least = 1,
        .most = 1,
        .summary =
            "Runs your own federation on direct routes, without and with transient messages,\n"
            "in turns. It gives the wall time and the mean wait for a grant with confidence\n"
            "intervals, and checks that every run had the same callbacks. The federates need\n"
            "no change and no rebuilding.",
        .example = "tactus-bench inject --delay 1ms,2ms --fraction 10%,100% --galt both "
                   "examples/air-defence/federation.yaml",
        .options = options};
    return tac_parse_and_run(&syntax, argc, argv, act, &self);
}
