#include "support/value_text.h"

#include "base/unicode.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <tactus/devs_stock.h>

tac_value_class tac_value_class_of(const tactus_devs_port *port)
{
    /* clang-format off */
#define KNOWN(type, class) {#type, sizeof(type), (class)}
    /* clang-format on */
    static const struct {
        const char *type;
        size_t size;
        tac_value_class value_class;
    } known[] = {
        KNOWN(double, TAC_REAL),
        KNOWN(int, TAC_SIGNED),
        KNOWN(tactus_devs_job, TAC_JOB),
        {"event", 0, TAC_EVENT},
        {"text", TACTUS_DEVS_ANY_SIZE, TAC_TEXT},
        {"bool", sizeof(bool), TAC_BOOLEAN},
        KNOWN(_Bool, TAC_BOOLEAN),
        KNOWN(float, TAC_REAL),
        KNOWN(short, TAC_SIGNED),
        KNOWN(long, TAC_SIGNED),
        KNOWN(long long, TAC_SIGNED),
        KNOWN(int8_t, TAC_SIGNED),
        KNOWN(int16_t, TAC_SIGNED),
        KNOWN(int32_t, TAC_SIGNED),
        KNOWN(int64_t, TAC_SIGNED),
        KNOWN(unsigned, TAC_UNSIGNED),
        KNOWN(unsigned char, TAC_UNSIGNED),
        KNOWN(unsigned short, TAC_UNSIGNED),
        KNOWN(unsigned int, TAC_UNSIGNED),
        KNOWN(unsigned long, TAC_UNSIGNED),
        KNOWN(unsigned long long, TAC_UNSIGNED),
        KNOWN(size_t, TAC_UNSIGNED),
        KNOWN(uint8_t, TAC_UNSIGNED),
        KNOWN(uint16_t, TAC_UNSIGNED),
        KNOWN(uint32_t, TAC_UNSIGNED),
        KNOWN(uint64_t, TAC_UNSIGNED),
        {"tactus_devs_data_id", sizeof(uint64_t), TAC_UNSIGNED},
    };
#undef KNOWN
    for (size_t i = 0; i < TAC_COUNT(known); i++)
        if (known[i].size == port->size && strcmp(known[i].type, port->type) == 0)
            return known[i].value_class;
    return TAC_OPAQUE;
}

/* Where the bytes of a narrower integer lie in a uint64_t. */
static void *low_bytes(uint64_t *word, size_t size)
{
    return (char *)word + (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof *word - size : 0);
}

static void append_integer(tac_buffer *text, tactus_bytes value, bool is_signed)
{
    uint64_t word = 0, sign = UINT64_C(1) << (8 * value.size - 1);
    memcpy(low_bytes(&word, value.size), value.data, value.size);
    if (is_signed)
        tac_append_format(text, "%" PRId64, (int64_t)((word ^ sign) - sign));
    else
        tac_append_format(text, "%" PRIu64, word);
}

static void append_real(tac_buffer *text, tactus_bytes value)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    bool narrow = value.size == sizeof(float);
    float single = 0;
    double real = 0;
    memcpy(narrow ? (void *)&single : &real, value.data, value.size);
    tac_append_format(text, "%s", tac_format_real(narrow ? single : real, narrow, number));
}

static void append_job(tac_buffer *text, tactus_bytes value)
{
    char number[TAC_NUMBER_TEXT_SIZE];
    tactus_devs_job job;
    memcpy(&job, value.data, sizeof job);
    tac_append_format(text, "job %" PRIu64 " of %s", job.id,
                      tac_format_double(job.created, number));
}

/* Escapes keep a trace at one line an event, and safe on a terminal. */
static void append_escaped(tac_buffer *text, tactus_bytes value)
{
    const uint8_t *next = value.data;
    for (size_t left = value.size, length; left; left -= length, next += length) {
        uint32_t point = 0;
        length = tac_utf8_read(next, left, &point);
        if (length && point >= ' ' && point != '\\' && (point < 0x7f || point > 0x9f)) {
            tac_buffer_append(text, next, length);
        } else {
            length = 1;
            if (*next == '\\')
                tac_buffer_append(text, "\\\\", 2);
            else
                tac_append_format(text, "\\x%02x", *next);
        }
    }
}

