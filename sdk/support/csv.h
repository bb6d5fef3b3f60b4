/* Reads and writes CSV (RFC 4180), and reads it as spreadsheets and NumPy save it too. */
#ifndef TAC_SUPPORT_CSV_H
#define TAC_SUPPORT_CSV_H

#include "base/output_file.h"
#include "base/text_file.h"

enum { TAC_CSV_MOST_COLUMNS = 32768 };
#define TAC_CSV_LARGEST_TABLE ((size_t)1 << 30)
#define TAC_CSV_LARGEST_TRACE (SIZE_MAX > UINT32_MAX ? (size_t)(UINT64_C(16) << 30) : SIZE_MAX / 4)

typedef enum tac_line_ending { TAC_LF, TAC_CRLF, TAC_CR, TAC_NO_ENDING } tac_line_ending;

/* How a file is written. */
typedef struct tac_csv_dialect {
    char delimiter;         /* a space stands for any run of blanks */
    tac_line_ending ending; /* of most rows; within quotes, it stands for a line feed */
    bool has_comments;      /* a line that starts with '#' can be no row */
    size_t width;           /* of every row; zero if they may differ */
} tac_csv_dialect;

typedef struct tac_csv {
    const char *path;
    tac_text text;
    tac_csv_dialect dialect;
    const char *next;
    size_t line, next_line; /* where the current row and the next one begin */
    tac_buffer row;
    TAC_VECTOR(size_t) cells; /* offsets in `row` */
    tac_line_ending row_ending;
    bool has_header, unclosed_quote;
    char decimal_mark; /* once a number has had one */
    /* The first number whose mark may group thousands, while no other has shown that it does not.
     */
    char doubtful_number[16];
    size_t doubtful_line;
} tac_csv;

/* Reads a file of at most `limit` bytes up to its header: a row with a time column and another. The
 * header is then the current row, without any comment mark, and with that column headed "time" in
 * some letter case. Close the file even on failure. */
tactus_status tac_csv_open(tac_csv *csv, const char *path, size_t limit, tac_error *error);
void tac_csv_close(tac_csv *csv);

/* Moves to the next row that is not blank or a comment. Gives EndOfRun at the end, and
 * ErrorReadingFile for a malformed row, or at the end for a number that is still in doubt. */
tactus_status tac_csv_next(tac_csv *csv, tac_error *error);

/* What tac_csv_next gives at the end, for a reader that stops before it. */
tactus_status tac_csv_end(const tac_csv *csv, tac_error *error);

/* A cell of the current row, with no space around it unless it was quoted; empty past the last. */
char *tac_csv_cell(const tac_csv *csv, size_t column);

/* The column of the current row that has this text; failing that, in any letter case; failing that,
 * the only one that has it before a unit. SIZE_MAX if there is none. */
size_t tac_csv_find(const tac_csv *csv, const char *name);

/* For a heading such as "power [W]" or "power (W)", gives the length of the name and sets `unit`.
 * Zero for any other. */
size_t tac_csv_split_heading(const char *heading, tactus_bytes *unit);

/* For each column of the current row, whether another has the same text. The caller frees it. */
bool *tac_csv_find_repeated(const tac_csv *csv);

/* How many bytes of a cell to show in a message, so that no character is cut in two. */
int tac_csv_shown(const char *cell);

/* Refuses a cell of the current row that is not ASCII, if the file's code page was guessed. */
tactus_status tac_csv_check_encoding(const tac_csv *csv, const char *cell, tac_error *error);

/* Turns a decimal comma into a point. A mark that may group thousands is not guessed at: the
 * delimiter, or another number anywhere in the file, must show that it is a decimal one. So act on
 * no number before the end has been read. */
tactus_status tac_csv_settle_decimal_mark(tac_csv *csv, char *number, tac_error *error);

#define TAC_CSV_FAIL(csv, error, format, ...)                                                      \
    TAC_FAIL((error), TACTUS_ERROR_READING_FILE, "%s:%zu: " format, (csv)->path, (csv)->line,      \
             __VA_ARGS__)

/* Appends a cell, quoted if need be, and then the `separator`. */
void tac_csv_append(tac_buffer *row, tactus_bytes cell, char separator);

#endif
