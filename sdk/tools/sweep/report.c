/* runs.csv, summary.csv and index.html. They follow from the records alone, in the order of the
 * runs, so neither the number of jobs nor an interruption shows in them. */
#include "base/number.h"
#include "support/csv.h"
#include "support/page.h"
#include "tools/sweep/figure.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

enum { MOST_PLOTS = 100, MOST_PAGE_ROWS = 500 };

typedef struct sweep_result {
    const char *federate, *name;
    char *heading;
    tac_mean *means; /* by case */
} sweep_result;

typedef struct sweep_report {
    const tool_sweep *sweep;
    TAC_VECTOR(sweep_result) results;
} sweep_report;

enum { RUN_HEADINGS = 5 };

/* Among the first `count`. Those of runs.csv come before those that only summary.csv has. */
static bool is_own_heading(const char *name, size_t count)
{
    static const char *const own[] = {"case", "replication", "seed", "status", "cause",    "result",
                                      "runs", "mean",        "low",  "high",   "deviation"};
    for (size_t i = 0; i < count && i < TAC_COUNT(own); i++)
        if (strcmp(own[i], name) == 0)
            return true;
    return false;
}

static bool is_ambiguous(const sweep_report *self, const sweep_result *result)
{
    const tool_federation_file *file = self->sweep->file;
    for (size_t i = 0; i < file->parameters.count; i++)
        if (strcmp(file->parameters.items[i].name, result->name) == 0)
            return true;
    for (size_t i = 0; i < self->results.count; i++)
        if (&self->results.items[i] != result &&
            strcmp(self->results.items[i].name, result->name) == 0)
            return true;
    return is_own_heading(result->name, RUN_HEADINGS);
}

static bool read_number(const char *text, double *value)
{
    char *end;
    *value = strtod(text, &end); /* a NaN counts, and so shows in the mean */
    if (end != text && !*end)
        return true;
    *value = strcasecmp(text, "true") == 0;
    return *value || strcasecmp(text, "false") == 0;
}

static void take_values(sweep_report *self, json_t *positions, const char *federate, json_t *values,
                        size_t run)
{
    const char *name;
    json_t *value;
    json_object_foreach(values, name, value)
    {
        char *key = tac_format("%s\n%s", federate, name);
        if (!json_object_get(positions, key)) {
            json_object_set_new(positions, key, json_integer((json_int_t)self->results.count));
            TAC_PUSH(self->results,
                     (sweep_result){federate, name, NULL,
                                    tac_allocate(self->sweep->cases.count, sizeof(tac_mean))});
        }
        size_t position = (size_t)json_integer_value(json_object_get(positions, key));
        double number;
        if (position < self->results.count && json_is_string(value) &&
            read_number(json_string_value(value), &number))
            tac_mean_add(&self->results.items[position].means[run / self->sweep->replications],
                         number);
        free(key);
    }
}

static void find_results(sweep_report *self)
{
    json_t *positions = json_object();
    for (size_t run = 0; run < self->sweep->count; run++) {
        const char *federate;
        json_t *values, *results = json_object_get(self->sweep->records[run], "results");
        json_object_foreach(results, federate, values)
            take_values(self, positions, federate, values, run);
    }
    json_decref(positions);
    for (size_t i = 0; i < self->results.count; i++) {
        sweep_result *result = &self->results.items[i];
        result->heading = is_ambiguous(self, result)
                              ? tac_format("%s.%s", result->federate, result->name)
                              : tac_copy_text(result->name);
    }
}

static void add(tac_words *cells, const char *text)
{
    tac_words_add(cells, tac_copy_text(text ? text : ""));
}

static void add_case_headings(const tool_sweep *sweep, tac_words *cells)
{
    add(cells, "case");
    for (size_t i = 0; i < sweep->file->parameters.count; i++) {
        const char *name = sweep->file->parameters.items[i].name;
        tac_words_add(cells,
                      tac_format("%s%s", is_own_heading(name, SIZE_MAX) ? "parameter." : "", name));
    }
}