static void append_formatted(tac_buffer *text, tactus_devs_format *format, tactus_bytes value)
{
    char none[1];
    int length = format(none, sizeof none, value.data, value.size);
    if (length <= 0)
        return;
    char *formatted = tac_allocate((size_t)length + 1, 1);
    (void)format(formatted, (size_t)length + 1, value.data, value.size);
    append_escaped(text, (tactus_bytes){formatted, strnlen(formatted, (size_t)length)});
    free(formatted);
}

static void append_by_class(tac_buffer *text, tac_value_class value_class, tactus_bytes value)
{
    const uint8_t *bytes = value.data;
    switch (value_class) {
    case TAC_REAL: append_real(text, value); break;
    case TAC_SIGNED: append_integer(text, value, true); break;
    case TAC_UNSIGNED: append_integer(text, value, false); break;
    case TAC_BOOLEAN: tac_append_format(text, "%s", *bytes ? "true" : "false"); break;
    case TAC_TEXT: append_escaped(text, value); break;
    case TAC_JOB: append_job(text, value); break;
    case TAC_EVENT: break;
    case TAC_OPAQUE:
        for (size_t i = 0; i < value.size; i++)
            tac_append_format(text, "%s%02x", i ? "" : "0x", bytes[i]);
    }
}

void tac_append_value(tac_buffer *text, const tactus_devs_port *port, tactus_bytes value)
{
    bool fits = port->size == TACTUS_DEVS_ANY_SIZE || port->size == value.size;
    if (fits && port->format)
        append_formatted(text, port->format, value);
    else
        append_by_class(text, fits ? tac_value_class_of(port) : TAC_OPAQUE, value);
    *tac_buffer_reserve(text, 1) = '\0';
}

size_t tactus_devs_format_value(const tactus_devs_port *port, tactus_bytes value, char *text,
                                size_t capacity)
{
    tac_buffer whole = {0};
    if (port && port->type && (value.data || !value.size))
        tac_append_value(&whole, port, value);
    size_t length = whole.size;
    if (text && capacity)
        (void)snprintf(text, capacity, "%s", whole.data ? (const char *)whole.data : "");
    tac_buffer_release(&whole);
    return length;
}

/* A spreadsheet may have added a fraction of zeros. */
static bool parse_integer(tac_buffer *value, size_t size, bool is_signed, const char *text)
{
    char *end = NULL;
    errno = 0;
    uint64_t word = is_signed ? (uint64_t)strtoll(text, &end, 10) : strtoull(text, &end, 10);
    uint64_t half = UINT64_C(1) << (8 * size - 1);
    if (errno || end == text || (!is_signed && strchr(text, '-')) ||
        (word + (is_signed ? half : 0)) / 2 >= half)
        return false;
    if (*end == '.')
        end += 1 + strspn(end + 1, "0");
    tac_buffer_append(value, low_bytes(&word, size), size);
    return !*end;
}

static bool parse_real(tac_buffer *value, size_t size, const char *text)
{
    double real = 0;
    if (!tac_parse_double(text, &real))
        return false;
    float single = (float)real;
    tac_buffer_append(value, size == sizeof single ? (void *)&single : &real, size);
    return size == sizeof real || isinf(single) == isinf(real);
}

static bool parse_boolean(tac_buffer *value, const char *text)
{
    static const char *const words[] = {"false", "true", "0", "1", "no", "yes"};
    for (size_t i = 0; i < TAC_COUNT(words); i++)
        if (strcasecmp(text, words[i]) == 0) {
            tac_buffer_append(value, &(bool){i % 2}, sizeof(bool));
            return true;
        }
    return false;
}

bool tac_parse_value(tac_buffer *value, const tactus_devs_port *port, const char *text)
{
    switch (tac_value_class_of(port)) {
    case TAC_REAL: return parse_real(value, port->size, text);
    case TAC_SIGNED: return parse_integer(value, port->size, true, text);
    case TAC_UNSIGNED: return parse_integer(value, port->size, false, text);
    case TAC_BOOLEAN: return parse_boolean(value, text);
    case TAC_TEXT: tac_buffer_append(value, text, strlen(text)); return true;
    case TAC_EVENT: return true;
    default: return false;
    }
}
