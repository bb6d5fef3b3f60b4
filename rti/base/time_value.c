#include "base/time_value.h"

#include <float.h>
#include <math.h>

static const char *import_float64(tactus_time_type type, double value, tac_time *time)
{
    if (isnan(value))
        return "is not a number";
    if (value < 0)
        return "is negative";
    if (value >= DBL_MAX)
        *time = tac_final_time(type);
    else if (type == TACTUS_TIME_FLOAT64)
        *time = tac_double_time(fabs(value)); /* -0.0 is zero */
    else if (value < 0x1p63 && value == (double)(int64_t)value)
        *time = (tac_time)value;
    else
        return "has no exact value in the federation's int64 time";
    return NULL;
}

static const char *import_int64(tactus_time_type type, int64_t value, tac_time *time)
{
    if (value < 0)
        return "is negative";
    if (value == INT64_MAX)
        *time = tac_final_time(type);
    else if (type == TACTUS_TIME_INT64)
        *time = (tac_time)value;
    else if ((uint64_t)(double)value == (uint64_t)value)
        *time = tac_double_time((double)value);
    else
        return "has no exact value in the federation's float64 time";
    return NULL;
}

const char *tac_time_import(tactus_time_type type, tactus_time given, tac_time *time)
{
    if (given.type == TACTUS_TIME_FLOAT64)
        return import_float64(type, given.f64, time);
    if (given.type == TACTUS_TIME_INT64)
        return import_int64(type, given.i64, time);
    return "is not a time: make one with tactus_float64 or tactus_int64";
}

const char *tac_time_type_name(tactus_time_type type)
{
    return type == TACTUS_TIME_INT64 ? "int64" : "float64";
}
