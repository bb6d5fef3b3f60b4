/* Merges the traces of a split run. */
#include "base/number.h"
#include "devs/observe/trace.h"
#include "support/csv.h"

static const char *const column_names[] = {"time", "model", "event", "port", "value",
                                           "next", "turn",  "round", "rank"};
enum { TIME, EVENT = 2, VALUE = 4, NEXT, TURN, ROUND, RANK, COLUMNS, KEY_SIZE = 5 };

typedef struct source {
    tac_csv csv;
    size_t columns[COLUMNS];
    double key[KEY_SIZE]; /* of the current row: time, turn, round, lateness in the step, rank */
    bool has_commas;      /* as decimal marks */
    bool ended;
} source;

static tactus_status read_number(source *trace, size_t column, double *value, tac_error *error)
{
    const char *text = tac_csv_cell(&trace->csv, trace->columns[column]);
    if (!tac_parse_double(text, value) || !isfinite(*value))
        return TAC_CSV_FAIL(&trace->csv, error, "the %s \"%.*s\" is not a number",
                            column_names[column], tac_csv_shown(text), text);
    return TACTUS_OK;
}

static tactus_status settle(source *trace, size_t column, tac_error *error)
{
    return tac_csv_settle_decimal_mark(&trace->csv,
                                       tac_csv_cell(&trace->csv, trace->columns[column]), error);
}

/* Only the times are sure to be numbers, so they say how to read the values before them. */
static tactus_status find_decimal_mark(source *trace, tac_error *error)
{
    tac_csv *csv = &trace->csv;
    const char *first = csv->next;
    size_t first_line = csv->next_line;
    while ((!csv->decimal_mark || csv->doubtful_line) && tac_csv_next(csv, error) == TACTUS_OK) {
        TAC_TRY(settle(trace, TIME, error));
        TAC_TRY(settle(trace, NEXT, error));
    }
    csv->next = first;
    csv->next_line = first_line;
    trace->has_commas =
        csv->decimal_mark ? csv->decimal_mark == ',' : csv->dialect.delimiter == ';';
    return TACTUS_OK;
}

/* A value that is no number with a decimal comma is text, and stays as it is. */
static void restore_point(char *value)
{
    char *comma = strchr(value, ',');
    double number;
    if (!comma)
        return;
    *comma = '.';
    if (!tac_parse_double(value, &number))
        *comma = ',';
}

static tactus_status advance(source *trace, tac_error *error)
{
    tactus_status status = tac_csv_next(&trace->csv, error);
    trace->ended = status == TACTUS_END_OF_RUN;
    if (status != TACTUS_OK)
        return trace->ended ? TACTUS_OK : status;
    for (size_t i = 0; i < COLUMNS; i++)
        TAC_TRY(tac_csv_check_encoding(&trace->csv, tac_csv_cell(&trace->csv, trace->columns[i]),
                                       error));
    TAC_TRY(settle(trace, TIME, error));
    TAC_TRY(settle(trace, NEXT, error));
    if (trace->has_commas)
        restore_point(tac_csv_cell(&trace->csv, trace->columns[VALUE]));
    double before = trace->key[0];
    const char *event = tac_csv_cell(&trace->csv, trace->columns[EVENT]);
    trace->key[3] = strcasecmp(event, "output") != 0 && strcasecmp(event, "result") != 0;
    TAC_TRY(read_number(trace, TIME, &trace->key[0], error));
    TAC_TRY(read_number(trace, TURN, &trace->key[1], error));
    TAC_TRY(read_number(trace, ROUND, &trace->key[2], error));
    TAC_TRY(read_number(trace, RANK, &trace->key[4], error));
    if (trace->key[0] < before)
        return TAC_CSV_FAIL(&trace->csv, error, "%s", "the time goes back: a trace is in order");
    return TACTUS_OK;
}

static tactus_status open_source(source *trace, const char *path, tac_error *error)
{
    TAC_TRY(tac_csv_open(&trace->csv, path, TAC_CSV_LARGEST_TRACE, error));
    for (size_t i = 0; i < COLUMNS; i++)
        if ((trace->columns[i] = tac_csv_find(&trace->csv, column_names[i])) == SIZE_MAX)
            return TAC_CSV_FAIL(&trace->csv, error, "this is not a trace: it has no column \"%s\"",
                                column_names[i]);
    TAC_TRY(find_decimal_mark(trace, error));
    return advance(trace, error);
}

static bool precedes(const source *a, const source *b)
{
    for (size_t i = 0; i < KEY_SIZE; i++)
        if (a->key[i] != b->key[i])
            return a->key[i] < b->key[i];
    return false;
}

static tactus_status merge(source *traces, size_t count, tac_buffer *rows, tac_error *error)
{
    tac_append_format(rows, "%s\n", TAC_TRACE_HEADER);
    for (;;) {
        source *first = NULL;
        for (size_t i = 0; i < count; i++)
            if (!traces[i].ended && (!first || precedes(&traces[i], first)))
                first = &traces[i];
        if (!first)
            return TACTUS_OK;
        for (size_t i = 0; i < COLUMNS; i++)
            tac_csv_append(rows, tac_text_bytes(tac_csv_cell(&first->csv, first->columns[i])),
                           i + 1 < COLUMNS ? ',' : '\n');
        TAC_TRY(advance(first, error));
    }
}

static tactus_status write_rows(const char *path, const tac_buffer *rows, tac_error *error)
{
    tac_output *file;
    TAC_TRY(tac_output_open(path, TAC_OUTPUT_WHOLE, &file, error));
    return tac_output_close(file, tac_output_write(file, tac_buffer_bytes(rows), error), error);
}

/* The output is opened last, so that a bad input leaves it alone, and it may be an input. */
tactus_status tactus_devs_merge_traces(tactus_devs_simulator *simulator, const char *const *inputs,
                                       const char *output)
{
    if (!simulator)
        return TACTUS_INVALID_ARGUMENT;
    tac_error *error = &simulator->error;
    if (!inputs || !output)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "the inputs or the output are null");
    size_t count = 0;
    while (inputs[count])
        count++;
    source *traces = tac_allocate(count, sizeof *traces);
    tac_buffer rows = {0};
    tactus_status status = TACTUS_OK;
    for (size_t i = 0; i < count && status == TACTUS_OK; i++)
        status = open_source(&traces[i], inputs[i], error);
    if (status == TACTUS_OK)
        status = merge(traces, count, &rows, error);
    if (status == TACTUS_OK)
        status = write_rows(output, &rows, error);
    for (size_t i = 0; i < count; i++)
        tac_csv_close(&traces[i].csv);
    free(traces);
    tac_buffer_release(&rows);
    return status;
}
