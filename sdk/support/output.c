#include "support/output.h"

#include "base/buffer.h"
#include "support/command.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

/* The length of the UTF-8 character at `text`, or zero if there is none (Unicode, table 3-7). */
static size_t character_length(const unsigned char *text, size_t size)
{
    unsigned lead = text[0];
    if (lead < 0x80)
        return 1;
    size_t length = lead < 0xC2 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF5 ? 4 : 0;
    if (length == 0 || length > size)
        return 0;
    unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
    unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
    for (size_t index = 1; index < length; index++, low = 0x80, high = 0xBF)
        if (text[index] < low || text[index] > high)
            return 0;
    return length;
}

char *tac_printable(const char *text)
{
    tac_buffer copy = {0};
    const unsigned char *at = (const unsigned char *)text, *end = at + strlen(text);
    while (at < end) {
        size_t length = character_length(at, (size_t)(end - at));
        if (length == 0 || *at < 0x20 || *at == 0x7F || (*at == 0xC2 && at[1] < 0xA0)) {
            copy.size += (size_t)snprintf((char *)tac_buffer_reserve(&copy, 5), 5, "\\x%02x", *at);
            at++;
        } else {
            tac_buffer_append(&copy, at, length);
            at += length;
        }
    }
    tac_buffer_append(&copy, "", 1);
    return (char *)copy.data;
}

size_t tac_text_width(const char *text)
{
    size_t width = 0;
    for (; *text; text++)
        width += ((unsigned char)*text & 0xC0) != 0x80;
    return width;
}

const char *tac_routes_name(tactus_routes routes)
{
    return routes == TACTUS_ROUTES_DIRECT ? "direct" : "relay";
}

const char *tac_galt_name(tactus_galt_algorithm galt)
{
    return galt == TACTUS_GALT_CUT ? "cut" : "notice";
}

void tac_print_table(FILE *stream, char **cells, size_t count, size_t columns)
{
    size_t *widths = tac_allocate(columns, sizeof *widths);
    for (size_t cell = 0; cell < count; cell++)
        if (tac_text_width(cells[cell]) > widths[cell % columns])
            widths[cell % columns] = tac_text_width(cells[cell]);
    for (size_t cell = 0; cell < count; cell++) {
        if (cell % columns == columns - 1)
            fprintf(stream, "  %s\n", cells[cell]);
        else
            fprintf(stream, "  %s%*s", cells[cell],
                    (int)(widths[cell % columns] - tac_text_width(cells[cell])), "");
        free(cells[cell]);
    }
    free(widths);
    free(cells);
}

void tac_say(const char *format, ...)
{
    char *message;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&message, format, arguments) < 0)
        abort();
    va_end(arguments);
    char *line = tac_printable(message);
    fflush(stdout);
    fprintf(stderr, "%s: %s\n", program_invocation_short_name, line);
    free(line);
    free(message);
}

json_t *tac_json_bytes(const char *data, size_t size)
{
    tac_buffer copy = {0};
    for (size_t at = 0; at < size;) {
        size_t length = character_length((const unsigned char *)data + at, size - at);
        tac_buffer_append(&copy, length ? data + at : "\xEF\xBF\xBD", length ? length : 3);
        at += length ? length : 1;
    }
    json_t *string = json_stringn(copy.data ? (const char *)copy.data : "", copy.size);
    tac_buffer_release(&copy);
    return string;
}

json_t *tac_json_text(const char *text)
{
    return text ? tac_json_bytes(text, strlen(text)) : json_null();
}

json_t *tac_json_list(const char *const *texts, size_t count)
{
    json_t *list = json_array();
    for (size_t index = 0; index < count; index++)
        json_array_append_new(list, tac_json_text(texts[index]));
    return list;
}

json_t *tac_json_time(tactus_time time)
{
    if (time.type == TACTUS_TIME_NONE)
        return json_null();
    if (tactus_time_compare(time, tactus_final_time()) == 0)
        return json_string("final");
    return time.type == TACTUS_TIME_INT64 ? json_integer(time.i64) : json_real(time.f64);
}

void tac_print_json(json_t *object)
{
    json_dumpf(object, stdout, 0);
    putchar('\n');
    fflush(stdout);
    json_decref(object);
}

int tac_finish_output(int status)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    return tac_fail_with(status ? status : TAC_EXIT_FAILED, "standard output could not be written");
}
