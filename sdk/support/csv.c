#include "support/csv.h"

#include "base/map.h"

#include <ctype.h>
#include <strings.h>

enum { MOST_SHOWN = 40 };

/* The length of the space, tab or no-break space at `text`; zero if there is none. */
static size_t space_at(const tac_csv *csv, const char *text)
{
    if (text[0] == '\xc2' && text[1] == '\xa0')
        return 2;
    return *text == ' ' || (*text == '\t' && csv->dialect.delimiter != '\t');
}

static const char *skip_spaces(const tac_csv *csv, const char *next)
{
    while (space_at(csv, next))
        next += space_at(csv, next);
    return next;
}

static bool ends_line(char character)
{
    return !character || character == '\n' || character == '\r';
}

static bool is_delimiter(const tac_csv *csv, char character)
{
    return character == csv->dialect.delimiter ||
           (character == '\t' && csv->dialect.delimiter == ' ');
}

/* A carriage return is part of the text, unless it is how this file ends its lines. */
static const char *read_quoted(tac_csv *csv, const char *next)
{
    for (next++; *next; next++) {
        if (*next == '"' && *++next != '"')
            return next;
        if (next[0] == '\r' && next[1] == '\n' && csv->dialect.ending != TAC_LF)
            continue;
        const char *kept = *next == '\r' && csv->dialect.ending == TAC_CR ? "\n" : next;
        csv->next_line += *kept == '\n';
        tac_buffer_append(&csv->row, kept, 1);
    }
    csv->unclosed_quote = true;
    return next;
}

static const char *read_cell(tac_csv *csv, const char *next, bool is_prose)
{
    TAC_PUSH(csv->cells, csv->row.size);
    next = skip_spaces(csv, next);
    if (*next == '"' && (!is_prose || next[1 + strcspn(next + 1, "\"\r\n")] == '"'))
        next = read_quoted(csv, next);
    const char *start = next, *end = next;
    while (!ends_line(*next) && !is_delimiter(csv, *next)) {
        size_t space = space_at(csv, next);
        next += space ? space : 1;
        end = space ? end : next;
    }
    tac_buffer_append(&csv->row, start, (size_t)(end - start));
    tac_buffer_append(&csv->row, "", 1);
    if (csv->dialect.delimiter == ' ' && ends_line(*skip_spaces(csv, next)))
        return skip_spaces(csv, next);
    return next;
}

/* What a spreadsheet shows for a cell that has gone wrong, "#N/A" or "####", is none. */
static bool is_comment(const tac_csv *csv, const char *line)
{
    if (*line != '#' || !csv->dialect.has_comments)
        return false;
    unsigned char after = (unsigned char)line[strspn(line, "#")];
    return after == ' ' || isdigit(after) || (after >= 'a' && after <= 'z') ||
           ends_line((char)after);
}

static void read_row(tac_csv *csv)
{
    const char *next = csv->next;
    csv->line = csv->next_line++;
    csv->row.size = csv->cells.count = 0;
    csv->unclosed_quote = false;
    /* Above the header, a stray quotation mark in a comment must not swallow the lines below. */
    bool is_prose = next[0] == '#' && next[1] == ' ' && !csv->has_header;
    if (is_comment(csv, next))
        next += strcspn(next, "\r\n");
    next = read_cell(csv, next, is_prose);
    while (is_delimiter(csv, *next) && csv->cells.count <= TAC_CSV_MOST_COLUMNS)
        next = read_cell(csv, next + 1, is_prose);
    csv->row_ending = *next == '\n'     ? TAC_LF
                      : *next != '\r'   ? TAC_NO_ENDING
                      : next[1] == '\n' ? TAC_CRLF
                                        : TAC_CR;
    csv->next = next + (csv->row_ending != TAC_NO_ENDING) + (csv->row_ending == TAC_CRLF);
}

static tactus_status refuse_number(const tac_csv *csv, size_t line, const char *number,
                                   tac_error *error)
{
    return TAC_FAIL(error, TACTUS_ERROR_READING_FILE,
                    "%s:%zu: \"%.*s\" is ambiguous: use one decimal mark throughout, and no "
                    "separator of thousands",
                    csv->path, line, tac_csv_shown(number), number);
}

tactus_status tac_csv_end(const tac_csv *csv, tac_error *error)
{
    return csv->doubtful_line ? refuse_number(csv, csv->doubtful_line, csv->doubtful_number, error)
                              : TACTUS_END_OF_RUN;
}

tactus_status tac_csv_next(tac_csv *csv, tac_error *error)
{
    do {
        if (!*csv->next)
            return tac_csv_end(csv, error);
        read_row(csv);
        if (csv->unclosed_quote)
            return TAC_CSV_FAIL(csv, error, "%s", "a quotation starts here and is never closed");
        if (csv->cells.count > TAC_CSV_MOST_COLUMNS)
            return TAC_CSV_FAIL(csv, error, "the row has more than the limit of %d columns",
                                TAC_CSV_MOST_COLUMNS);
    } while (csv->row.size == csv->cells.count);
    if (csv->dialect.width && csv->cells.count != csv->dialect.width)
        return TAC_CSV_FAIL(csv, error, "the header has %zu columns, and this row has %zu",
                            csv->dialect.width, csv->cells.count);
    return TACTUS_OK;
}

char *tac_csv_cell(const tac_csv *csv, size_t column)
{
    return (char *)csv->row.data +
           (column < csv->cells.count ? csv->cells.items[column] : csv->row.size - 1);
}

