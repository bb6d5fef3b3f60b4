/* A federation's resolution: with one, each float64 time is the double nearest to a multiple of it.
 */
#ifndef TAC_BASE_RESOLUTION_H
#define TAC_BASE_RESOLUTION_H

#include "base/grid.h"

#include <stdbool.h>

/* None when zeroed. */
typedef struct tac_resolution {
    double value;
    tac_grid grid;
} tac_resolution;

/* Whether a federation may have it. Zero, which is none, counts. */
static inline bool tac_is_resolution(double value)
{
    return value == 0 || (isnormal(value) && value > 0);
}

/* A short decimal such as 0.001, and a whole number's reciprocal such as 1.0 / 60, stand for
 * themselves and not for the doubles that they are given as. */
tac_resolution tac_resolution_of(double value);

/* It never falls as `time` rises, and leaves its own results as they are. With no resolution, or
 * where doubles lie further apart than its multiples, it gives `time`. */
double tac_rounded(const tac_resolution *resolution, double time);

/* A time after the rounded `time`, with no rounded time between them. */
double tac_next_rounded(const tac_resolution *resolution, double time);

#endif
