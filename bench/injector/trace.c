#include "injector/trace.h"

#include "base/output_file.h"
#include "base/text_file.h"
#include "support/duration.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

enum { LARGEST_FILE = 256 << 20 };

typedef struct reader {
    const char *path;
    size_t line, heading_line;
    double unit;         /* of a number that has none */
    double comment_unit; /* that the last comment has named */
    bool has_unit;       /* a heading has named one */
    /* What the column's numbers have shown, since "1,5" may be two cells and "1,500" a thousand. */
    bool has_point, has_fraction, is_one_cell;
    size_t comma_line;
    char comma_cell[41];
    bench_trace *trace;
    tac_error *error;
} reader;

#define FAIL_AT(self, format, ...)                                                                 \
    TAC_FAIL((self)->error, false, "%s:%zu: " format, (self)->path, (self)->line, __VA_ARGS__)

static bool is_digit(char character)
{
    return character >= '0' && character <= '9';
}

static bool add_delay(reader *self, double nanoseconds)
{
    if (nanoseconds > BENCH_LONGEST_DELAY)
        return FAIL_AT(self, "a delay of %g s is past the limit of %g s; is its unit right?",
                       nanoseconds / TAC_SECOND, (double)BENCH_LONGEST_DELAY / TAC_SECOND);
    TAC_PUSH(self->trace->delays, llround(nanoseconds));
    return true;
}

/* Finds "time=1.5 ms" or "time<1ms", whatever the word is in ping's language. Its summary has
 * blanks around each sign, and so does not match. */
static bool find_round_trip(const char *text, double *nanoseconds)
{
    for (const char *sign = text; (sign = strpbrk(sign, "=<")); sign++) {
        if (sign == text || !is_digit(sign[1]))
            continue;
        char value[32];
        (void)snprintf(value, sizeof value, "%.*s", (int)sizeof value - 1, sign + 1);
        char *mark = value + strspn(value, "0123456789");
        if (*mark == ',' && is_digit(mark[1]))
            *mark = '.';
        const char *at = value;
        double number;
        if (!tac_scan_number(&at, &number) || tac_scan_unit(&at) != TAC_MILLISECOND)
            continue;
        *nanoseconds = number * TAC_MILLISECOND / (*sign == '<' ? 2 : 1);
        return true;
    }
    return false;
}

static bool read_ping_line(reader *self, const char *line)
{
    double round_trip;
    return strstr(line, "(DUP!)") || !find_round_trip(line, &round_trip) ||
           add_delay(self, round_trip / 2);
}

/* A heading's last word may name the unit: "delay_us", "Delay (s)", but not "Pings to the US". */
static void read_heading(reader *self, const char *line)
{
    for (const char *at = line; *at; at++) {
        bool starts_word = at == line || strchr("_([/", at[-1]) || (at[-1] == ' ' && *at != 'U');
        const char *rest = at;
        double unit = starts_word ? tac_scan_unit(&rest) : 0;
        if (unit != 0 && !rest[strspn(rest, ")]")]) {
            self->unit = unit;
            self->has_unit = true;
            self->is_one_cell = !strpbrk(line, ",;\t");
        }
    }
}

/* NumPy writes a heading as a comment. "# every 5 s" is none. */
static void read_comment(reader *self, const char *line)
{
    reader trial = {0};
    char *text = tac_copy_text(line + strspn(line, " \t\"#"));
    size_t length = strlen(text);
    while (length && strchr(" \t\",;", text[length - 1]))
        text[--length] = '\0';
    if (!strpbrk(text, "0123456789") &&
        (!strchr(text, ' ') || strpbrk(text, "([/_") || strstr(text, " in ")))
        read_heading(&trial, text);
    free(text);
    if (trial.has_unit)
        self->comment_unit = trial.unit;
}

static bool has_later_number(const char *cell)
{
    for (const char *at = cell; (at = strpbrk(at, ",;\t")); at++)
        if (is_digit(at[1]))
            return true;
    return false;
}

/* "#N/A" and "#DIV/0!" are no comments. */
static bool is_error_cell(const char *line)
{
    size_t length = strlen(line);
    return strcmp(line, "#N/A") == 0 ||
           (*line == '#' && !strchr(line, ' ') && strchr("!?", line[length - 1]));
}

/* Takes off blanks, quotes and the empty cells that a spreadsheet leaves around a column. */
static char *trim(char *line)
{
    static const char padding[] = " \t\"',;|\x1a";
    for (char *space; (space = strstr(line, "\u00a0"));)
        space[0] = space[1] = ' ';
    if (!is_error_cell(line))
        line[strcspn(line, "#")] = '\0';
    size_t length = strlen(line);
    while (length && strchr(padding, line[length - 1]))
        line[--length] = '\0';
    return line + strspn(line, padding);
}

