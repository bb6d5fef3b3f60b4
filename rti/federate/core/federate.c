#include "federate/core/federate.h"

#include "base/c_locale.h"
#include "federate/core/io.h"

#include <stdarg.h>

void tac_unlock_for_callback(tactus_federate *federate)
{
    federate->io->begin_callback(federate);
}

void tac_lock_after_callback(tactus_federate *federate)
{
    federate->io->end_callback(federate);
}

tac_log tac_log_of(const tactus_federate *federate)
{
    if (federate->threads && federate->callbacks.log)
        return (tac_log){federate->io->defer_log, (void *)federate};
    return (tac_log){federate->callbacks.log, federate->callbacks.context};
}

void tac_lose(tactus_federate *federate, tactus_status status, const char *format, ...)
{
    if (federate->lost)
        return;
    federate->lost = status;
    federate->resigned_by_manager = false;
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(federate->loss.message, sizeof federate->loss.message, format, arguments);
    va_end(arguments);
}
