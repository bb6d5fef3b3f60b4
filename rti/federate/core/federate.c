#include "federate/core/federate.h"

#include "base/c_locale.h"

#include <stdarg.h>

void tac_lose(tactus_federate *federate, tactus_status status, const char *format, ...)
{
    if (federate->lost)
        return;
    federate->lost = status;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(federate->loss.message, sizeof federate->loss.message, format, arguments);
    va_end(arguments);
}
