/* SVG inside a page of page.h: named lanes over one horizontal axis. It needs no other program. */
#ifndef TAC_SUPPORT_CHART_H
#define TAC_SUPPORT_CHART_H

#include "base/histogram.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct tac_chart {
    FILE *page;
    const char *id, *axis_label;
    const char *const *lanes;
    size_t lane_count;
    double from, to; /* in seconds, or with `is_share` from 0 to 1 */
    bool is_share;
    bool logarithmic; /* the ends are then powers of ten, and the label says so */
} tac_chart;

void tac_chart_begin(const tac_chart *chart);
void tac_chart_end(const tac_chart *chart);

/* Fills a lane between two values, and between two heights from 0 to 1. `style` is a CSS class. */
void tac_chart_bar(const tac_chart *chart, size_t lane, double from, double to, double low,
                   double high, const char *style);

/* A short text just after a value, or before it if there is no room. */
void tac_chart_note(const tac_chart *chart, size_t lane, double at, const char *text);

/* A line from one lane to a dot in another. */
void tac_chart_link(const tac_chart *chart, size_t from_lane, double from, size_t to_lane,
                    double to);

/* Fills a lane of a logarithmic chart with a distribution, and marks its median. What lies outside
 * the axis is counted at its ends. */
void tac_chart_histogram(const tac_chart *chart, size_t lane, const tac_histogram *histogram,
                         const char *style);

#endif
