#include "fom/data/scalar.h"

#include "base/nearest.h"
#include "base/number.h"
#include "base/unicode.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <strings.h>

#define REFUSE(error, ...) TAC_FAIL(error, TACTUS_COULD_NOT_ENCODE, ": " __VA_ARGS__)

typedef union float_bits {
    float narrow;
    uint32_t narrow_bits;
    double wide;
    uint64_t wide_bits;
} float_bits;

static uint64_t all_bits(const tac_data_type *type)
{
    return UINT64_MAX >> (64 - 8 * type->width);
}

bool tac_scalar_is_valid(const tac_data_type *type, uint64_t bits)
{
    if (type->kind == TAC_DATA_CHARACTER)
        return type->width == 1 ? bits < 0x80 : tac_is_character((uint32_t)bits);
    return type->kind != TAC_DATA_BOOLEAN || bits <= 1;
}

static bool whole_of_double(double number, tac_whole *whole)
{
    if (!(fabs(number) < 0x1p64) || number != trunc(number))
        return false;
    *whole = (tac_whole){number < 0, (uint64_t)fabs(number)};
    return true;
}

static double double_of_whole(tac_whole whole)
{
    return whole.negative ? -(double)whole.magnitude : (double)whole.magnitude;
}

tactus_status tac_scalar_from_whole(const tac_data_type *type, tac_whole whole, uint64_t *bits,
                                    tac_error *error)
{
    if (type->number == TAC_DATA_FLOAT)
        return tac_scalar_from_double(type, double_of_whole(whole), bits, error);
    uint64_t all = all_bits(type);
    uint64_t most = type->number == TAC_DATA_SIGNED ? all / 2 + whole.negative
                    : whole.negative                ? 0
                                                    : all;
    uint64_t made = (whole.negative ? -whole.magnitude : whole.magnitude) & all;
    if (whole.magnitude > most || !tac_scalar_is_valid(type, made))
        return REFUSE(error, "%s%" PRIu64 " is outside the range of %s", whole.negative ? "-" : "",
                      whole.magnitude, type->name);
    *bits = made;
    return TACTUS_OK;
}

tactus_status tac_scalar_from_double(const tac_data_type *type, double number, uint64_t *bits,
                                     tac_error *error)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    tac_whole whole;
    if (type->number != TAC_DATA_FLOAT)
        return whole_of_double(number, &whole)
                   ? tac_scalar_from_whole(type, whole, bits, error)
                   : REFUSE(error, "%s is not a whole number that %s can hold",
                            tac_format_double(number, text), type->name);
    if (type->width == sizeof(double)) {
        *bits = (float_bits){.wide = number}.wide_bits;
        return TACTUS_OK;
    }
    if (isinf((float)number) && !isinf(number))
        return REFUSE(error, "%s is outside the range of %s", tac_format_double(number, text),
                      type->name);
    *bits = (float_bits){.narrow = (float)number}.narrow_bits;
    return TACTUS_OK;
}

static bool parse_whole(const char *text, tac_whole *whole)
{
    whole->negative = *text == '-';
    text += *text == '-' || *text == '+';
    if (*text < '0' || *text > '9')
        return false;
    char *end = NULL;
    errno = 0;
    whole->magnitude = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    return !*end && !errno;
}

static const tac_data_enumerator *find_enumerator(const tac_data_type *type, const char *name)
{
    size_t position = tac_data_named(type, name);
    return position ? &type->enumerators.items[position - 1] : NULL;
}

static tactus_status refuse_word(const tac_data_type *type, const char *word, tac_error *error)
{
    if (type->kind != TAC_DATA_ENUMERATED)
        return REFUSE(error, "\"%.80s\" is not %s", word,
                      type->kind == TAC_DATA_BOOLEAN ? "true or false" : "a number");
    const char *flaw = tac_map_get_name(&type->unusable, tac_text_bytes(word));
    if (flaw)
        return REFUSE(error, "%s", flaw);
    tac_nearest nearest = {.typed = word};
    for (size_t i = 0; i < type->enumerators.count; i++)
        tac_nearest_offer(&nearest, type->enumerators.items[i].name);
    return REFUSE(error, "%s has no enumerator \"%.80s\"%s%s%s", type->name, word,
                  nearest.name ? ": did you mean \"" : "", nearest.name ? nearest.name : "",
                  nearest.name ? "\"?" : "");
}

