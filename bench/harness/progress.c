#include "harness/progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

void bench_show_progress(double done, const char *format, ...)
{
    static const char filled[] = "########################";
    enum { BAR = sizeof filled - 1, USUAL_COLUMNS = 80 };
    struct winsize window;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &window) != 0)
        return;
    char line[256];
    int length = snprintf(line, sizeof line, "[%-*.*s] %3d%% ", BAR, (int)(done * BAR), filled,
                          (int)(done * 100));
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line + length, sizeof line - (size_t)length, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "\r\033[K%.*s", (window.ws_col ? window.ws_col : USUAL_COLUMNS) - 1,
                  line);
}

void bench_erase_progress(void)
{
    if (isatty(STDERR_FILENO))
        (void)fputs("\r\033[K", stderr);
}
