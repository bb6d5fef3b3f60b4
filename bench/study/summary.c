/* A study in words and as a table, for the terminal and the page. */
#include "base/number.h"
#include "study/study.h"
#include "support/duration.h"
#include "support/output.h"

#include <ctype.h>

const char *bench_case_delay(const bench_case *chosen)
{
    const char *delay = chosen->plan.texts[BENCH_PLAN_DELAY];
    return delay ? delay : bench_model_name(chosen->plan.model);
}

char *bench_describe_case(const bench_case *chosen)
{
    const bench_plan *plan = &chosen->plan;
    if (plan->model == BENCH_MODEL_NONE)
        return tac_copy_text(chosen->injected ? "with nothing held" : "without injection");
    bool is_narrowed = plan->texts[BENCH_PLAN_SENDER] || plan->texts[BENCH_PLAN_RECEIVER] ||
                       plan->texts[BENCH_PLAN_CLASS] || plan->per_step != BENCH_EVERY_MESSAGE;
    char *delay = tac_printable(bench_case_delay(chosen));
    char *text = tac_format("with %g%% of the %smessages held by %s", 100 * plan->fraction,
                            is_narrowed ? "chosen " : "",
                            plan->model == BENCH_MODEL_RESEND ? "the resend model" : delay);
    free(delay);
    return text;
}

char *bench_describe_mean(const tac_mean *mean)
{
    if (!mean->count)
        return tac_copy_text("-");
    char *value = tac_format_duration(fabs(mean->value));
    if (mean->count < 2)
        return value;
    /* The margin has the unit and the decimals of the value, or more where those would hide it. */
    char *unit = strchr(value, ' ');
    *unit++ = '\0';
    double margin = tac_mean_margin(mean) * (*unit == 's' ? 1 : *unit == 'm' ? 1e3 : 1e6);
    double size = strtod(value, NULL);
    int decimals = size < 10 ? 2 : size < 100;
    char *text = tac_format("%.*f \u00b1 %.*f %s", decimals, size,
                            decimals + (margin * pow(10, decimals) < 0.5), margin, unit);
    free(value);
    return text;
}

static bool is_noise(const tac_mean *change)
{
    return change->count > 1 && !tac_mean_excludes_zero(change);
}

size_t bench_longest_delay(const bench_study *study)
{
    size_t longest = 0;
    double most = 0;
    for (size_t delay = 0; delay < study->delays.count; delay++) {
        double held = bench_mean_wait(
            &bench_injected_case(study, 0, delay, study->shares.count - 1)->holds.times);
        if (held > most) {
            most = held;
            longest = delay;
        }
    }
    return longest;
}

static void append_mean(tac_buffer *text, const char *before, const tac_mean *mean)
{
    char *value = bench_describe_mean(mean);
    tac_append_format(text, "%s%s", before, value);
    free(value);
}

static void append_change(tac_buffer *text, const tac_mean *change)
{
    if (is_noise(change)) {
        tac_append_format(text, "the difference is within the noise");
        return;
    }
    append_mean(text, "", change);
    tac_append_format(text, change->value < 0 ? " less" : " more");
}

static void append_measure(tac_buffer *text, const char *before, const bench_quantity *with,
                           const bench_quantity *without)
{
    append_mean(text, before, &with->mean);
    append_mean(text, ", against ", &without->mean);
    tac_append_format(text, " undisturbed: ");
    append_change(text, &with->change);
    tac_append_format(text, ".");
}

void bench_study_answer(const bench_study *study, tac_words *sentences)
{
    size_t delay = bench_longest_delay(study), share = study->shares.count - 1;
    for (size_t galt = 0; galt < study->galts.count; galt++) {
        const bench_case *with = bench_injected_case(study, galt, delay, share);
        const bench_case *without = bench_undisturbed_case(study, galt);
        tac_buffer wall = {0}, wait = {0};
        char *what = galt ? tac_copy_text("with the same") : bench_describe_case(with);
        tac_append_format(&wall, "Under %s, %s, ", BENCH_GALT_NAMES[with->galt], what);
        free(what);
        append_measure(&wall, "the run took ", &with->wall, &without->wall);
        tac_words_add(sentences, (char *)wall.data);
        if (with->wait.change.count) {
            append_measure(&wait, "The mean wait for a grant was ", &with->wait, &without->wait);
            tac_words_add(sentences, (char *)wait.data);
        }
    }
    for (size_t galt = 1; galt < study->galts.count; galt++) {
        tac_buffer text = {0};
        tac_append_format(&text, "The wall time of those runs under %s, against %s: ",
                          BENCH_GALT_NAMES[study->galts.items[galt]],
                          BENCH_GALT_NAMES[study->galts.items[0]]);
        append_change(&text, &bench_injected_case(study, galt, delay, share)->wall.over_first);
        tac_append_format(&text, ".");
        tac_words_add(sentences, (char *)text.data);
    }
}

