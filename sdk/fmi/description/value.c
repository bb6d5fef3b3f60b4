#include "fmi/description/value.h"

#include "support/value_text.h"

#include <ctype.h>
#include <float.h>

/* clang-format off */
#define INTEGER_TYPES(X) \
    X(INT8, int8_t, INT8_MIN, INT8_MAX) X(UINT8, uint8_t, 0, UINT8_MAX) \
    X(INT16, int16_t, INT16_MIN, INT16_MAX) X(UINT16, uint16_t, 0, UINT16_MAX) \
    X(INT32, int32_t, INT32_MIN, INT32_MAX) X(UINT32, uint32_t, 0, UINT32_MAX) \
    X(INT64, int64_t, INT64_MIN, INT64_MAX) X(UINT64, uint64_t, 0, UINT64_MAX) \
    X(BOOLEAN, bool, 0, 1) X(ENUMERATION, int64_t, INT64_MIN, INT64_MAX) \
    X(CLOCK, int64_t, INT64_MIN, INT64_MAX)
#define NUMERIC_TYPES(X) \
    X(FLOAT32, float, -FLT_MAX, FLT_MAX) X(FLOAT64, double, -DBL_MAX, DBL_MAX) INTEGER_TYPES(X)

/* As ports, so that they are read and written as the values of DEVS models are. */
static const tactus_devs_port ports[] = {
#define PORT(constant, type, least, most) [TACTUS_FMU_##constant] = TACTUS_DEVS_PORT("", type),
    NUMERIC_TYPES(PORT)
};
/* clang-format on */

size_t tac_type_size(tactus_fmu_type type)
{
    return ports[type].size;
}

tac_number tac_number_at(tactus_fmu_type type, const void *elements, size_t position)
{
#define READ(constant, c_type, least, most)                                                        \
    case TACTUS_FMU_##constant: {                                                                  \
        c_type element;                                                                            \
        memcpy(&element, (const char *)elements + position * sizeof element, sizeof element);      \
        return element;                                                                            \
    }
    switch (type) {
        NUMERIC_TYPES(READ) /* NOLINT(bugprone-branch-clone) */
    default: return NAN;
    }
}

bool tac_append_number(tac_buffer *value, tactus_fmu_type type, tac_number number)
{
#define WRITE(constant, c_type, least, most)                                                       \
    case TACTUS_FMU_##constant:                                                                    \
        if (isfinite(number) && (number < (least) || number > (most)))                             \
            return false;                                                                          \
        tac_buffer_append(value, &(c_type){(c_type)number}, sizeof(c_type));                       \
        return true;
    if (!tac_is_real(type) && (!isfinite(number) || floorl(number) != number))
        return false;
    switch (type) {
        NUMERIC_TYPES(WRITE) /* NOLINT(bugprone-branch-clone) */
    default: return false;
    }
}

void tac_select_element(const tac_variable *variable, tac_buffer *value)
{
    if (!variable->array)
        return;
    value->size = tac_type_size(variable->public.type);
    memmove(value->data, value->data + variable->position * value->size, value->size);
}

void tac_append_bytes(tac_buffer *value, tactus_bytes element)
{
    tac_buffer_append(value, &element.size, sizeof element.size);
    tac_buffer_append(value, element.data, element.size);
    tac_buffer_append(value, "", 1);
}

tactus_bytes tac_next_bytes(tactus_bytes value, size_t *offset)
{
    const char *start = (const char *)value.data + *offset;
    size_t size;
    memcpy(&size, start, sizeof size);
    *offset += sizeof size + size + 1;
    return (tactus_bytes){start + sizeof size, size};
}

static bool parse_hexadecimal(tac_buffer *value, const char *text)
{
    tac_buffer bytes = {0};
    for (; isxdigit((unsigned char)text[0]) && isxdigit((unsigned char)text[1]); text += 2) {
        uint8_t byte = (uint8_t)strtoul((char[]){text[0], text[1], '\0'}, NULL, 16);
        tac_buffer_append(&bytes, &byte, 1);
    }
    tac_append_bytes(value, tac_buffer_bytes(&bytes));
    tac_buffer_release(&bytes);
    return !*text;
}

static bool parse_item(const tac_declared_type *declared, const char *text, tac_buffer *value)
{
    double number;
    bool is_number = tac_parse_double(text, &number);
    for (size_t i = 0; i < declared->items.count; i++) {
        const tac_enumeration_item *item = &declared->items.items[i];
        if (is_number ? number == (double)item->value : strcmp(text, item->name) == 0)
            return tac_append_number(value, TACTUS_FMU_ENUMERATION, item->value);
    }
    return false;
}

