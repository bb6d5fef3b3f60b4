#include "study/verdict.h"

#include "harness/measure.h"
#include "support/output.h"

#include <inttypes.h>

/* One federate in both runs. In a run that it did not join, its history is empty. */
typedef struct pair {
    const char *name;
    const bench_history *runs[BENCH_SIDES];
} pair;

/* The next federate of either run in order of name, from `places` that start at zero. */
static bool next_pair(const bench_trial *trials, size_t places[BENCH_SIDES], pair *found)
{
    static const bench_history absent;
    found->name = NULL;
    for (size_t side = 0; side < BENCH_SIDES; side++) {
        const bench_histories *all = &trials[side].histories;
        found->runs[side] = places[side] < all->count ? all->items[places[side]] : &absent;
        const char *name = found->runs[side]->record.name;
        if (*name && (!found->name || strcmp(name, found->name) < 0))
            found->name = name;
    }
    for (size_t side = 0; found->name && side < BENCH_SIDES; side++) {
        if (strcmp(found->runs[side]->record.name, found->name) == 0)
            places[side]++;
        else
            found->runs[side] = &absent;
    }
    return found->name != NULL;
}

static bool same_in_order(const pair *both)
{
    return both->runs[0]->record.ordered_digest == both->runs[1]->record.ordered_digest;
}

static bool same_unordered(const pair *both)
{
    return both->runs[0]->record.unordered_sum == both->runs[1]->record.unordered_sum;
}

static char *describe_entry(const bench_history *history, size_t index)
{
    if (index >= history->entries.count)
        return tac_copy_text("nothing");
    const bench_entry *entry = &history->entries.items[index];
    char time[TACTUS_TIME_TEXT_SIZE];
    tactus_time_format(entry->time, time);
    if (!*entry->class_name)
        return tac_format("the grant of %s", time);
    return tac_format("%.*s from %.*s at %s", (int)sizeof entry->class_name, entry->class_name,
                      (int)sizeof entry->sender, entry->sender, time);
}

static bool list_ends_early(const bench_history *history, size_t index)
{
    return index == history->entries.count &&
           index < history->record.ordered + history->record.latency.count;
}

/* Where two histories that differ part ways. The caller frees it. */
static char *describe_difference(const pair *both, bool was_injected)
{
    const bench_history *plain = both->runs[BENCH_PLAIN], *injected = both->runs[BENCH_INJECTED];
    size_t index = 0;
    while (index < plain->entries.count && index < injected->entries.count &&
           plain->entries.items[index].digest == injected->entries.items[index].digest)
        index++;
    if (list_ends_early(plain, index) || list_ends_early(injected, index))
        return tac_format("the runs differ after the %zu callbacks that were listed", index);
    char *without = describe_entry(plain, index), *with = describe_entry(injected, index);
    char *text = strcmp(without, with) == 0
                     ? tac_format("callback %zu, %s, has other values", index + 1, with)
                     : tac_format("callback %zu is %s %s, and %s %s", index + 1, without,
                                  was_injected ? "without injection" : "in the first run", with,
                                  was_injected ? "with it" : "in this one");
    free(without);
    free(with);
    return text;
}

bool bench_trials_agree(const bench_trial trials[BENCH_SIDES], tac_error *reason)
{
    pair both;
    for (size_t places[BENCH_SIDES] = {0}; next_pair(trials, places, &both);) {
        uint64_t late = both.runs[0]->record.late + both.runs[1]->record.late;
        if (late)
            return TAC_FAIL(reason, false, "%" PRIu64 " messages came in the past of federate '%s'",
                            late, both.name);
        if (!same_in_order(&both)) {
            char *difference = describe_difference(&both, trials[BENCH_INJECTED].injected);
            tac_error_set(reason, "federate '%s': %s", both.name, difference);
            free(difference);
            return false;
        }
    }
    return true;
}

bool bench_trials_agree_unordered(const bench_trial trials[BENCH_SIDES])
{
    pair both;
    for (size_t places[BENCH_SIDES] = {0}; next_pair(trials, places, &both);)
        if (!same_unordered(&both))
            return false;
    return true;
}

double bench_mean_wait(const tac_histogram *latency)
{
    return latency->count ? (double)latency->total / (double)latency->count / 1e9 : NAN;
}

void bench_sum_latency(const bench_trial *trial, tac_histogram *latency)
{
    for (size_t i = 0; i < trial->histories.count; i++)
        tac_histogram_merge(latency, &trial->histories.items[i]->record.latency);
}