size_t tac_csv_split_heading(const char *heading, tactus_bytes *unit)
{
    size_t length = strlen(heading);
    if (!length || !strchr("])", heading[length - 1]))
        return 0;
    const char *end = heading + length - 1, *opening = end;
    char opener = *end == ']' ? '[' : '(';
    for (size_t depth = 1; depth && opening > heading;) {
        opening--;
        depth = depth + (*opening == *end) - (*opening == opener);
    }
    const char *start = opening + 1 + strspn(opening + 1, " ");
    /* "u[2]" is an element of an array. */
    if (opening == heading || (opening[-1] != ' ' && start + strspn(start, "0123456789,") == end))
        return 0;
    while (end > start && end[-1] == ' ')
        end--;
    *unit = (tactus_bytes){start, (size_t)(end - start)};
    while (opening > heading && opening[-1] == ' ')
        opening--;
    return (size_t)(opening - heading);
}

static size_t find_before_unit(const tac_csv *csv, const char *name)
{
    size_t found = SIZE_MAX, length = strlen(name);
    for (size_t i = 0; length && i < csv->cells.count; i++) {
        tactus_bytes unit;
        const char *cell = tac_csv_cell(csv, i);
        if (strncasecmp(cell, name, length) != 0 || tac_csv_split_heading(cell, &unit) != length)
            continue;
        if (found != SIZE_MAX)
            return SIZE_MAX;
        found = i;
    }
    return found;
}

size_t tac_csv_find(const tac_csv *csv, const char *name)
{
    size_t found = SIZE_MAX;
    for (size_t i = 0; i < csv->cells.count; i++) {
        if (strcmp(tac_csv_cell(csv, i), name) == 0)
            return i;
        if (found == SIZE_MAX && strcasecmp(tac_csv_cell(csv, i), name) == 0)
            found = i;
    }
    return found == SIZE_MAX ? find_before_unit(csv, name) : found;
}

bool *tac_csv_find_repeated(const tac_csv *csv)
{
    bool *repeated = tac_allocate(csv->cells.count, sizeof *repeated);
    tac_map seen = {0};
    for (size_t i = 0; i < csv->cells.count; i++) {
        bool *first = tac_map_get_name(&seen, tac_text_bytes(tac_csv_cell(csv, i)));
        if (first)
            *first = repeated[i] = true;
        else
            tac_map_put_name(&seen, tac_csv_cell(csv, i), &repeated[i]);
    }
    tac_map_release(&seen, NULL);
    return repeated;
}

int tac_csv_shown(const char *cell)
{
    size_t length = strnlen(cell, MOST_SHOWN);
    while (length && (cell[length] & 0xc0) == 0x80)
        length--;
    return (int)length;
}

tactus_status tac_csv_check_encoding(const tac_csv *csv, const char *cell, tac_error *error)
{
    for (const char *next = cell; csv->text.guessed_line && *next; next++)
        if (*next & 0x80)
            return TAC_CSV_FAIL(
                csv, error,
                "\"%.*s\" is in a code page that the file does not name: save it as UTF-8",
                tac_csv_shown(cell), cell);
    return TACTUS_OK;
}

tactus_status tac_csv_settle_decimal_mark(tac_csv *csv, char *number, tac_error *error)
{
    char *mark = strpbrk(number, ".,");
    if (!mark || strpbrk(mark + 1, ".,"))
        return TACTUS_OK;
    const char *digits = number + (*number == '-' || *number == '+');
    bool may_group = strlen(mark + 1) == 3 && strspn(mark + 1, "0123456789") == 3 &&
                     mark > digits && mark - digits <= 3 && *digits != '0';
    char usual = csv->dialect.delimiter == ';' ? ',' : '.';
    if (csv->decimal_mark && *mark != csv->decimal_mark)
        return csv->doubtful_line
                   ? refuse_number(csv, csv->doubtful_line, csv->doubtful_number, error)
                   : refuse_number(csv, csv->line, number, error);
    if (!may_group) {
        csv->doubtful_line = 0;
    } else if (!csv->decimal_mark && *mark != usual) {
        csv->doubtful_line = csv->line;
        (void)snprintf(csv->doubtful_number, sizeof csv->doubtful_number, "%s", number);
    }
    csv->decimal_mark = *mark;
    *mark = '.';
    return TACTUS_OK;
}

void tac_csv_close(tac_csv *csv)
{
    free(csv->text.data);
    tac_buffer_release(&csv->row);
    TAC_RELEASE(csv->cells);
}

void tac_csv_append(tac_buffer *row, tactus_bytes cell, char separator)
{
    const char *text = cell.data;
    /* A reader drops the spaces at the ends, and a no-break space is \xc2\xa0. */
    bool quoted = cell.size && (strchr(" \xc2", text[0]) || strchr(" \xa0", text[cell.size - 1]));
    for (size_t i = 0; i < cell.size && !quoted; i++)
        quoted = text[i] == ',' || text[i] == ';' || text[i] == '"' || (unsigned char)text[i] < ' ';
    if (quoted) {
        tac_buffer_append(row, "\"", 1);
        for (size_t i = 0; i < cell.size; i++)
            tac_buffer_append(row, text[i] == '"' ? "\"\"" : &text[i], text[i] == '"' ? 2 : 1);
        tac_buffer_append(row, "\"", 1);
    } else {
        tac_buffer_append(row, text, cell.size);
    }
    tac_buffer_append(row, &separator, 1);
}
