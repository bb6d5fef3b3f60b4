/* Lines through mean durations, with their confidence intervals. It is SVG that can stand in a page
 * of page.h or in a file of its own, and needs no other program. Both axes start at zero. */
#ifndef TAC_SUPPORT_LINE_CHART_H
#define TAC_SUPPORT_LINE_CHART_H

#include "base/memory.h"
#include "support/mean.h"

#include <stdio.h>

typedef struct tac_chart_point {
    double x; /* in seconds, or with `x_is_share` from 0 to 1 */
    tac_mean seconds;
} tac_chart_point;

typedef struct tac_chart_line {
    char *label;
    size_t colour, dashes; /* lines that have the same number look alike in that */
    TAC_VECTOR(tac_chart_point) points;
} tac_chart_line;

typedef struct tac_line_chart {
    const char *x_label, *y_label;
    bool x_is_share;
    TAC_VECTOR(tac_chart_line) lines;
} tac_line_chart;

/* Puts a point among the line's others, in order of x. One with no samples is left out. */
void tac_chart_line_add(tac_chart_line *line, double x, tac_mean seconds);

void tac_line_chart_write(const tac_line_chart *chart, FILE *file);

/* Frees the lines, with their labels. */
void tac_line_chart_release(tac_line_chart *chart);

#endif
