#include "tools/sweep/cases.h"

#include "base/number.h"
#include "support/csv.h"

#include <math.h>

static bool parse_range(const char *item, double range[3])
{
    char *copy = tac_copy_text(item), *rest = copy;
    bool is_range = true;
    for (size_t i = 0; is_range && i < 3; i++)
        is_range = rest && tac_parse_double(strsep(&rest, ":"), &range[i]) && isfinite(range[i]);
    is_range = is_range && !rest;
    free(copy);
    return is_range;
}

/* It counts in whole units of the last decimal place, so that 0:1:0.1 has 0.3 and ends at 1. */
static bool add_range(tac_words *values, const char *item, const double range[3], tac_error *error)
{
    enum { FROM, TO, STEP, MOST_PLACES = 22 };
    double scale = 1, whole[3];
    for (int places = 0;; places++) {
        bool fits = true;
        for (size_t i = 0; i < 3; i++) {
            whole[i] = round(range[i] * scale);
            fits = fits && whole[i] / scale == range[i] && fabs(whole[i]) <= 0x1p52;
        }
        if (fits)
            break;
        if (places == MOST_PLACES)
            return TAC_FAIL(error, false, "--vary: the range '%s' needs too many digits", item);
        scale *= 10;
    }
    double steps = whole[STEP] ? floor((whole[TO] - whole[FROM]) / whole[STEP]) : -1;
    if (steps < 0)
        return TAC_FAIL(error, false,
                        "--vary: a range is FROM:TO:STEP, and the step of '%s' never gets there",
                        item);
    if (steps + (double)values->count >= TOOL_MOST_RUNS)
        return TAC_FAIL(error, false, "--vary: '%s' is over the limit of %d runs", item,
                        TOOL_MOST_RUNS);
    for (size_t i = 0; i <= (size_t)steps; i++) {
        char text[TAC_NUMBER_TEXT_SIZE];
        tac_format_double((whole[FROM] + (double)i * whole[STEP]) / scale + 0.0, text);
        tac_words_add(values, tac_copy_text(text));
    }
    return true;
}

/* The columns from `first` on are new, and move together. */
static bool multiply(tool_cases *cases, size_t first, tac_error *error)
{
    size_t count = cases->columns.items[first].values.count;
    if (count > TOOL_MOST_RUNS / cases->count)
        return TAC_FAIL(error, false, "the sweep is over the limit of %d runs", TOOL_MOST_RUNS);
    cases->count *= count;
    for (size_t i = 0; i < first; i++)
        cases->columns.items[i].stride *= count;
    return true;
}

static bool add_item(tac_words *values, char *item, const char *whole, tac_error *error)
{
    double range[3];
    item += strspn(item, " ");
    for (size_t end = strlen(item); end && item[end - 1] == ' '; end--)
        item[end - 1] = '\0';
    if (!*item)
        return TAC_FAIL(error, false, "--vary: '%s' has an empty value", whole);
    if (parse_range(item, range))
        return add_range(values, item, range, error);
    if (strchr(item, ':') && !item[strspn(item, "0123456789+-.:")])
        return TAC_FAIL(error, false, "--vary: a range is FROM:TO:STEP, not '%s'", item);
    tac_words_add(values, tac_copy_text(item));
    return true;
}

bool tool_cases_vary(tool_cases *cases, const char *text, tac_error *error)
{
    size_t length = strcspn(text, "="), index = cases->columns.count;
    if (!length || !text[length])
        return TAC_FAIL(error, false, "--vary takes NAME=a,b,c or NAME=FROM:TO:STEP, not '%s'",
                        text);
    TAC_PUSH(cases->columns, (tool_case_column){tac_copy_bytes(text, length), .stride = 1});
    char *list = tac_copy_text(text + length + 1);
    bool ok = true;
    for (char *rest = list; ok && rest;)
        ok = add_item(&cases->columns.items[index].values, strsep(&rest, ","), text, error);
    free(list);
    return ok && multiply(cases, index, error);
}

static bool has_decimal_comma(const tac_csv *csv, const char *cell)
{
    const char *comma = strchr(cell, ',');
    return csv->dialect.delimiter != ',' && comma && comma == strrchr(cell, ',') &&
           !cell[strspn(cell, "0123456789+-,eE")];
}

static tactus_status read_row(tool_cases *cases, tac_csv *csv, tac_error *error)
{
    for (size_t i = 0; i < csv->cells.count || i < cases->columns.count; i++) {
        char *cell = tac_csv_cell(csv, i);
        if (i >= cases->columns.count && *cell)
            return TAC_CSV_FAIL(csv, error, "'%.*s' is in a column that has no heading",
                                tac_csv_shown(cell), cell);
        TAC_TRY(tac_csv_check_encoding(csv, cell, error));
        if (has_decimal_comma(csv, cell))
            TAC_TRY(tac_csv_settle_decimal_mark(csv, cell, error));
        if (i < cases->columns.count)
            tac_words_add(&cases->columns.items[i].values, *cell ? tac_copy_text(cell) : NULL);
    }
    return TACTUS_OK;
}

static tactus_status read_table(tool_cases *cases, tac_csv *csv, tac_error *error)
{
    TAC_TRY(tac_read_text_verbatim(csv->path, TAC_CSV_LARGEST_TABLE, &csv->text, error));
    csv->next = csv->text.data;
    /* No parameter's name holds a delimiter, so the header's first is the file's. */
    const char *header = csv->next + strspn(csv->next, " \r\n");
    char mark = header[strcspn(header, ",;\t|\r\n")];
    csv->dialect.delimiter = (char)(mark && strchr(";\t|", mark) ? mark : ',');
    tactus_status status = tac_csv_next(csv, error);
    if (status == TACTUS_OK && strcmp(tac_csv_cell(csv, 0), "sep=") == 0)
        status = tac_csv_next(csv, error);
    for (size_t i = 0; status == TACTUS_OK && *tac_csv_cell(csv, i); i++)
        TAC_PUSH(cases->columns,
                 (tool_case_column){tac_copy_text(tac_csv_cell(csv, i)), .stride = 1});
    while (status == TACTUS_OK && (status = tac_csv_next(csv, error)) == TACTUS_OK)
        status = read_row(cases, csv, error);
    return status;
}

bool tool_cases_read(tool_cases *cases, const char *path, tac_error *error)
{
    tac_csv csv = {.path = path, .next_line = 1};
    tactus_status status = read_table(cases, &csv, error);
    tac_csv_close(&csv);
    if (status != TACTUS_END_OF_RUN)
        return false;
    if (!cases->columns.count || !cases->columns.items->values.count)
        return TAC_FAIL(error, false,
                        "%s has no case: it needs a row of parameters' names, and rows of values",
                        path);
    return multiply(cases, 0, error);
}

void tool_cases_release(tool_cases *cases)
{
    for (size_t i = 0; i < cases->columns.count; i++) {
        free(cases->columns.items[i].name);
        tac_words_release(&cases->columns.items[i].values);
    }
    TAC_RELEASE(cases->columns);
}
