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

const char *tac_format_real(double value, bool narrow, char text[TAC_NUMBER_TEXT_SIZE])
{
    if (isnan(value))
        return memcpy(text, "nan", sizeof "nan");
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
