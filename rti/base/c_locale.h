/* The C locale, for one thread and a moment. A program may set any other, and what Tactus reads and
 * writes must not follow it. */
#ifndef TAC_BASE_C_LOCALE_H
#define TAC_BASE_C_LOCALE_H

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>

/* Returns what to restore. */
static inline locale_t tac_enter_c_locale(void)
{
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void tac_leave_c_locale(locale_t previous)
{
    locale_t used = uselocale(previous);
    if (used != previous)
        freelocale(used);
}

/* vsnprintf, with a decimal point in every locale. */
__attribute__((format(printf, 3, 0))) static inline int tac_vsnprintf(char *text, size_t size,
                                                                      const char *format,
                                                                      va_list arguments)
{
    locale_t previous = tac_enter_c_locale();
    int length = vsnprintf(text, size, format, arguments);
    tac_leave_c_locale(previous);
    return length;
}

#endif
