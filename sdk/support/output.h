/* What commands print: messages, JSON, and text that came from a user. */
#ifndef TAC_SUPPORT_OUTPUT_H
#define TAC_SUPPORT_OUTPUT_H

#include <jansson.h>
#include <stddef.h>
#include <tactus/types.h>

/* Prints "PROGRAM: MESSAGE" as one printable line on standard error. */
__attribute__((format(printf, 1, 2))) void tac_say(const char *format, ...);

/* Prints as tac_say, and gives `status`. */
#define tac_fail_with(status, ...) (tac_say(__VA_ARGS__), (status))

/* A copy that is safe on a terminal: control characters and bytes that are not UTF-8 become \xNN.
 * The caller frees it. */
char *tac_printable(const char *text);

/* The columns that UTF-8 text takes, at one a character. */
size_t tac_text_width(const char *text);

/* Prints `count` printable cells, row by row, in indented columns, and frees them and their array.
 */
void tac_print_table(FILE *stream, char **cells, size_t count, size_t columns);

/* As a federation file spells them. */
const char *tac_routes_name(tactus_routes routes);
const char *tac_galt_name(tactus_galt_algorithm galt);

/* A JSON string of any bytes; those that are not UTF-8 become U+FFFD. */
json_t *tac_json_bytes(const char *data, size_t size);

/* The same for terminated text; null gives JSON's null. */
json_t *tac_json_text(const char *text);

/* An array of `count` such strings. */
json_t *tac_json_list(const char *const *texts, size_t count);

/* A number, or "final", or null for no time. */
json_t *tac_json_time(tactus_time time);

/* Prints the object as one line on standard output, at once, and releases it. */
void tac_print_json(json_t *object);

/* Flushes standard output. Gives `status`, or a failure with a message if output was lost. */
int tac_finish_output(int status);

#endif
