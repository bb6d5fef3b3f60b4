/* A logical time as one number, and its conversions. */
#ifndef TAC_BASE_TIME_VALUE_H
#define TAC_BASE_TIME_VALUE_H

#include "base/error.h"

#include <string.h>
#include <tactus/types.h>

/* A time is an int64 or the bits of a double. Neither is negative, so both order as unsigned
 * numbers do, and only sums need to know the type. */
typedef uint64_t tac_time;

#define TAC_NO_TIME UINT64_MAX /* later than any final time */

static inline bool tac_is_time_type(uint64_t type)
{
    return type == TACTUS_TIME_FLOAT64 || type == TACTUS_TIME_INT64;
}

static inline tac_time tac_final_time(tactus_time_type type)
{
    return type == TACTUS_TIME_INT64 ? INT64_MAX : UINT64_C(0x7fefffffffffffff); /* DBL_MAX */
}

static inline double tac_time_double(tac_time time)
{
    double value;
    memcpy(&value, &time, sizeof value);
    return value;
}

static inline tac_time tac_double_time(double value)
{
    tac_time time;
    memcpy(&time, &value, sizeof time);
    return time;
}

static inline tactus_time tac_time_export(tactus_time_type type, tac_time time)
{
    if (time == TAC_NO_TIME)
        return (tactus_time){.type = TACTUS_TIME_NONE};
    return (tactus_time){.type = type, .i64 = (int64_t)time};
}

/* Converts a caller's time to a federation's type. On failure it returns why, as words that follow
 * the value in a message; otherwise null. */
const char *tac_time_import(tactus_time_type type, tactus_time given, tac_time *time);

/* "float64" or "int64". */
const char *tac_time_type_name(tactus_time_type type);

#endif
