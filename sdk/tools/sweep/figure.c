#include "tools/sweep/figure.h"

#include "base/number.h"
#include "support/page.h"

#include <math.h>

enum { WIDTH = 960, LEFT = 100, RIGHT = 925, TOP = 12, BOTTOM = 300, KEY = 366, KEY_ROW = 20 };
enum { MOST_LINES = 21, MOST_LABELS = 12 };

/* Okabe and Ito's set, which colour-blind readers can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                      "#e69f00", "#56b4e9", "#000000"};
static const char *const DASHES[] = {"none", "7 4", "2 3"};

typedef struct figure_point {
    size_t line;
    double x, mean, margin;
} figure_point;

typedef struct figure_axis {
    double from, to, step;
} figure_axis;

typedef struct figure {
    const tool_sweep *sweep;
    size_t across;  /* a parameter, or SIZE_MAX for the case's number */
    json_t *places; /* its values, each with its position */
    json_t *lines;  /* their labels, likewise */
    bool is_numeric, *varies;
    TAC_VECTOR(figure_point) points;
    figure_axis x, y;
} figure;

static size_t position_in(json_t *known, const char *text)
{
    if (!json_object_get(known, text))
        json_object_set_new_nocheck(known, text, json_integer((json_int_t)json_object_size(known)));
    return (size_t)json_integer_value(json_object_get(known, text));
}

static void choose_parameter(figure *self)
{
    for (size_t i = 0; i < self->sweep->file->parameters.count; i++) {
        json_t *values = json_object();
        bool is_numeric = true;
        for (size_t k = 0; k < self->sweep->cases.count; k++) {
            const char *text = tool_sweep_value(self->sweep, k, i);
            double number;
            (void)position_in(values, text);
            is_numeric = is_numeric && tac_parse_double(text, &number) && fabs(number) < 1e300;
        }
        self->varies[i] = json_object_size(values) > 1;
        if (self->varies[i] && json_object_size(values) > json_object_size(self->places)) {
            json_decref(self->places);
            self->places = json_incref(values);
            self->across = i;
            self->is_numeric = is_numeric;
        }
        json_decref(values);
    }
}

static void add_point(figure *self, size_t index, const tac_mean *mean)
{
    const tool_sweep *sweep = self->sweep;
    figure_point point = {0, (double)index + 1, mean->value,
                          mean->count > 1 ? tac_mean_margin(mean) : 0};
    tac_buffer label = {0};
    for (size_t i = 0; self->across != SIZE_MAX && i < sweep->file->parameters.count; i++) {
        const char *value = tool_sweep_value(sweep, index, i);
        if (i != self->across && self->varies[i])
            tac_append_format(&label, "%s%s = %s", label.size ? ", " : "",
                              sweep->file->parameters.items[i].name, value);
        else if (i == self->across && !(self->is_numeric && tac_parse_double(value, &point.x)))
            point.x = (double)position_in(self->places, value);
    }
    point.line = position_in(self->lines, label.size ? (const char *)label.data : "");
    tac_buffer_release(&label);
    if (mean->count && fabs(point.mean) + point.margin < 1e300)
        TAC_PUSH(self->points, point);
}

static int compare_points(const void *first, const void *second)
{
    const figure_point *a = first, *b = second;
    return a->line != b->line ? (a->line > b->line) - (a->line < b->line)
                              : (a->x > b->x) - (a->x < b->x);
}

static figure_axis axis_over(double low, double high)
{
    if (high - low <= fmax(1e-9 * fabs(high), 1e-300)) {
        double room = fabs(high) > 1e-290 ? fabs(high) / 10 : 1;
        low -= room;
        high += room;
    }
    double least = (high - low) / 8, step = pow(10, floor(log10(least)));
    step *= least > 5 * step ? 10 : least > 2 * step ? 5 : 2;
    return (figure_axis){floor(low / step + 1e-9) * step, ceil(high / step - 1e-9) * step, step};
}

static void fit_axes(figure *self)
{
    double left = HUGE_VAL, right = -HUGE_VAL, low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t i = 0; i < self->points.count; i++) {
        const figure_point *point = &self->points.items[i];
        left = fmin(left, point->x);
        right = fmax(right, point->x);
        low = fmin(low, point->mean - point->margin);
        high = fmax(high, point->mean + point->margin);
    }
    self->y = axis_over(low, high);
    self->x = self->is_numeric ? axis_over(left, right)
              : self->across == SIZE_MAX
                  ? (figure_axis){0, right + 1, ceil(right / MOST_LABELS)}
                  : (figure_axis){-0.5, (double)json_object_size(self->places) - 0.5};
}

static double x_of(const figure *self, double value)
{
    return LEFT + (RIGHT - LEFT) * (value - self->x.from) / (self->x.to - self->x.from);
}

static double y_of(const figure *self, double value)
{
    return BOTTOM + (TOP - BOTTOM) * (value - self->y.from) / (self->y.to - self->y.from);
}

