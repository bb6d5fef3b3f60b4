/* Finds a CSV file's header and dialect. Each delimiter gives at most one header, and the whole
 * file is read in each dialect that could go with it. The one that fits the most rows wins. */
#include "support/csv.h"

#include <strings.h>

enum { ROWS_BEFORE_HEADER = 50 };

static const char DELIMITERS[] = ",;\t| ", COMMENT_MARKS[] = "#%";

typedef enum time_heading { NOT_TIME, IN_ANOTHER_UNIT, IN_SECONDS, PLAIN_TIME } time_heading;

typedef struct header {
    const char *start;
    size_t line, width, time_column;
    char delimiter;
    time_heading heading; /* NOT_TIME if the row is no header */
    bool commented;
} header;

typedef struct reading {
    header header;
    tac_csv_dialect dialect;
} reading;

static bool is_among(tactus_bytes word, const char *const *words)
{
    for (; *words; words++)
        if (strlen(*words) == word.size && strncasecmp(*words, word.data, word.size) == 0)
            return true;
    return false;
}

static time_heading time_heading_of(const char *cell)
{
    static const char *const seconds[] = {"s", "sec", "secs", "second", "seconds", "-", NULL};
    static const char *const others[] = {"ms",    "msec", "milliseconds", "us", "\u00b5s",
                                         "ns",    "min",  "minutes",      "h",  "hr",
                                         "hours", "d",    "days",         NULL};
    const size_t length = strlen("time");
    if (strncasecmp(cell, "time", length) != 0)
        return NOT_TIME;
    const char *rest = cell + length;
    if (!*rest)
        return PLAIN_TIME;
    tactus_bytes unit;
    if (tac_csv_split_heading(cell, &unit) == length)
        return is_among(unit, seconds) ? IN_SECONDS : IN_ANOTHER_UNIT;
    size_t joint = strncasecmp(rest, " in ", 4) == 0 ? 4 : strspn(rest, " _/");
    if (joint == strspn(rest, " ")) /* "time h" is two columns */
        return NOT_TIME;
    unit = tac_text_bytes(rest + joint);
    return is_among(unit, seconds)  ? IN_SECONDS
           : is_among(unit, others) ? IN_ANOTHER_UNIT
                                    : NOT_TIME;
}

/* "#" and "%full" can be the names of columns. */
static bool strip_comment_mark(tac_csv *csv)
{
    char *first = tac_csv_cell(csv, 0), *name = first + strspn(first, COMMENT_MARKS);
    if (name == first)
        return false;
    if (!*name && csv->dialect.delimiter == ' ' && csv->cells.count > 1) {
        TAC_REMOVE(csv->cells, 0);
        return true;
    }
    bool spaced = *name == ' ';
    name += strspn(name, " ");
    if (!spaced && *name != '"' && !time_heading_of(name))
        return false;
    size_t length = strlen(name);
    if (length > 1 && *name == '"' && name[length - 1] == '"')
        (name++)[length - 1] = '\0';
    csv->cells.items[0] += (size_t)(name - first);
    return true;
}

/* Where blanks part the cells, "time [s]" has been read as two. */
static void join_units(tac_csv *csv)
{
    size_t kept = 1;
    for (size_t i = 1; i < csv->cells.count; i++) {
        char *cell = tac_csv_cell(csv, i);
        if (*cell == '[' || *cell == '(')
            cell[-1] = ' ';
        else
            csv->cells.items[kept++] = csv->cells.items[i];
    }
    csv->cells.count = kept;
}

static tactus_status read_as_header(tac_csv *csv, header *row, tac_error *error)
{
    *row = (header){csv->next, csv->next_line, .delimiter = csv->dialect.delimiter};
    TAC_TRY(tac_csv_next(csv, error));
    row->commented = strip_comment_mark(csv);
    if (row->delimiter == ' ')
        join_units(csv);
    row->width = csv->cells.count;
    for (size_t i = 0; row->width > 1 && i < row->width; i++) {
        time_heading heading = time_heading_of(tac_csv_cell(csv, i));
        if (heading > row->heading) {
            row->heading = heading;
            row->time_column = i;
        }
    }
    return TACTUS_OK;
}

static bool has_time(const tac_csv *csv, const header *head)
{
    const char *cell = tac_csv_cell(csv, head->time_column);
    return strpbrk(cell, "0123456789") && !cell[strspn(cell, "0123456789+-.,eE")];
}

/* A title or a comment may speak of time too, and the true header is the last before the numbers.
 */
static bool supersedes(const tac_csv *csv, const header *row, const header *earlier)
{
    if (!row->heading || !earlier->heading)
        return row->heading;
    if (row->commented != earlier->commented)
        return earlier->commented;
    /* An export's registrations have no time, and may name a federate "time". */
    if (row->width <= earlier->width && !*tac_csv_cell(csv, earlier->time_column))
        return false;
    return row->width >= earlier->width || row->heading > earlier->heading || row->commented;
}