char *bench_study_method(const bench_study *study)
{
    if (study->rounds == 1)
        return tac_copy_text(
            "One round cannot tell a difference from noise. For that, add --rounds 5.");
    return tac_format(
        "Means of %zu rounds on direct routes, with 95%% confidence intervals. A change is "
        "within the noise if its interval includes zero; by chance, one in twenty will not.",
        study->rounds);
}

char *bench_study_check(const bench_study *study)
{
    size_t differing = 0, undisturbed = 0, unordered = 0;
    for (size_t i = 0; i < study->case_count; i++) {
        differing += study->cases[i].differing;
        undisturbed += study->cases[i].injected ? 0 : study->cases[i].differing;
        unordered += study->cases[i].differing_unordered;
    }
    tac_buffer text = {0};
    if (differing)
        tac_append_format(
            &text,
            "%zu of the %zu runs had other grants or timestamp-ordered callbacks than "
            "the first undisturbed one.%s",
            differing, study->runs,
            undisturbed ? " The federation does not repeat itself even without injection." : "");
    else if (study->runs == 2)
        tac_append_format(
            &text,
            "Every federate had the same grants and timestamp-ordered callbacks in both runs.");
    else
        tac_append_format(
            &text,
            "Every federate had the same grants and timestamp-ordered callbacks in all %zu runs.",
            study->runs);
    if (unordered)
        tac_append_format(
            &text, " The receive-ordered messages, which may depend on timing, differed in %zu.",
            unordered);
    return (char *)text.data;
}

static char *describe_change(const bench_quantity *measure)
{
    const tac_mean *change = &measure->change;
    double percent = (measure->mean.value - change->value) / 100;
    if (is_noise(change))
        return tac_copy_text("within noise");
    if (!change->count || percent <= 0)
        return tac_copy_text("-");
    return change->count == 1 ? tac_format("%+.0f%%", change->value / percent)
                              : tac_format("%+.0f \u00b1 %.0f%%", change->value / percent,
                                           ceil(tac_mean_margin(change) / percent));
}

static void add_measure(tac_words *cells, const bench_quantity *measure, bool injected)
{
    tac_words_add(cells, bench_describe_mean(&measure->mean));
    tac_words_add(cells, injected ? describe_change(measure) : tac_copy_text("-"));
}

void bench_study_table(const bench_study *study, tac_words *cells)
{
    static const char *const headings[BENCH_CASE_COLUMNS] = {"GALT",      "Delay",  "Share",
                                                             "Wall time", "Change", "Mean wait",
                                                             "Change",    "Held",   "Callbacks"};
    for (size_t i = 0; i < BENCH_CASE_COLUMNS; i++)
        tac_words_add(cells, tac_copy_text(headings[i]));
    for (const bench_case *row = study->cases; row < study->cases + study->case_count; row++) {
        tac_words_add(cells, tac_copy_text(BENCH_GALT_NAMES[row->galt]));
        tac_words_add(cells, tac_printable(bench_case_delay(row)));
        tac_words_add(cells, row->injected ? tac_format("%g%%", 100 * row->plan.fraction)
                                           : tac_copy_text("-"));
        add_measure(cells, &row->wall, row->injected);
        add_measure(cells, &row->wait, row->injected);
        tac_words_add(cells,
                      tac_format("%.0f", (double)row->holds.victims / (double)study->rounds));
        tac_words_add(cells, row->differing ? tac_format("DIFFERENT in %zu", row->differing)
                                            : tac_copy_text("same"));
    }
}

static void print_cases(const bench_study *study)
{
    tac_words cells = {0};
    bench_study_table(study, &cells);
    for (size_t i = 0; i < BENCH_CASE_COLUMNS; i++)
        for (char *at = cells.items[i]; *at; at++)
            *at = (char)toupper((unsigned char)*at);
    tac_print_table(stdout, cells.items, cells.count, BENCH_CASE_COLUMNS);
}

void bench_study_print(const bench_study *study)
{
    tac_words sentences = {0};
    bench_study_answer(study, &sentences);
    for (size_t i = 0; i < sentences.count; i++)
        puts(sentences.items[i]);
    tac_words_release(&sentences);
    putchar('\n');
    if (bench_is_one_pair(study))
        bench_print_trials(study->trials);
    else
        print_cases(study);
    char *method = bench_study_method(study), *check = bench_study_check(study);
    printf("\n%s\n%s\n", method, check);
    free(method);
    free(check);
    (void)fflush(stdout);
}
