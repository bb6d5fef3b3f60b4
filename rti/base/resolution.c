#include "base/resolution.h"

/* Below this, a time's count of the grid's units survives the rounding of a product. */
#define FEW_UNITS 0x1p50

tac_resolution tac_resolution_of(double value)
{
    if (value == 0)
        return (tac_resolution){0};
    tac_grid grid = tac_grid_of(value);
    double rate = round(1 / value);
    if (grid.units != floor(grid.units) && rate > 0 && 1 / rate == value)
        grid = (tac_grid){1, rate};
    return (tac_resolution){value, grid};
}

static bool is_near(tac_grid grid, double time)
{
    return time * grid.scale < FEW_UNITS * fmin(grid.units, 1);
}

double tac_rounded(const tac_resolution *resolution, double time)
{
    if (resolution->value == 0 || !(time < 0x1p54 * resolution->value))
        return time;
    tac_grid grid = resolution->grid;
    double scaled = time * grid.scale;
    if (is_near(grid, time))
        return tac_grid_time(grid, round(scaled / grid.units));
    /* The product's own error may be a whole unit here, so the excess is found exactly. */
    double excess = remainder(scaled, grid.units) + fma(time, grid.scale, -scaled);
    return time - remainder(excess, grid.units) / grid.scale;
}

double tac_next_rounded(const tac_resolution *resolution, double time)
{
    double next = nextafter(time, HUGE_VAL);
    if (resolution->value == 0 || !(time < FEW_UNITS * resolution->value))
        return next;
    return tac_rounded(resolution, time + resolution->value);
}
