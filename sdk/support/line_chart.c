#include "support/line_chart.h"

#include "support/duration.h"
#include "support/page.h"

#include <math.h>

enum { WIDTH = 960, LEFT = 100, RIGHT = 925, TOP = 12, BOTTOM = 300, KEY = 366, KEY_ROW = 20 };

/* Okabe and Ito's set, which colour-blind readers can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};
static const char *const DASHES[] = {"none", "7 4", "2 3"};

typedef struct axis {
    double step;
    int steps;
} axis;

static axis axis_up_to(double most)
{
    double least = fmax(most, 1e-6) / 6, step = pow(10, floor(log10(least)));
    step *= least > 5 * step ? 10 : least > 2 * step ? 5 : 2;
    return (axis){step, (int)fmax(ceil(most / step - 1e-9), 1)};
}

static double place(axis along, double value, double from, double to)
{
    return from + (to - from) * fmax(value, 0) / (along.step * along.steps);
}

static double margin_of(const tac_chart_point *point)
{
    return point->seconds.count > 1 ? tac_mean_margin(&point->seconds) : 0;
}

void tac_chart_line_add(tac_chart_line *line, double x, tac_mean seconds)
{
    if (!seconds.count)
        return;
    tac_chart_point point = {x, seconds};
    TAC_PUSH(line->points, point);
    for (size_t i = line->points.count - 1; i && line->points.items[i - 1].x > x; i--) {
        line->points.items[i] = line->points.items[i - 1];
        line->points.items[i - 1] = point;
    }
}

static void write_text(FILE *file, double x, double y, const char *anchor, const char *text)
{
    (void)fprintf(file, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    tac_page_text(file, text);
    (void)fputs("</text>\n", file);
}

static char *tick_text(double value, bool is_share)
{
    return is_share     ? tac_format("%g%%", 100 * value)
           : value == 0 ? tac_copy_text("0")
                        : tac_format_duration(value);
}

static void write_axes(const tac_line_chart *chart, FILE *file, axis across, axis up)
{
    for (int i = 0; i <= across.steps; i++) {
        double x = place(across, i * across.step, LEFT, RIGHT);
        char *text = tick_text(i * across.step, chart->x_is_share);
        (void)fprintf(file, "<path stroke=\"#d8dde3\" d=\"M%.1f %dV%d\"/>", x, TOP, BOTTOM);
        write_text(file, x, BOTTOM + 20, "middle", text);
        free(text);
    }
    for (int i = 0; i <= up.steps; i++) {
        double y = place(up, i * up.step, BOTTOM, TOP);
        char *text = tick_text(i * up.step, false);
        (void)fprintf(file, "<path stroke=\"#d8dde3\" d=\"M%d %.1fH%d\"/>", LEFT, y, RIGHT);
        write_text(file, LEFT - 10, y + 4, "end", text);
        free(text);
    }
    write_text(file, (LEFT + RIGHT) / 2.0, BOTTOM + 42, "middle", chart->x_label);
    (void)fputs("<g transform=\"rotate(-90)\">", file);
    write_text(file, -(TOP + BOTTOM) / 2.0, 18, "middle", chart->y_label);
    (void)fputs("</g>\n", file);
}

static void write_line(const tac_chart_line *line, FILE *file, axis across, axis up, size_t index)
{
    const char *colour = COLOURS[line->colour % TAC_COUNT(COLOURS)];
    size_t row = index / 2;
    double key_x = index % 2 ? (LEFT + RIGHT) / 2.0 : LEFT, key_y = KEY + KEY_ROW * (double)row;
    write_text(file, key_x + 44, key_y + 4, "start", line->label);
    (void)fprintf(file,
                  "<g class=\"line\" stroke=\"%s\" fill=\"%s\"><path fill=\"none\" "
                  "stroke-width=\"2\" stroke-dasharray=\"%s\" d=\"M%.1f %.1fh36",
                  colour, colour, DASHES[line->dashes % TAC_COUNT(DASHES)], key_x, key_y);
    const tac_chart_point *points = line->points.items;
    for (size_t i = 0; i < line->points.count; i++)
        (void)fprintf(file, "%c%.1f %.1f", i ? 'L' : 'M', place(across, points[i].x, LEFT, RIGHT),
                      place(up, points[i].seconds.value, BOTTOM, TOP));
    (void)fputs("\"/>\n", file);
    for (size_t i = 0; i < line->points.count; i++) {
        double x = place(across, points[i].x, LEFT, RIGHT);
        double mean = points[i].seconds.value, margin = margin_of(&points[i]);
        (void)fprintf(file, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>", x,
                      place(up, mean, BOTTOM, TOP));
        if (margin > 0)
            (void)fprintf(file, "<path fill=\"none\" d=\"M%.1f %.1fh8h-4V%.1fh-4h8\"/>\n", x - 4,
                          place(up, mean - margin, BOTTOM, TOP),
                          place(up, mean + margin, BOTTOM, TOP));
    }
    (void)fputs("</g>\n", file);
}

void tac_line_chart_write(const tac_line_chart *chart, FILE *file)
{
    double most_x = 0, most_y = 0;
    for (size_t i = 0; i < chart->lines.count; i++) {
        for (size_t k = 0; k < chart->lines.items[i].points.count; k++) {
            const tac_chart_point *point = &chart->lines.items[i].points.items[k];
            most_x = fmax(most_x, point->x);
            most_y = fmax(most_y, point->seconds.value + margin_of(point));
        }
    }
    axis across = axis_up_to(most_x), up = axis_up_to(most_y);
    (void)fprintf(file,
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %zu\" role=\"img\" "
                  "font-family=\"sans-serif\" font-size=\"13\" aria-label=\"",
                  WIDTH, KEY + KEY_ROW * ((chart->lines.count + 1) / 2));
    tac_page_text(file, chart->y_label);
    (void)fputs(" against ", file);
    tac_page_text(file, chart->x_label);
    (void)fputs("\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n", file);
    write_axes(chart, file, across, up);
    for (size_t i = 0; i < chart->lines.count; i++)
        write_line(&chart->lines.items[i], file, across, up, i);
    (void)fputs("</svg>\n", file);
}

void tac_line_chart_release(tac_line_chart *chart)
{
    for (size_t i = 0; i < chart->lines.count; i++) {
        free(chart->lines.items[i].label);
        TAC_RELEASE(chart->lines.items[i].points);
    }
    TAC_RELEASE(chart->lines);
}