void bench_sum_holds(const bench_trial *trial, bench_holds *holds)
{
    for (size_t i = 0; i < trial->histories.count; i++)
        bench_holds_merge(holds, &trial->histories.items[i]->record.holds);
}

static json_t *json_of_run(const bench_record *record)
{
    json_t *object =
        json_pack("{s:I, s:I, s:I, s:I}", "grants", (json_int_t)record->latency.count,
                  "timestamp_order", (json_int_t)record->ordered, "receive_order",
                  (json_int_t)record->unordered, "violations", (json_int_t)record->late);
    bench_add_quantiles(object, "", &record->latency);
    if (record->latency.count)
        json_object_set_new(object, "mean_us", json_real(bench_mean_wait(&record->latency) * 1e6));
    return object;
}

void bench_add_trials(json_t *object, const bench_trial trials[BENCH_SIDES])
{
    json_t *federates = json_array();
    uint64_t violations = 0;
    pair both;
    for (size_t places[BENCH_SIDES] = {0}; next_pair(trials, places, &both);) {
        const bench_record *injected = &both.runs[BENCH_INJECTED]->record;
        char *difference = same_in_order(&both)
                               ? NULL
                               : describe_difference(&both, trials[BENCH_INJECTED].injected);
        json_t *federate =
            json_pack("{s:o, s:b, s:b, s:o, s:o, s:o}", "name", tac_json_text(both.name),
                      "same_callbacks", same_in_order(&both), "same_receive_order_messages",
                      same_unordered(&both), "difference", tac_json_text(difference), "without",
                      json_of_run(&both.runs[BENCH_PLAIN]->record), "with", json_of_run(injected));
        bench_add_holds(federate, &injected->holds);
        json_array_append_new(federates, federate);
        violations += injected->late;
        free(difference);
    }
    bench_holds holds = {0};
    bench_sum_holds(&trials[BENCH_INJECTED], &holds);
    bench_add_holds(object, &holds);
    json_object_update_new(object,
                           json_pack("{s:I, s:f, s:f, s:o}", "violations", (json_int_t)violations,
                                     "seconds_without", trials[BENCH_PLAIN].seconds, "seconds_with",
                                     trials[BENCH_INJECTED].seconds, "federates", federates));
}

static void print_name(const char *name, size_t width)
{
    char *printable = tac_printable(name);
    printf("  %s%*s", printable, (int)(width - tac_text_width(printable)), "");
    free(printable);
}

static void print_row(const pair *both, size_t width)
{
    const bench_record *injected = &both->runs[BENCH_INJECTED]->record;
    print_name(both->name, width);
    printf(" %8" PRIu64, injected->latency.count);
    for (size_t column = 0; column < 6; column++) {
        const tac_histogram *latency = &both->runs[column % 2]->record.latency;
        if (latency->count)
            printf(" %9.1f", column < 2
                                 ? bench_mean_wait(latency) * 1e6
                                 : tac_histogram_quantile(latency, column < 4 ? 0.5 : 0.99) / 1000);
        else
            printf(" %9s", "-");
    }
    printf(" %8" PRIu64 "  %" PRIu64 " TSO, %s", injected->holds.victims, injected->ordered,
           same_in_order(both) ? "same" : "DIFFERENT");
    if (injected->late)
        printf(", %" PRIu64 " LATE", injected->late);
    if (!same_unordered(both))
        printf("; %" PRIu64 " RO, not the same as the %" PRIu64 " without", injected->unordered,
               both->runs[BENCH_PLAIN]->record.unordered);
    else if (injected->unordered)
        printf("; %" PRIu64 " RO, same", injected->unordered);
    putchar('\n');
}

void bench_print_trials(const bench_trial trials[BENCH_SIDES])
{
    size_t width = strlen("FEDERATE");
    pair both;
    for (size_t places[BENCH_SIDES] = {0}; next_pair(trials, places, &both);) {
        char *printable = tac_printable(both.name);
        width = tac_text_width(printable) > width ? tac_text_width(printable) : width;
        free(printable);
    }
    print_name("", width);
    printf(" %8s %19s %19s %19s\n", "", "mean wait, us", "median, us", "p99, us");
    print_name("FEDERATE", width);
    printf(" %8s %9s %9s %9s %9s %9s %9s %8s  CALLBACKS\n", "GRANTS", "WITHOUT", "WITH", "WITHOUT",
           "WITH", "WITHOUT", "WITH", "HELD");
    for (size_t places[BENCH_SIDES] = {0}; next_pair(trials, places, &both);)
        print_row(&both, width);
    bench_holds holds = {0};
    bench_sum_holds(&trials[BENCH_INJECTED], &holds);
    bench_print_holds(&holds);
}
