#include "tools/launcher/unit_names.h"

#include "base/memory.h"

#include <math.h>

typedef struct known_unit {
    const char *name;
    bool takes_prefix;
    double factor, offset;
    int exponents[TAC_BASE_UNIT_COUNT];
} known_unit;

static const known_unit known_units[] = {
    {"1", false, 1, 0, {0}},
    {"%", false, 0.01, 0, {0}},
    {"g", true, 1e-3, 0, {1}},
    {"m", true, 1, 0, {0, 1}},
    {"s", true, 1, 0, {0, 0, 1}},
    {"min", false, 60, 0, {0, 0, 1}},
    {"h", false, 3600, 0, {0, 0, 1}},
    {"A", true, 1, 0, {0, 0, 0, 1}},
    {"K", true, 1, 0, {0, 0, 0, 0, 1}},
    {"degC", false, 1, 273.15, {0, 0, 0, 0, 1}},
    {"°C", false, 1, 273.15, {0, 0, 0, 0, 1}},
    {"degF", false, 5. / 9, 459.67 * 5 / 9, {0, 0, 0, 0, 1}},
    {"°F", false, 5. / 9, 459.67 * 5 / 9, {0, 0, 0, 0, 1}},
    {"mol", true, 1, 0, {0, 0, 0, 0, 0, 1}},
    {"cd", true, 1, 0, {0, 0, 0, 0, 0, 0, 1}},
    {"rad", true, 1, 0, {0, 0, 0, 0, 0, 0, 0, 1}},
    {"deg", false, M_PI / 180, 0, {0, 0, 0, 0, 0, 0, 0, 1}},
    {"rpm", false, M_PI / 30, 0, {0, 0, -1, 0, 0, 0, 0, 1}},
    {"Hz", true, 1, 0, {0, 0, -1}},
    {"l", true, 1e-3, 0, {0, 3}},
    {"L", true, 1e-3, 0, {0, 3}},
    {"N", true, 1, 0, {1, 1, -2}},
    {"Pa", true, 1, 0, {1, -1, -2}},
    {"bar", true, 1e5, 0, {1, -1, -2}},
    {"J", true, 1, 0, {1, 2, -2}},
    {"Wh", true, 3600, 0, {1, 2, -2}},
    {"W", true, 1, 0, {1, 2, -3}},
    {"V", true, 1, 0, {1, 2, -3, -1}},
    {"Ohm", true, 1, 0, {1, 2, -3, -2}},
};

static const struct {
    const char *name;
    double factor;
} prefixes[] = {{"", 1},     {"n", 1e-9}, {"u", 1e-6}, {"µ", 1e-6}, {"m", 1e-3},
                {"c", 1e-2}, {"h", 1e2},  {"k", 1e3},  {"M", 1e6},  {"G", 1e9}};

static const known_unit *find_unit(const char *text, size_t length, double *factor)
{
    for (size_t p = 0; p < TAC_COUNT(prefixes); p++) {
        size_t skipped = strlen(prefixes[p].name);
        if (skipped > length || strncmp(text, prefixes[p].name, skipped) != 0)
            continue;
        for (const known_unit *unit = known_units; unit < known_units + TAC_COUNT(known_units);
             unit++)
            if ((!p || unit->takes_prefix) && strlen(unit->name) == length - skipped &&
                strncmp(text + skipped, unit->name, length - skipped) == 0) {
                *factor = prefixes[p].factor * unit->factor;
                return unit;
            }
    }
    return NULL;
}

tac_unit tool_unit_named(const char *name)
{
    tac_unit unit = {name, true, .to_base = TAC_NO_CONVERSION};
    int sign = 1;
    for (const char *at = name; at;) {
        size_t length = *at == '1' ? 1 : strcspn(at, ".*/^-0123456789");
        double factor;
        const known_unit *part = find_unit(at, length, &factor);
        if (!part)
            break;
        if (at == name && !at[length])
            unit.to_base.offset = part->offset;
        at += length + (at[length] == '^');
        int power = *at == '-' && at[1] >= '1' && at[1] <= '9' ? -1 : 1;
        at += power < 0;
        power *= sign * (*at >= '1' && *at <= '9' ? *at++ - '0' : 1);
        unit.to_base.factor *= pow(factor, power);
        for (size_t i = 0; i < TAC_BASE_UNIT_COUNT; i++)
            unit.exponents[i] += power * part->exponents[i];
        if (!*at)
            return unit;
        /* "W/m.K" is read both ways. */
        if (*at != '/' && (sign < 0 || (*at != '.' && *at != '*')))
            break;
        sign = *at++ == '/' ? -1 : 1;
    }
    return (tac_unit){name};
}
