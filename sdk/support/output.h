/* What commands print: messages, JSON, and text that came from a user. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include <jansson.h>
#include <stddef.h>
#include <tactus/types.h>

/* Prints "PROGRAM: MESSAGE" as one printable line on standard error. */
__attribute__((format(printf, 1, 2))) void cli_say(const char *format, ...);

/* Prints as cli_say, and gives `status`. */
#define cli_fail(status, ...) (cli_say(__VA_ARGS__), (status))

/* A copy that is safe on a terminal: control characters and bytes that are not UTF-8 become \xNN.
 * The caller frees it. */
char *cli_printable(const char *text);

/* The columns that UTF-8 text takes, at one a character. */
size_t cli_text_width(const char *text);

/* Prints `count` printable cells, row by row, in indented columns, and frees them and their array.
 */
void cli_print_table(FILE *stream, char **cells, size_t count, size_t columns);

/* "float64" or "int64". */
const char *cli_time_type_name(tactus_time_type type);

/* As a federation file spells them. */
const char *cli_routes_name(tactus_routes routes);
const char *cli_galt_name(tactus_galt_algorithm galt);

/* A JSON string of any bytes; those that are not UTF-8 become U+FFFD. */
json_t *cli_json_bytes(const char *data, size_t size);

/* The same for terminated text; null gives JSON's null. */
json_t *cli_json_text(const char *text);

/* An array of `count` such strings. */
json_t *cli_json_list(const char *const *texts, size_t count);

/* A number, or "final", or null for no time. */
json_t *cli_json_time(tactus_time time);

/* Prints the object as one line on standard output, at once, and releases it. */
void cli_print_json(json_t *object);

/* Flushes standard output. Gives `status`, or a failure with a message if output was lost. */
int cli_finish(int status);

#endif