static void add_case(const tool_sweep *sweep, size_t index, tac_words *cells)
{
    tac_words_add(cells, tac_format("%zu", index + 1));
    for (size_t i = 0; i < sweep->file->parameters.count; i++)
        add(cells, tool_sweep_value(sweep, index, i));
}

static void add_run(const tool_sweep *sweep, size_t run, tac_words *cells)
{
    add_case(sweep, run / sweep->replications, cells);
    tac_words_add(cells, tac_format("%zu", run % sweep->replications + 1));
    tac_words_add(cells, tac_format("%" PRIu64, tool_sweep_seed(sweep, run)));
}

static void add_all(tac_words *cells, const char *const *texts)
{
    while (*texts)
        add(cells, *texts++);
}

static void add_mean(tac_words *cells, const tac_mean *mean, bool is_exact)
{
    double margin = tac_mean_margin(mean);
    double numbers[] = {mean->value, mean->value - margin, mean->value + margin,
                        mean->count > 1 ? sqrt(mean->squares / (double)(mean->count - 1)) : 0};
    tac_words_add(cells, tac_format("%zu", mean->count));
    for (size_t i = 0; i < TAC_COUNT(numbers); i++) {
        char text[TAC_NUMBER_TEXT_SIZE];
        if (mean->count < (i ? 2U : 1U))
            add(cells, "");
        else if (is_exact)
            add(cells, tac_format_double(numbers[i], text));
        else
            tac_words_add(cells, tac_format("%.6g", numbers[i]));
    }
}

/* Empties the cells. */
static void write_row(tac_words *cells, FILE *file)
{
    tac_buffer row = {0};
    for (size_t i = 0; i < cells->count; i++)
        tac_csv_append(&row, tac_text_bytes(cells->items[i]), i + 1 < cells->count ? ',' : '\n');
    if (row.size)
        (void)fwrite(row.data, 1, row.size, file);
    tac_buffer_release(&row);
    tac_words_release(cells);
}

static void write_runs(const sweep_report *self, FILE *file)
{
    const tool_sweep *sweep = self->sweep;
    tac_words cells = {0};
    add_case_headings(sweep, &cells);
    add_all(&cells, (const char *[]){"replication", "seed", "status", NULL});
    for (size_t i = 0; i < self->results.count; i++)
        add(&cells, self->results.items[i].heading);
    add(&cells, "cause");
    write_row(&cells, file);
    for (size_t run = 0; run < sweep->count; run++) {
        const json_t *results = json_object_get(sweep->records[run], "results");
        add_run(sweep, run, &cells);
        add(&cells, tool_sweep_cause(sweep, run) ? "failed" : "ok");
        for (size_t i = 0; i < self->results.count; i++) {
            const sweep_result *result = &self->results.items[i];
            const json_t *values = json_object_get(results, result->federate);
            add(&cells, json_string_value(json_object_get(values, result->name)));
        }
        add(&cells, tool_sweep_cause(sweep, run));
        write_row(&cells, file);
    }
}

static const char *const MEAN_HEADINGS[] = {"runs", "mean", "low", "high", "deviation", NULL};

static void write_summary(const sweep_report *self, FILE *file)
{
    tac_words cells = {0};
    add_case_headings(self->sweep, &cells);
    add(&cells, "result");
    add_all(&cells, MEAN_HEADINGS);
    write_row(&cells, file);
    for (size_t index = 0; index < self->sweep->cases.count; index++)
        for (size_t i = 0; i < self->results.count; i++) {
            add_case(self->sweep, index, &cells);
            add(&cells, self->results.items[i].heading);
            add_mean(&cells, &self->results.items[i].means[index], true);
            write_row(&cells, file);
        }
}

