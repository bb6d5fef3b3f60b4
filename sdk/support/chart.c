#include "support/chart.h"

#include "base/memory.h"
#include "support/duration.h"
#include "support/page.h"

#include <math.h>

enum { WIDTH = 960, LEFT = 150, RIGHT = 925, LANE = 40, GAP = 6, AXIS = 44, LONGEST_NAME = 18 };

static double x_of(const tac_chart *chart, double value)
{
    double share = chart->logarithmic
                       ? log(fmax(value, chart->from) / chart->from) / log(chart->to / chart->from)
                       : (value - chart->from) / (chart->to - chart->from);
    return LEFT + (RIGHT - LEFT) * fmin(fmax(share, 0), 1);
}

static double y_of(size_t lane, double height)
{
    return (double)(lane + 1) * LANE - GAP - height * (LANE - 2 * GAP);
}

static void write_tick(const tac_chart *chart, double value)
{
    char *text = chart->is_share ? tac_format("%.0f%%", 100 * value)
                 : value == 0    ? tac_copy_text("0")
                                 : tac_format_duration(value);
    double x = x_of(chart, value);
    size_t bottom = chart->lane_count * LANE;
    (void)fprintf(chart->page,
                  "<path class=\"grid\" d=\"M%.1f 0V%zu\"/><text class=\"tick\" x=\"%.1f\" "
                  "y=\"%zu\" text-anchor=\"middle\">%s</text>\n",
                  x, bottom, x, bottom + 16, text);
    free(text);
}

static void write_axis(const tac_chart *chart)
{
    if (chart->logarithmic) {
        for (long power = lround(log10(chart->from)); power <= lround(log10(chart->to)); power++)
            write_tick(chart, pow(10, (double)power));
    } else {
        double least = (chart->to - chart->from) / 8, step = pow(10, floor(log10(least)));
        step *= least > 5 * step ? 10 : least > 2 * step ? 5 : 2;
        for (long i = lround(ceil(chart->from / step)); (double)i * step <= chart->to * 1.0001; i++)
            write_tick(chart, (double)i * step);
    }
    (void)fprintf(chart->page, "<text class=\"tick\" x=\"%d\" y=\"%zu\" text-anchor=\"middle\">",
                  (LEFT + RIGHT) / 2, chart->lane_count * LANE + AXIS - 6);
    tac_page_text(chart->page, chart->axis_label);
    (void)fprintf(chart->page, "%s</text>\n", chart->logarithmic ? " (logarithmic)" : "");
}

/* A long name loses its middle, since names often differ only at their ends. */
static void write_name(const tac_chart *chart, size_t lane)
{
    const char *name = chart->lanes[lane];
    size_t size = strlen(name), head = LONGEST_NAME / 2, tail = size - (LONGEST_NAME / 2 - 1);
    while (size > LONGEST_NAME && head && (name[head] & 0xc0) == 0x80)
        head--;
    while (size > LONGEST_NAME && (name[tail] & 0xc0) == 0x80)
        tail++;
    char *shown = size > LONGEST_NAME ? tac_format("%.*s\u2026%s", (int)head, name, name + tail)
                                      : tac_copy_text(name);
    (void)fprintf(chart->page, "<text class=\"lane\" x=\"%d\" y=\"%.1f\" text-anchor=\"end\">",
                  LEFT - 10, y_of(lane, 0.5) + 4);
    tac_page_text(chart->page, shown);
    tac_page_element(chart->page, "title", name);
    (void)fputs("</text>\n", chart->page);
    free(shown);
}

void tac_chart_begin(const tac_chart *chart)
{
    (void)fprintf(chart->page,
                  "<figure><svg id=\"%s\" viewBox=\"0 0 %d %zu\" role=\"img\" aria-label=\"",
                  chart->id, WIDTH, chart->lane_count * LANE + AXIS);
    tac_page_text(chart->page, chart->axis_label);
    (void)fputs("\">\n", chart->page);
    write_axis(chart);
    for (size_t lane = 0; lane < chart->lane_count; lane++)
        write_name(chart, lane);
}

void tac_chart_end(const tac_chart *chart)
{
    (void)fputs("</svg></figure>\n", chart->page);
}

void tac_chart_bar(const tac_chart *chart, size_t lane, double from, double to, double low,
                   double high, const char *style)
{
    double left = x_of(chart, from), right = x_of(chart, to), top = y_of(lane, high);
    if (right - left >= 0.01 && high - low >= 0.002)
        (void)fprintf(chart->page,
                      "<rect class=\"%s\" x=\"%.2f\" y=\"%.1f\" width=\"%.2f\" height=\"%.1f\" "
                      "shape-rendering=\"crispEdges\"/>\n",
                      style, left, top, right - left, y_of(lane, low) - top);
}

void tac_chart_note(const tac_chart *chart, size_t lane, double at, const char *text)
{
    double x = x_of(chart, at);
    bool fits = x + 7 * (double)strlen(text) < WIDTH - 6;
    (void)fprintf(chart->page, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">",
                  fits ? x + 6 : x - 6, y_of(lane, 0.5) + 4, fits ? "start" : "end");
    tac_page_text(chart->page, text);
    (void)fputs("</text>\n", chart->page);
}

void tac_chart_link(const tac_chart *chart, size_t from_lane, double from, size_t to_lane,
                    double to)
{
    double x = x_of(chart, to), y = y_of(to_lane, 0.5);
    (void)fprintf(chart->page,
                  "<g class=\"link\"><path d=\"M%.1f %.1fL%.1f %.1f\"/>"
                  "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"2\"/></g>\n",
                  x_of(chart, from), y_of(from_lane, 0.5), x, y, x, y);
}

void tac_chart_histogram(const tac_chart *chart, size_t lane, const tac_histogram *histogram,
                         const char *style)
{
    enum { BINS = 72 };
    double counts[BINS] = {0}, most = 0;
    for (size_t bucket = 0; bucket < TAC_BUCKETS; bucket++) {
        double x = x_of(chart, tac_histogram_bucket_middle(bucket) / 1e9);
        size_t bin = (size_t)fmin((x - LEFT) / (RIGHT - LEFT) * BINS, BINS - 1);
        counts[bin] += (double)histogram->buckets[bucket];
        most = fmax(most, counts[bin]);
    }
    double factor = pow(chart->to / chart->from, 1.0 / BINS);
    for (size_t bin = 0; bin < BINS; bin++) {
        double from = chart->from * pow(factor, (double)bin);
        if (counts[bin] > 0) /* a rare value stays visible */
            tac_chart_bar(chart, lane, from, from * factor, 0, fmax(counts[bin] / most, 0.05),
                          style);
    }
    if (histogram->count)
        (void)fprintf(chart->page, "<path class=\"link\" d=\"M%.1f %.1fV%.1f\"/>\n",
                      x_of(chart, tac_histogram_quantile(histogram, 0.5) / 1e9), y_of(lane, -0.1),
                      y_of(lane, 1.1));
}