static bool parse_element(const tac_variable *variable, const char *text, tac_buffer *value)
{
    tactus_fmu_type type = variable->public.type;
    if (type == TACTUS_FMU_STRING) {
        tac_append_bytes(value, tac_text_bytes(text));
        return true;
    }
    if (type == TACTUS_FMU_BINARY)
        return parse_hexadecimal(value, text);
    if (type == TACTUS_FMU_ENUMERATION && variable->declared && variable->declared->items.count)
        return parse_item(variable->declared, text, value);
    size_t before = value->size;
    if (tac_parse_value(value, &ports[type], text))
        return true;
    /* Tools that keep every column as a double write integers as 1e+03. */
    double number;
    value->size = before;
    return tac_parse_double(text, &number) && fabs(number) <= 0x1p53 &&
           tac_append_number(value, type, number);
}

static tactus_status spread(const tac_variable *variable, size_t given, tac_buffer *value,
                            size_t start, tac_error *error)
{
    size_t count = variable->public.count, size = value->size - start;
    if (given == count)
        return TACTUS_OK;
    if (given != 1 || count == 0)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "\"%.200s\" has %zu element%s, not %zu",
                        variable->public.name, count, count == 1 ? "" : "s", given);
    tac_buffer_reserve(value, size * (count - 1));
    for (size_t i = 1; i < count; i++)
        tac_buffer_append(value, value->data + start, size);
    return TACTUS_OK;
}

static tactus_status refuse(const tac_variable *variable, const char *text, tac_error *error)
{
    return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                    "\"%.40s\" is not a value of \"%.200s\", whose type is %s", text,
                    variable->public.name, variable->public.type_name);
}

tactus_status tac_value_parse(const tac_variable *variable, const char *text, tac_buffer *value,
                              tac_error *error)
{
    if (!variable->public.is_array)
        return parse_element(variable, text, value) ? TACTUS_OK : refuse(variable, text, error);
    size_t given = 0, start = value->size;
    tactus_status status = TACTUS_OK;
    char *words = tac_copy_text(text), *rest;
    for (char *word = strtok_r(words, " \t\n", &rest); word && status == TACTUS_OK;
         word = strtok_r(NULL, " \t\n", &rest), given++)
        if (!parse_element(variable, word, value))
            status = refuse(variable, word, error);
    free(words);
    return status ? status : spread(variable, given, value, start, error);
}

tactus_status tac_value_from_doubles(const tac_variable *variable, const double *numbers,
                                     size_t count, tac_buffer *value, tac_error *error)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    size_t start = value->size;
    for (size_t i = 0; i < count; i++)
        if (!tac_append_number(value, variable->public.type, numbers[i]))
            return refuse(variable, tac_format_double(numbers[i], text), error);
    return spread(variable, count, value, start, error);
}

bool tac_value_is_in_range(const tac_variable *variable, tactus_bytes value, tac_error *reason)
{
    tactus_fmu_type type = variable->public.type;
    double least = variable->range.least, most = variable->range.most;
    for (size_t i = 0; tac_is_numeric(type) && i < value.size / tac_type_size(type); i++) {
        double number = (double)tac_number_at(type, value.data, i);
        /* A Float32 at its limit is only as near to it as a float can be. */
        double margin = type == TACTUS_FMU_FLOAT32 ? fabs(number) * FLT_EPSILON : 0;
        bool is_low = number + margin < least;
        if (is_low || number - margin > most)
            return TAC_FAIL(reason, false, "\"%.200s\" is given %.15g, and its %s is %.15g",
                            variable->public.name, number, is_low ? "min" : "max",
                            is_low ? least : most);
    }
    return true;
}

void tac_value_format(const tac_variable *variable, tactus_bytes value, tac_buffer *text)
{
    tactus_fmu_type type = variable->public.type;
    text->size = 0;
    for (size_t offset = 0; offset < value.size;) {
        if (offset)
            tac_buffer_append(text, " ", 1);
        if (tac_is_numeric(type)) {
            tac_append_value(text, &ports[type],
                             (tactus_bytes){(const char *)value.data + offset, ports[type].size});
            offset += ports[type].size;
            continue;
        }
        tactus_bytes element = tac_next_bytes(value, &offset);
        if (type == TACTUS_FMU_STRING)
            tac_buffer_append(text, element.data, element.size);
        for (size_t i = 0; type == TACTUS_FMU_BINARY && i < element.size; i++)
            tac_append_format(text, "%02x", ((const uint8_t *)element.data)[i]);
    }
    *tac_buffer_reserve(text, 1) = '\0';
}
