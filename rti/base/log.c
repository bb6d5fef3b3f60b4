#include "base/log.h"

#include "base/c_locale.h"

#include <stdarg.h>
#include <stdio.h>

void tac_log_line(tac_log log, tactus_log_level level, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)tac_vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < ' ' || *c == 0x7f)
            *c = '?';
    if (log.function)
        log.function(level, line, log.context);
    else if (level == TACTUS_LOG_WARNING)
        (void)fprintf(stderr, "tactus: %s\n", line);
}