static tactus_status from_word(const tac_data_type *type, const char *word, uint64_t *bits,
                               tac_error *error)
{
    const tac_data_enumerator *enumerator = find_enumerator(type, word);
    bool is_true = strcasecmp(word, "true") == 0;
    if (enumerator || (type->kind == TAC_DATA_BOOLEAN && (is_true || !strcasecmp(word, "false")))) {
        *bits = enumerator ? enumerator->bits : is_true;
        return TACTUS_OK;
    }
    tac_whole whole;
    double number = 0;
    if (type->number != TAC_DATA_FLOAT && parse_whole(word, &whole))
        return tac_scalar_from_whole(type, whole, bits, error);
    if (tac_parse_double(word, &number))
        return tac_scalar_from_double(type, number, bits, error);
    return refuse_word(type, word, error);
}

tactus_status tac_scalar_from_text(const tac_data_type *type, tactus_bytes text, uint64_t *bits,
                                   tac_error *error)
{
    if (type->kind == TAC_DATA_CHARACTER) {
        uint32_t point = 0;
        if ((text.size && tac_utf8_read(text.data, text.size, &point) != text.size) ||
            point > all_bits(type) || !tac_scalar_is_valid(type, point))
            return REFUSE(error, "the text is not one %s", type->name);
        *bits = point;
        return TACTUS_OK;
    }
    char *word = tac_copy_bytes(text.data, text.size);
    tactus_status status = strlen(word) == text.size ? from_word(type, word, bits, error)
                                                     : REFUSE(error, "the text holds a zero byte");
    free(word);
    return status;
}

static tac_whole whole_of_bits(const tac_data_type *type, uint64_t bits)
{
    bool negative = type->number == TAC_DATA_SIGNED && bits > all_bits(type) / 2;
    return (tac_whole){negative, negative ? -bits & all_bits(type) : bits};
}

double tac_scalar_to_double(const tac_data_type *type, uint64_t bits)
{
    if (type->number != TAC_DATA_FLOAT)
        return double_of_whole(whole_of_bits(type, bits));
    return type->width == sizeof(double) ? (float_bits){.wide_bits = bits}.wide
                                         : (float_bits){.narrow_bits = (uint32_t)bits}.narrow;
}

tactus_status tac_scalar_to_whole(const tac_data_type *type, uint64_t bits, tac_whole *whole,
                                  tac_error *error)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    if (type->number != TAC_DATA_FLOAT)
        *whole = whole_of_bits(type, bits);
    else if (!whole_of_double(tac_scalar_to_double(type, bits), whole))
        return TAC_FAIL(error, TACTUS_COULD_NOT_DECODE, ": %s is not a whole number of 64 bits",
                        tac_format_double(tac_scalar_to_double(type, bits), text));
    return TACTUS_OK;
}

static bool append_number(const tac_data_type *type, uint64_t bits, tac_buffer *text)
{
    if (type->number != TAC_DATA_FLOAT) {
        tac_whole whole = whole_of_bits(type, bits);
        tac_append_format(text, "%s%" PRIu64, whole.negative ? "-" : "", whole.magnitude);
        return !whole.negative && whole.magnitude > INT64_MAX; /* past most JSON readers */
    }
    char digits[TAC_NUMBER_TEXT_SIZE];
    double number = tac_scalar_to_double(type, bits);
    tac_format_real(number, type->width == sizeof(float), digits);
    /* The point keeps a float a float in JSON, and the sign of its zero. */
    tac_append_format(text, "%s%s", digits, strpbrk(digits, ".en") ? "" : ".0");
    return !isfinite(number);
}

bool tac_scalar_append(const tac_data_type *type, uint64_t bits, tac_buffer *text)
{
    if (type->kind == TAC_DATA_BOOLEAN) {
        tac_append_format(text, "%s", bits ? "true" : "false");
        return false;
    }
    if (type->kind == TAC_DATA_CHARACTER) {
        uint8_t bytes[4];
        tac_buffer_append(text, bytes, bits ? tac_utf8_write(bytes, (uint32_t)bits) : 0);
        return true;
    }
    size_t position = (size_t)tac_map_get(&type->by_bits, bits);
    if (!position)
        return append_number(type, bits, text);
    tac_append_format(text, "%s", type->enumerators.items[position - 1].name);
    return true;
}
