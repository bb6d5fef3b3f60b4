#include "report/report.h"

static const char *const COLUMNS[] = {"round",       "workload",  "link",   "routes", "galt",
                                      "federates",   "messages",  "bytes",  "model",  "delay",
                                      "transient",   "due",       "unit",   "rate",   "count",
                                      "seconds",     "p50_us",    "p99_us", "max_us", "injected",
                                      "held_p50_us", "violations"};

static char ending(size_t column)
{
    return column + 1 < TAC_COUNT(COLUMNS) ? ',' : '\n';
}

void bench_write_csv_heading(FILE *file)
{
    for (size_t column = 0; column < TAC_COUNT(COLUMNS); column++)
        (void)fprintf(file, "%s%c", COLUMNS[column], ending(column));
}

/* The texts are the programme's own: some have commas, and none has a quote. */
void bench_write_csv_row(FILE *file, const json_t *run)
{
    for (size_t column = 0; column < TAC_COUNT(COLUMNS); column++) {
        const json_t *cell = json_object_get(run, COLUMNS[column]);
        const char *text = json_string_value(cell);
        if (text)
            (void)fprintf(file, strchr(text, ',') ? "\"%s\"" : "%s", text);
        else if (json_is_number(cell))
            (void)fprintf(file, "%.*f", json_is_real(cell) ? 3 : 0, json_number_value(cell));
        (void)fputc(ending(column), file);
    }
    (void)fflush(file);
}
