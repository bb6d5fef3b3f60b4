/* The multiples of a period. Where the period is a short decimal they are the doubles nearest to
 * the exact products, so that three steps of 0.1 meet one of 0.3. */
#ifndef TAC_BASE_GRID_H
#define TAC_BASE_GRID_H

#include <math.h>

typedef struct tac_grid {
    double units, scale; /* the period is their quotient */
} tac_grid;

static inline tac_grid tac_grid_of(double period)
{
    double scale = 1;
    for (int digits = 0; digits <= 18 && period * scale < 1e7; digits++) {
        if (round(period * scale) / scale == period)
            return (tac_grid){round(period * scale), scale};
        scale *= 10;
    }
    return (tac_grid){period, 1};
}

static inline double tac_grid_time(tac_grid grid, double index)
{
    return index * grid.units / grid.scale;
}

/* The first multiple after `time`; not after it if the period is lost in the time's rounding. */
static inline double tac_grid_after(tac_grid grid, double time)
{
    double index = floor(time * grid.scale / grid.units);
    for (int tries = 0; tries < 3 && tac_grid_time(grid, index) <= time; tries++)
        index++;
    return tac_grid_time(grid, index);
}

#endif
