#include "support/duration.h"

#include "base/memory.h"

#include <locale.h>
#include <math.h>
#include <strings.h>

char *tac_format_duration(double seconds)
{
    if (seconds >= 99.95)
        return tac_format("%.0f s", seconds);
    if (seconds >= 0.9995)
        return tac_format("%.3g s", seconds);
    return seconds >= 0.9995e-3 ? tac_format("%.3g ms", seconds * 1e3)
                                : tac_format("%.3g us", seconds * 1e6);
}

bool tac_scan_number(const char **text, double *value)
{
    const char *start = *text + (**text == '+');
    if (!strspn(start, "0123456789.") || strncasecmp(start, "0x", 2) == 0)
        return false;
    /* The injector lives in a user's process, which may have set a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end;
    *value = strtod_l(start, &end, plain);
    freelocale(plain);
    if (end == start || !isfinite(*value))
        return false;
    *text = end;
    return true;
}

double tac_scan_unit(const char **text)
{
    static const struct {
        const char *name;
        double nanoseconds;
    } units[] = {{"ns", 1},        {"nanoseconds", 1},    {"us", 1e3},           {"\u00b5s", 1e3},
                 {"\u03bcs", 1e3}, {"microseconds", 1e3}, {"usec", 1e3},         {"ms", 1e6},
                 {"msec", 1e6},    {"milliseconds", 1e6}, {"\u043c\u0441", 1e6}, {"s", 1e9},
                 {"sec", 1e9},     {"seconds", 1e9}};
    const char *start = *text + strspn(*text, " \t");
    for (size_t i = 0; i < TAC_COUNT(units); i++) {
        size_t length = strlen(units[i].name);
        if (strncasecmp(start, units[i].name, length) != 0)
            continue;
        int next = start[length] | 0x20;
        if (next < 'a' || next > 'z') {
            *text = start + length;
            return units[i].nanoseconds;
        }
    }
    return 0;
}

bool tac_scan_duration(const char **text, double usual_unit, double *nanoseconds)
{
    const char *at = *text;
    double number;
    if (!tac_scan_number(&at, &number))
        return false;
    double unit = tac_scan_unit(&at);
    if (unit == 0 && usual_unit == 0 && number != 0)
        return false;
    *nanoseconds = number * (unit != 0 ? unit : usual_unit);
    *text = at;
    return true;
}

bool tac_parse_duration(const char *text, double *seconds)
{
    double nanoseconds = 0;
    bool whole = tac_scan_duration(&text, 0, &nanoseconds) && !*text;
    *seconds = whole ? nanoseconds / 1e9 : 0;
    return whole;
}
