#include "base/time_text.h"

#include "base/c_locale.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

const char *tac_time_format(tactus_time time, char text[TACTUS_TIME_TEXT_SIZE])
{
    if (!tac_is_time_type(time.type) || tac_is_final(time)) {
        (void)snprintf(text, TACTUS_TIME_TEXT_SIZE, "%s", tac_is_final(time) ? "final" : "none");
    } else if (time.type == TACTUS_TIME_INT64) {
        (void)snprintf(text, TACTUS_TIME_TEXT_SIZE, "%" PRId64, time.i64);
    } else {
        locale_t previous = tac_enter_c_locale();
        time.f64 += 0.0; /* "-0" would not read back */
        int fewest = fpclassify(time.f64) == FP_SUBNORMAL ? 1 : DBL_DIG;
        for (int digits = fewest; digits <= DBL_DECIMAL_DIG; digits++) {
            (void)snprintf(text, TACTUS_TIME_TEXT_SIZE, "%.*g", digits, time.f64);
            if (strtod(text, NULL) == time.f64)
                break;
        }
        /* Digits alone would read back as an int64, which past 2^53 may be another number. */
        if (time.f64 > 0x1p53 && !strchr(text, 'e'))
            (void)snprintf(text, TACTUS_TIME_TEXT_SIZE, "%.0f", time.f64);
        tac_leave_c_locale(previous);
    }
    return text;
}

tactus_status tac_time_parse(const char *text, tactus_time *time)
{
    if (strcasecmp(text, "final") == 0) {
        *time = (tactus_time){.type = TACTUS_TIME_FLOAT64, .f64 = DBL_MAX};
        return TACTUS_OK;
    }
    if (!*text || *text == '-' || text[strspn(text, "0123456789.eE+-")])
        return TACTUS_INVALID_LOGICAL_TIME;
    char *end = NULL;
    errno = 0;
    tactus_time parsed = {.type = TACTUS_TIME_INT64, .i64 = strtoll(text, &end, 10)};
    if (*end || errno) {
        locale_t previous = tac_enter_c_locale();
        parsed = (tactus_time){.type = TACTUS_TIME_FLOAT64, .f64 = strtod(text, &end)};
        tac_leave_c_locale(previous);
        if (*end || isinf(parsed.f64))
            return TACTUS_INVALID_LOGICAL_TIME;
    }
    *time = parsed;
    return TACTUS_OK;
}
