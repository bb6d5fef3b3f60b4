#include "base/number.h"

#include "base/c_locale.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

bool tac_parse_double(const char *text, double *value)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
    char *end = NULL;
    errno = 0;
    *value = strtod_l(text, &end, plain);
    bool overflows = errno == ERANGE && isinf(*value);
    freelocale(plain);
    return end != text && !*end && !overflows;
}

__extension__ typedef unsigned __int128 wide;

/* Writes `digits` over ten to the power of `decimals`, with no zeros at the end of its fraction. */
static void write_decimal(bool is_negative, uint64_t digits, int decimals, char *text)
{
    char reversed[TAC_NUMBER_TEXT_SIZE];
    int length = 0;
    for (; decimals && digits % 10 == 0; decimals--)
        digits /= 10;
    for (; digits || length <= decimals; digits /= 10)
        reversed[length++] = (char)('0' + digits % 10);
    if (is_negative)
        *text++ = '-';
    while (length) {
        if (length == decimals)
            *text++ = '.';
        *text++ = reversed[--length];
    }
    *text = '\0';
}

/* Gives the text of the loop below many times sooner, by exact integer arithmetic, for a double
 * that needs no exponent. False leaves to that loop any other, and the rare ties and carries. */
static bool format_plainly(double value, char *text)
{
    double size = fabs(value);
    if (!(size >= 1e-4 && size < 1e15))
        return false;
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    const uint64_t leading = UINT64_C(1) << 52, least = UINT64_C(100000000000000);
    int shift = 1075 - (int)(bits >> 52), decimals = 0;
    /* The size times `gap` is `scaled` over `one`. On that scale its neighbours are `gap` away. */
    wide scaled = leading | (bits & (leading - 1)), gap = 1, one = (wide)1 << shift;
    for (; scaled >> shift < least; decimals++, scaled *= 10)
        gap *= 10;
    for (uint64_t limit = 10 * least; limit <= 1000 * least; limit *= 10) {
        wide rest = scaled & (one - 1), error = 2 * rest < one ? rest : one - rest;
        uint64_t digits = (uint64_t)(scaled >> shift) + (2 * rest > one);
        /* Below a power of two the neighbour is nearer. */
        if (2 * rest == one || 2 * error == gap || digits == limit ||
            (error && !(bits & (leading - 1))))
            return false;
        if (2 * error < gap) {
            write_decimal(value < 0, digits, decimals, text);
            return true;
        }
        scaled *= 10;
        gap *= 10;
        decimals++;
    }
    return false;
}

const char *tac_format_real(double value, bool narrow, char text[TAC_NUMBER_TEXT_SIZE])
{
    if (isnan(value))
        return memcpy(text, "nan", sizeof "nan");
    if (!narrow && format_plainly(value, text))
        return text;
    locale_t previous = tac_enter_c_locale();
    for (int digits = narrow ? 6 : 15; digits <= 17; digits++) {
        (void)snprintf(text, TAC_NUMBER_TEXT_SIZE, "%.*g", digits, value);
        double read = strtod(text, NULL);
        if ((narrow ? (float)read : read) == value)
            break;
    }
    tac_leave_c_locale(previous);
    return text;
}

const char *tac_format_double(double value, char text[TAC_NUMBER_TEXT_SIZE])
{
    return tac_format_real(value, false, text);
}

void tac_append_format(tac_buffer *text, const char *format, ...)
{
    for (size_t room = 64;;) {
        va_list arguments;
        va_start(arguments, format);
        int length = tac_vsnprintf((char *)tac_buffer_reserve(text, room), room, format, arguments);
        va_end(arguments);
        if (length < 0)
            return;
        if ((size_t)length < room) {
            text->size += (size_t)length;
            return;
        }
        room = (size_t)length + 1;
    }
}
