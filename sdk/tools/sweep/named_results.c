#include "tools/sweep/named_results.h"

#include "base/number.h"
#include "base/setting.h"
#include "support/csv.h"
#include "support/output.h"

#include <errno.h>

bool tool_results_are_wanted(void)
{
    return *tac_setting(NULL, TOOL_RESULTS_VARIABLE, "");
}

/* Frees the name. */
static void append(tac_buffer *lines, char *name, const json_t *value)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    if (json_is_real(value))
        tac_format_double(json_real_value(value), number);
    else
        (void)snprintf(number, sizeof number, "%" JSON_INTEGER_FORMAT,
                       json_is_true(value) ? 1 : json_integer_value(value));
    tac_csv_append(lines, tac_text_bytes(name), ',');
    tac_csv_append(lines, tac_text_bytes(json_is_string(value) ? json_string_value(value) : number),
                   '\n');
    free(name);
}

bool tool_report_values(const char *prefix, json_t *values, tac_error *error)
{
    tac_buffer lines = {0};
    const char *name, *path = tac_setting(NULL, TOOL_RESULTS_VARIABLE, "");
    json_t *value;
    json_object_foreach(values, name, value)
    {
        if (!json_is_array(value))
            append(&lines, tac_format("%s.%s", prefix, name), value);
        for (size_t i = 0; i < json_array_size(value); i++)
            append(&lines, tac_format("%s.%s[%zu]", prefix, name, i + 1), json_array_get(value, i));
    }
    FILE *file = fopen(path, "ae");
    bool written = file && (!lines.size || fwrite(lines.data, lines.size, 1, file) == 1);
    written = file && fclose(file) == 0 && written;
    if (!written)
        tac_error_set(error, "%s: the results cannot be written: %s", path, strerror(errno));
    tac_buffer_release(&lines);
    return written;
}

bool tool_read_named_results(const char *path, json_t *values, tac_error *error)
{
    tac_csv csv = {.path = path, .dialect = {','}, .next_line = 1};
    tactus_status status = tac_read_text_verbatim(path, TAC_CSV_LARGEST_TABLE, &csv.text, error);
    csv.next = csv.text.data;
    while (status == TACTUS_OK && (status = tac_csv_next(&csv, error)) == TACTUS_OK) {
        const char *name = tac_csv_cell(&csv, 0);
        if (csv.cells.count != 2 || !*name ||
            json_object_set_new(values, name, tac_json_text(tac_csv_cell(&csv, 1))) != 0)
            status = TAC_CSV_FAIL(&csv, error, "the line of '%.*s' is not NAME,VALUE",
                                  tac_csv_shown(name), name);
    }
    tac_csv_close(&csv);
    return status == TACTUS_END_OF_RUN;
}
