#include "base/error.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tac_error_set(tac_error *error, const char *format, ...)
{
    tac_error fresh;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

tactus_status tac_copy_options(void *known, size_t known_size, const void *given, const char *what,
                               tac_error *error)
{
    enum { LARGEST_OPTIONS = 4096 };
    memset(known, 0, known_size);
    if (!given)
        return TACTUS_OK;
    size_t size = *(const size_t *)given;
    /* A size of one word is what `sizeof` a pointer to the struct gives. */
    if (size <= sizeof size || size > LARGEST_OPTIONS || size % sizeof(uint32_t))
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%s.size is %zu: set it to sizeof(%s)",
                        what, size, what);
    for (size_t i = known_size; i < size; i++)
        if (((const char *)given)[i])
            return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT,
                            "%s sets a field that Tactus " TAC_VERSION " does not have", what);
    memcpy(known, given, size < known_size ? size : known_size);
    return TACTUS_OK;
}