static void write_failures(const tool_sweep *sweep, FILE *page)
{
    tac_page_element(page, "h2", "Failed runs");
    (void)fputs("<p class=\"warning\">The means leave these out, which may bias them.</p>\n", page);
    tac_words cells = {0};
    add_case_headings(sweep, &cells);
    add_all(&cells, (const char *[]){"replication", "seed", "cause", NULL});
    size_t columns = cells.count;
    for (size_t run = 0; run < sweep->count && cells.count <= columns * MOST_PAGE_ROWS; run++)
        if (tool_sweep_cause(sweep, run)) {
            add_run(sweep, run, &cells);
            add(&cells, tool_sweep_cause(sweep, run));
        }
    tac_page_table(page, "failed", cells.items, cells.count, columns, columns);
}

static void write_result(const tool_sweep *sweep, const sweep_result *result, size_t position,
                         FILE *page)
{
    tac_page_element(page, "h2", result->heading);
    tool_sweep_draw(sweep, result->heading, result->means, page);
    tac_words cells = {0};
    add_case_headings(sweep, &cells);
    add_all(&cells, MEAN_HEADINGS);
    size_t columns = cells.count;
    for (size_t index = 0; index < sweep->cases.count && index < MOST_PAGE_ROWS; index++) {
        add_case(sweep, index, &cells);
        add_mean(&cells, &result->means[index], false);
    }
    char *id = tac_format("result-%zu", position + 1);
    (void)fputs("<details><summary>Numbers</summary>\n", page);
    tac_page_table(page, id, cells.items, cells.count, columns, 1 + sweep->file->parameters.count);
    (void)fputs("</details>\n", page);
    free(id);
}

static void write_page(const sweep_report *self, FILE *page)
{
    const tool_sweep *sweep = self->sweep;
    char *title = tac_format("Sweep of '%s'", sweep->file->federation);
    tac_page_begin(page, title, "");
    free(title);
    (void)fprintf(page,
                  "<p class=\"answer\">Cases: %zu. Replications of each: %zu. Failed runs: %zu of "
                  "%zu.</p>\n<p>A point is the mean of a case's replications, and its bar the 95%% "
                  "confidence interval. <a href=\"summary.csv\">summary.csv</a> and "
                  "<a href=\"runs.csv\">runs.csv</a> have all the numbers.</p>\n",
                  sweep->cases.count, sweep->replications, sweep->failed, sweep->count);
    if (!self->results.count)
        (void)fputs("<p class=\"warning\">No federate has reported a result.</p>\n", page);
    if (self->results.count > MOST_PLOTS || sweep->cases.count > MOST_PAGE_ROWS ||
        sweep->failed > MOST_PAGE_ROWS)
        (void)fprintf(page, "<p>This page stops at %d results, and at %d rows of a table.</p>\n",
                      MOST_PLOTS, MOST_PAGE_ROWS);
    for (size_t i = 0; i < self->results.count && i < MOST_PLOTS; i++)
        write_result(sweep, &self->results.items[i], i, page);
    if (sweep->failed)
        write_failures(sweep, page);
    tac_page_end(page);
}

static bool write_file(const sweep_report *self, const char *name,
                       void (*fill)(const sweep_report *, FILE *), tac_error *error)
{
    char *path = tac_format("%s/%s", self->sweep->folder, name);
    tac_output *output;
    tactus_status status = tac_output_open(path, TAC_OUTPUT_WHOLE, &output, error);
    if (status == TACTUS_OK) {
        fill(self, tac_output_stream(output));
        status = tac_output_close(output, TACTUS_OK, error);
    }
    free(path);
    return status == TACTUS_OK;
}

bool tool_sweep_report(const tool_sweep *sweep, size_t *result_count, tac_error *error)
{
    sweep_report self = {sweep};
    find_results(&self);
    bool written = write_file(&self, "runs.csv", write_runs, error) &&
                   write_file(&self, "summary.csv", write_summary, error) &&
                   write_file(&self, "index.html", write_page, error);
    *result_count = self.results.count;
    for (size_t i = 0; i < self.results.count; i++) {
        free(self.results.items[i].heading);
        free(self.results.items[i].means);
    }
    TAC_RELEASE(self.results);
    return written;
}