static void write_text(FILE *page, double x, double y, const char *anchor, const char *text)
{
    (void)fprintf(page, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    tac_page_text(page, text);
    (void)fputs("</text>\n", page);
}

static void write_x_tick(const figure *self, FILE *page, double value, const char *text)
{
    (void)fprintf(page, "<path class=\"grid\" d=\"M%.1f %dV%d\"/>", x_of(self, value), TOP, BOTTOM);
    write_text(page, x_of(self, value), BOTTOM + 20, "middle", text);
}

/* False past the axis's end. */
static bool tick_at(figure_axis axis, int index, double *value, char text[TAC_NUMBER_TEXT_SIZE])
{
    *value = (round(axis.from / axis.step) + index) * axis.step;
    (void)snprintf(text, TAC_NUMBER_TEXT_SIZE, "%.12g", *value);
    return *value <= axis.to + axis.step / 100;
}

static void write_axes(const figure *self, const char *result, FILE *page)
{
    char text[TAC_NUMBER_TEXT_SIZE];
    double value;
    for (int i = 0; tick_at(self->y, i, &value, text); i++) {
        (void)fprintf(page, "<path class=\"grid\" d=\"M%d %.1fH%d\"/>", LEFT, y_of(self, value),
                      RIGHT);
        write_text(page, LEFT - 10, y_of(self, value) + 4, "end", text);
    }
    for (int i = 0; self->x.step && tick_at(self->x, i, &value, text); i++)
        write_x_tick(self, page, value, text);
    const char *name;
    json_t *place;
    size_t every = (json_object_size(self->places) + MOST_LABELS - 1) / MOST_LABELS;
    json_object_foreach(self->places, name,
                        place) if (!self->x.step && every &&
                                   (size_t)json_integer_value(place) % every == 0)
        write_x_tick(self, page, json_number_value(place), name);
    write_text(page, (LEFT + RIGHT) / 2.0, BOTTOM + 42, "middle",
               self->across == SIZE_MAX ? "case"
                                        : self->sweep->file->parameters.items[self->across].name);
    (void)fputs("<g transform=\"rotate(-90)\">", page);
    write_text(page, -(TOP + BOTTOM) / 2.0, 18, "middle", result);
    (void)fputs("</g>\n", page);
}

static void write_line(const figure *self, size_t line, const char *label, FILE *page)
{
    const char *colour = COLOURS[line % TAC_COUNT(COLOURS)];
    const char *dashes = DASHES[line / TAC_COUNT(COLOURS) % TAC_COUNT(DASHES)];
    size_t row = line / 2;
    double key_x = line % 2 ? (LEFT + RIGHT) / 2.0 : LEFT, key_y = KEY + KEY_ROW * (double)row;
    const figure_point *first = self->points.items, *end = first + self->points.count;
    while (first < end && first->line != line)
        first++;
    (void)fprintf(page,
                  "<g class=\"line\" stroke=\"%s\" fill=\"%s\"><path fill=\"none\" "
                  "stroke-width=\"2\" stroke-dasharray=\"%s\" d=\"",
                  colour, colour, dashes);
    if (*label)
        (void)fprintf(page, "M%.1f %.1fh36", key_x, key_y);
    for (const figure_point *at = first; self->is_numeric && at < end && at->line == line; at++)
        (void)fprintf(page, "%c%.1f %.1f", at == first ? 'M' : 'L', x_of(self, at->x),
                      y_of(self, at->mean));
    (void)fputs("\"/>\n", page);
    for (const figure_point *at = first; at < end && at->line == line; at++) {
        double x = x_of(self, at->x);
        (void)fprintf(page, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3\"/>", x, y_of(self, at->mean));
        if (at->margin > 0)
            (void)fprintf(
                page, "<path class=\"bar\" fill=\"none\" d=\"M%.1f %.1fh8h-4V%.1fh-4h8\"/>\n",
                x - 4, y_of(self, at->mean - at->margin), y_of(self, at->mean + at->margin));
    }
    (void)fputs("</g>\n", page);
    write_text(page, key_x + 44, key_y + 4, "start", label);
}

static void write_figure(figure *self, const char *result, FILE *page)
{
    qsort(self->points.items, self->points.count, sizeof(figure_point), compare_points);
    fit_axes(self);
    (void)fprintf(page, "<figure><svg viewBox=\"0 0 %d %zu\" role=\"img\" aria-label=\"", WIDTH,
                  KEY + KEY_ROW * ((json_object_size(self->lines) + 1) / 2));
    tac_page_text(page, result);
    (void)fputs("\">\n", page);
    write_axes(self, result, page);
    const char *label;
    json_t *line;
    json_object_foreach(self->lines, label, line)
        write_line(self, (size_t)json_integer_value(line), label, page);
    (void)fputs("</svg></figure>\n", page);
}

void tool_sweep_draw(const tool_sweep *sweep, const char *result, const tac_mean *means, FILE *page)
{
    figure self = {sweep, SIZE_MAX, json_object(), json_object(),
                   .varies = tac_allocate(sweep->file->parameters.count + 1, sizeof(bool))};
    choose_parameter(&self);
    for (size_t i = 0; i < sweep->cases.count; i++)
        add_point(&self, i, &means[i]);
    if (json_object_size(self.lines) > MOST_LINES) { /* they could not be told apart */
        json_object_clear(self.lines);
        self.across = SIZE_MAX;
        self.is_numeric = false;
        self.points.count = 0;
        for (size_t i = 0; i < sweep->cases.count; i++)
            add_point(&self, i, &means[i]);
    }
    if (self.points.count)
        write_figure(&self, result, page);
    TAC_RELEASE(self.points);
    json_decref(self.places);
    json_decref(self.lines);
    free(self.varies);
}