/* What stands before the first delay is a title or a heading, unless it is a delay gone wrong. */
static bool may_be_heading(const reader *self, const char *cell)
{
    static const char *const gaps[] = {"nan", "inf", "infinity", "na", "n/a", "null", "none"};
    static const char wide_digit[] = "\xEF\xBC";
    for (size_t i = 0; i < TAC_COUNT(gaps); i++)
        if (strcasecmp(cell, gaps[i]) == 0)
            return false;
    bool below_heading = self->heading_line && self->heading_line + 1 == self->line;
    return !self->trace->delays.count && !strchr("-#", *cell) &&
           strncmp(cell, wide_digit, strlen(wide_digit)) != 0 &&
           !(below_heading && is_digit(cell[strlen(cell) - 1]));
}

/* Reads the cell as a delay with a decimal comma, for check_commas to judge. */
static bool scan_with_comma(reader *self, const char *cell, size_t comma, double *nanoseconds)
{
    char *copy = tac_copy_text(cell);
    copy[comma] = '.';
    const char *at = copy;
    bool whole = tac_scan_duration(&at, self->unit, nanoseconds) && !*at;
    free(copy);
    self->has_fraction |= *cell == '0' || comma > 3 || strspn(cell + comma + 1, "0123456789") != 3;
    if (!self->comma_line || !whole) {
        self->comma_line = self->line;
        (void)snprintf(self->comma_cell, sizeof self->comma_cell, "%s", cell);
    }
    return whole;
}

static bool refuse_comma(reader *self)
{
    self->line = self->comma_line;
    return FAIL_AT(self, "'%s' has a comma; write one delay a line, with a decimal point",
                   self->comma_cell);
}

static bool check_commas(reader *self)
{
    return !self->comma_line || (self->is_one_cell && self->has_fraction && !self->has_point) ||
           refuse_comma(self);
}

static bool read_column_line(reader *self, char *line)
{
    bool is_first = !self->trace->delays.count;
    if (is_first && line[strspn(line, " \t\"")] == '#')
        read_comment(self, line);
    if (is_first && !self->has_unit && self->comment_unit != 0)
        self->unit = self->comment_unit;
    bool is_set_off = *line == '"' || strchr(line, ';');
    const char *cell = trim(line), *at = cell;
    if (!*cell)
        return true;
    double nanoseconds;
    bool numeric = tac_scan_duration(&at, self->unit, &nanoseconds);
    self->has_point |= numeric && strchr(cell, '.');
    if (numeric && !*at)
        return add_delay(self, nanoseconds);
    if (numeric && *at == ',' && is_digit(at[1])) {
        self->is_one_cell |= is_set_off;
        return scan_with_comma(self, cell, (size_t)(at - cell), &nanoseconds)
                   ? add_delay(self, nanoseconds)
                   : refuse_comma(self);
    }
    if (numeric ? strpbrk(at, " \t,;") != NULL : has_later_number(cell))
        return FAIL_AT(self, "'%.40s' is more than a delay; keep only the column of delays", cell);
    if (numeric || !may_be_heading(self, cell))
        return FAIL_AT(self, "'%.40s' is not a delay from zero up, such as 4.5 or 300us", cell);
    self->heading_line = self->line;
    read_heading(self, cell);
    return true;
}

static bool holds_ping_reply(const char *text)
{
    bool found = false;
    char *copy = tac_copy_text(text), *rest = copy;
    double round_trip;
    for (const char *line; !found && (line = strsep(&rest, "\n"));)
        found = line[strspn(line, " \t")] != '#' && strchr(line, ':') &&
                find_round_trip(line, &round_trip);
    free(copy);
    return found;
}

bool bench_trace_read(const char *path, bench_trace *trace, tac_error *error)
{
    tac_text text;
    if (tac_read_text_file(path, LARGEST_FILE, &text, error))
        return false;
    reader self = {.path = path, .unit = TAC_MILLISECOND, .trace = trace, .error = error};
    trace->from_ping = holds_ping_reply(text.data) || strcasestr(text.data, "ping statistics");
    bool ok = true;
    for (char *rest = text.data, *line; ok && (line = strsep(&rest, "\n"));) {
        self.line++;
        ok = trace->from_ping ? read_ping_line(&self, line) : read_column_line(&self, line);
    }
    free(text.data);
    ok = ok && check_commas(&self);
    if (ok && !trace->delays.count)
        return TAC_FAIL(error, false, "%s: it holds no delay, and no reply to a ping", path);
    return ok;
}

bool bench_trace_write(const char *path, const bench_trace *trace, tac_error *error)
{
    tac_output *file;
    if (tac_output_open(path, TAC_OUTPUT_WHOLE, &file, error) != TACTUS_OK)
        return false;
    for (size_t i = 0; i < trace->delays.count; i++)
        (void)fprintf(tac_output_stream(file), "%" PRId64 "ns\n", trace->delays.items[i]);
    return tac_output_close(file, TACTUS_OK, error) == TACTUS_OK;
}
