/* The plots of a sweep: a result's means and intervals against the parameter that has the most
 * values, with a line for each combination of the others. They are SVG inside a page. */
#ifndef TOOL_SWEEP_FIGURE_H
#define TOOL_SWEEP_FIGURE_H

#include "support/mean.h"
#include "tools/sweep/sweep.h"

/* `means` has one for each case. */
void tool_sweep_draw(const tool_sweep *sweep, const char *result, const tac_mean *means,
                     FILE *page);

#endif
