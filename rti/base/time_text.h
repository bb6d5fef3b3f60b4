/* Times as text, for the executive as well as for <tactus/logical_time.h>. */
#ifndef TAC_BASE_TIME_TEXT_H
#define TAC_BASE_TIME_TEXT_H

#include "base/time_value.h"

#include <float.h>

static inline bool tac_is_final(tactus_time time)
{
    return time.type == TACTUS_TIME_INT64 ? time.i64 == INT64_MAX
                                          : time.type == TACTUS_TIME_FLOAT64 && time.f64 >= DBL_MAX;
}

/* As tactus_time_format and tactus_time_parse, with no null pointers. */
const char *tac_time_format(tactus_time time, char text[TACTUS_TIME_TEXT_SIZE]);
tactus_status tac_time_parse(const char *text, tactus_time *time);

#endif