/* Gives the failure that ended the search, if one did. */
static tactus_status find_header(tac_csv *csv, char delimiter, header *found, tac_error *error)
{
    *found = (header){0};
    csv->next = csv->text.data;
    csv->next_line = 1;
    csv->dialect = (tac_csv_dialect){delimiter};
    header row;
    for (int count = 0; count < ROWS_BEFORE_HEADER; count += !row.commented) {
        TAC_TRY(read_as_header(csv, &row, error));
        if (found->heading && !row.commented && has_time(csv, found))
            break;
        if (supersedes(csv, &row, found))
            *found = row;
    }
    return TACTUS_OK;
}

static void go_to_header(tac_csv *csv, const reading *way)
{
    header again;
    tac_error unheeded; /* the row has been read before */
    csv->next = way->header.start;
    csv->next_line = way->header.line;
    csv->dialect = (tac_csv_dialect){way->header.delimiter, way->dialect.ending};
    csv->has_header = false;
    (void)read_as_header(csv, &again, &unheeded);
    csv->has_header = true;
    csv->dialect = way->dialect;
}

/* How many more rows fit than do not. Settles the line ending. */
static ptrdiff_t survey(tac_csv *csv, reading *way)
{
    size_t endings[TAC_NO_ENDING + 1] = {0};
    ptrdiff_t fit = 0;
    tac_error unheeded;
    go_to_header(csv, way);
    endings[csv->row_ending]++;
    csv->dialect.width = 0;
    while (tac_csv_next(csv, &unheeded) == TACTUS_OK) {
        size_t width = csv->cells.count;
        while (width > way->header.width && !*tac_csv_cell(csv, width - 1))
            width--;
        bool fits = way->dialect.width ? width == way->header.width : width <= way->header.width;
        fit += fits && has_time(csv, &way->header) ? 1 : -1;
        endings[csv->row_ending]++;
    }
    for (tac_line_ending ending = TAC_CRLF; ending < TAC_NO_ENDING; ending++)
        if (endings[ending] > endings[way->dialect.ending])
            way->dialect.ending = ending;
    return fit;
}

/* NumPy writes a header as it is given, whatever parts the numbers. Blanks can leave no cell empty,
 * so there a short row would put values under the wrong names. */
static size_t add_readings(const header *head, reading *readings)
{
    size_t count = 0;
    for (size_t i = 0; i < (head->commented ? sizeof DELIMITERS : 1); i++) {
        const char *delimiter = i ? &DELIMITERS[i - 1] : &head->delimiter;
        if (i == 0 || *delimiter != head->delimiter)
            readings[count++] = (reading){*head,
                                          {*delimiter, TAC_LF, head->time_column == 0,
                                           i || *delimiter == ' ' ? head->width : 0}};
    }
    return count;
}

/* Null if there is none. Any two words could be a header with blanks, so that needs rows. */
static const reading *choose(tac_csv *csv, reading *readings, size_t count)
{
    if (count == 1 && !readings->dialect.width && !memchr(csv->text.data, '\r', csv->text.size))
        return readings;
    size_t best = count;
    ptrdiff_t best_fit = 0;
    for (size_t i = 0; i < count; i++) {
        ptrdiff_t fit = survey(csv, &readings[i]);
        if (fit > best_fit || (best == count && !readings[i].dialect.width)) {
            best = i;
            best_fit = fit > 0 ? fit : 0;
        }
    }
    return best < count ? &readings[best] : NULL;
}

static tactus_status take_header(tac_csv *csv, const reading *way, tac_error *error)
{
    go_to_header(csv, way);
    char *heading = tac_csv_cell(csv, way->header.time_column);
    if (way->header.heading == IN_ANOTHER_UNIT)
        return TAC_CSV_FAIL(csv, error,
                            "\"%.*s\" is not in seconds, and no unit is converted: give the times "
                            "in the model's own unit, and head them \"time\"",
                            tac_csv_shown(heading), heading);
    heading[strlen("time")] = '\0';
    return TACTUS_OK;
}

tactus_status tac_csv_open(tac_csv *csv, const char *path, size_t limit, tac_error *error)
{
    *csv = (tac_csv){.path = path};
    tactus_status status = tac_read_text_verbatim(path, limit, &csv->text, error);
    if (status != TACTUS_OK)
        return status == TACTUS_SYSTEM_ERROR ? TACTUS_COULD_NOT_OPEN_FILE
                                             : TACTUS_ERROR_READING_FILE;
    reading readings[sizeof DELIMITERS * sizeof DELIMITERS];
    size_t count = 0;
    tac_error lack;
    tac_error_set(&lack,
                  "%s:1: there is no header: a row with the column \"time\" and at least one more",
                  path);
    for (const char *delimiter = DELIMITERS; *delimiter; delimiter++) {
        header head;
        tac_error obstacle;
        status = find_header(csv, *delimiter, &head, &obstacle);
        if (head.heading)
            count += add_readings(&head, readings + count);
        else if (status == TACTUS_ERROR_READING_FILE && !csv->unclosed_quote)
            lack = obstacle;
    }
    const reading *best = choose(csv, readings, count);
    return best ? take_header(csv, best, error)
                : TAC_FAIL(error, TACTUS_ERROR_READING_FILE, "%s", lack.message);
}
