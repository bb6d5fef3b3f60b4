/* A study for other programs. Each row of a CSV file is made as JSON, so the two have one set of
 * names. */
#include "base/number.h"
#include "study/study.h"
#include "support/csv.h"
#include "support/output.h"

static const char *const RUN_COLUMNS[] = {
    "round",   "galt",         "model",       "delay",          "fraction",
    "seconds", "mean_wait_us", "p50_us",      "p99_us",         "max_us",
    "grants",  "injected",     "held_p50_us", "same_callbacks", NULL};
static const char *const CASE_COLUMNS[] = {"galt",
                                           "model",
                                           "delay",
                                           "fraction",
                                           "seconds",
                                           "seconds_margin",
                                           "seconds_change",
                                           "seconds_change_margin",
                                           "seconds_within_noise",
                                           "mean_wait_us",
                                           "mean_wait_us_margin",
                                           "mean_wait_us_change",
                                           "mean_wait_us_change_margin",
                                           "mean_wait_us_within_noise",
                                           "p50_us",
                                           "p99_us",
                                           "injected",
                                           "same_callbacks",
                                           "same_receive_order_messages",
                                           NULL};
static const char *const FEDERATE_COLUMNS[] = {
    "galt", "model", "delay", "fraction", "name", "mean_wait_us", "mean_wait_us_margin", NULL};

static void write_heading(FILE *csv, const char *const *columns)
{
    for (; *columns; columns++)
        (void)fprintf(csv, "%s%c", *columns, columns[1] ? ',' : '\n');
}

/* Releases the row. */
static void write_row(FILE *csv, const char *const *columns, json_t *row)
{
    tac_buffer line = {0};
    for (; *columns; columns++) {
        const json_t *cell = json_object_get(row, *columns);
        char number[TAC_NUMBER_TEXT_SIZE] = "";
        if (json_is_number(cell))
            (void)snprintf(number, sizeof number, "%.10g", json_number_value(cell));
        const char *text = json_is_string(cell)    ? json_string_value(cell)
                           : json_is_boolean(cell) ? (json_is_true(cell) ? "true" : "false")
                                                   : number;
        tac_csv_append(&line, tac_text_bytes(text), columns[1] ? ',' : '\n');
    }
    (void)fwrite(line.data, 1, line.size, csv);
    tac_buffer_release(&line);
    json_decref(row);
}

/* Takes the value. */
static void set(json_t *object, const char *name, const char *ending, json_t *value)
{
    char *key = tac_format("%s%s", name, ending);
    json_object_set_new(object, key, value);
    free(key);
}

static json_t *number_or_null(double value)
{
    return isnan(value) ? json_null() : json_real(value);
}

static void add_mean(json_t *object, const char *name, const tac_mean *mean, double scale)
{
    set(object, name, "", number_or_null(mean->count ? mean->value * scale : NAN));
    set(object, name, "_margin", number_or_null(tac_mean_margin(mean) * scale));
}

static void add_measure(json_t *object, const char *name, const bench_quantity *measure,
                        double scale, bool injected)
{
    const tac_mean *change = injected ? &measure->change : &(const tac_mean){0};
    char *change_name = tac_format("%s_change", name);
    add_mean(object, name, &measure->mean, scale);
    add_mean(object, change_name, change, scale);
    set(object, name, "_within_noise",
        change->count < 2 ? json_null() : json_boolean(!tac_mean_excludes_zero(change)));
    free(change_name);
}

static json_t *start_row(const bench_case *chosen)
{
    return json_pack("{s:s, s:s, s:o, s:f}", "galt", BENCH_GALT_NAMES[chosen->galt], "model",
                     bench_model_name(chosen->plan.model), "delay",
                     tac_json_text(chosen->plan.texts[BENCH_PLAN_DELAY]), "fraction",
                     chosen->plan.fraction);
}

void bench_write_run_heading(FILE *csv)
{
    write_heading(csv, RUN_COLUMNS);
}

void bench_write_run(FILE *csv, const bench_case *chosen, size_t round, const bench_trial *trial,
                     bool same)
{
    tac_histogram latency = {0};
    bench_holds holds = {0};
    bench_sum_latency(trial, &latency);
    bench_sum_holds(trial, &holds);
    json_t *row = start_row(chosen);
    json_object_update_new(row,
                           json_pack("{s:I, s:f, s:o, s:I, s:b}", "round", (json_int_t)round + 1,
                                     "seconds", trial->seconds, "mean_wait_us",
                                     number_or_null(bench_mean_wait(&latency) * 1e6), "grants",
                                     (json_int_t)latency.count, "same_callbacks", same));
    bench_add_quantiles(row, "", &latency);
    bench_add_holds(row, &holds);
    write_row(csv, RUN_COLUMNS, row);
    (void)fflush(csv);
}

static json_t *case_row(const bench_study *study, const bench_case *chosen)
{
    json_t *row = start_row(chosen);
    add_measure(row, "seconds", &chosen->wall, 1, chosen->injected);
    add_measure(row, "mean_wait_us", &chosen->wait, 1e6, chosen->injected);
    bench_add_quantiles(row, "", &chosen->latency);
    json_object_update_new(row,
                           json_pack("{s:f, s:b, s:b}", "injected",
                                     (double)chosen->holds.victims / (double)study->rounds,
                                     "same_callbacks", !chosen->differing,
                                     "same_receive_order_messages", !chosen->differing_unordered));
    return row;
}

static json_t *add_federate(json_t *row, const bench_study *study, const bench_case *chosen,
                            size_t federate)
{
    set(row, "name", "",
        tac_json_text(study->trials[BENCH_PLAIN].histories.items[federate]->record.name));
    add_mean(row, "mean_wait_us", &chosen->federate_waits[federate], 1e6);
    return row;
}

void bench_write_cases(FILE *csv, const bench_study *study)
{
    write_heading(csv, CASE_COLUMNS);
    for (size_t i = 0; i < study->case_count; i++)
        write_row(csv, CASE_COLUMNS, case_row(study, &study->cases[i]));
}

void bench_write_federates(FILE *csv, const bench_study *study)
{
    write_heading(csv, FEDERATE_COLUMNS);
    for (const bench_case *at = study->cases; at < study->cases + study->case_count; at++)
        for (size_t i = 0; i < study->trials[BENCH_PLAIN].histories.count; i++)
            write_row(csv, FEDERATE_COLUMNS, add_federate(start_row(at), study, at, i));
}

void bench_add_study(json_t *object, const bench_study *study)
{
    json_t *cases = json_array();
    for (const bench_case *at = study->cases; at < study->cases + study->case_count; at++) {
        json_t *row = case_row(study, at), *federates = json_array();
        for (size_t i = 0; i < study->trials[BENCH_PLAIN].histories.count; i++)
            json_array_append_new(federates, add_federate(json_object(), study, at, i));
        set(row, "federates", "", federates);
        json_array_append_new(cases, row);
    }
    tac_words answer = {0};
    bench_study_answer(study, &answer);
    json_object_update_new(
        object,
        json_pack("{s:I, s:o, s:o}", "rounds", (json_int_t)study->rounds, "answer",
                  tac_json_list((const char *const *)answer.items, answer.count), "cases", cases));
    tac_words_release(&answer);
}
