/* A federation's speed, as users write it. */
#ifndef TAC_SUPPORT_SPEED_H
#define TAC_SUPPORT_SPEED_H

#include "base/number.h"

#include <math.h>

/* Follows the name of the setting in a message, and takes the text. */
#define TAC_SPEED_RULE                                                                             \
    "is units of logical time a second, such as 1 or 0.5, or 0 for no pacing, not '%s'"

static inline bool tac_parse_speed(const char *text, double *speed)
{
    return tac_parse_double(text, speed) && isfinite(*speed) && !signbit(*speed);
}

#endif
