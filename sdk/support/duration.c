#include "support/duration.h"

#include "base/number.h"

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

bool tac_parse_duration(const char *text, double *seconds)
{
    static const struct {
        const char *name;
        double in_a_second;
    } units[] = {{"ns", 1e9},      {"us", 1e6}, {"\u00b5s", 1e6},
                 {"\u03bcs", 1e6}, {"ms", 1e3}, {"s", 1}};
    size_t digits = strspn(text, "0123456789.eE+-");
    const char *unit = text + digits + strspn(text + digits, " ");
    char *number = tac_copy_bytes(text, digits);
    double value = 0;
    bool is_number = tac_parse_double(number, &value) && isfinite(value) && value >= 0;
    free(number);
    *seconds = 0;
    for (size_t i = 0; is_number && i < TAC_COUNT(units); i++)
        if (strcasecmp(unit, units[i].name) == 0) {
            *seconds = value / units[i].in_a_second;
            return true;
        }
    return is_number && value == 0 && !*unit;
}
