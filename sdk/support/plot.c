#include "support/plot.h"

#include "base/image.h"
#include "base/number.h"
#include "base/output_file.h"
#include "support/subprocess.h"

#include <strings.h>
#include <unistd.h>

enum {
    COLUMNS = 1000,
    MOST_POINTS = 8 * COLUMNS,
    MOST_CURVES = 24,
    MOST_PANELS = 6,
    MOST_RULES = 60, /* more events are ticks, which do not hide the curves */
    PANEL_HEIGHT = 190,
    TOP = 40,
    BOTTOM = 68,
    GAP = 14
};

typedef struct point {
    double time, value;
} point;

typedef struct curve {
    char *name;
    char *axis; /* if it starts a panel */
    TAC_VECTOR(point) points;
} curve;

struct tac_plot {
    char *path, *title;
    tac_output *file;
    size_t count;
    curve curves[MOST_CURVES], events;
};

static bool gnuplot_is_installed(void)
{
    const char *folder = getenv("PATH");
    bool found = false;
    for (folder = folder ? folder : "/usr/bin:/bin"; !found && *folder;) {
        size_t length = strcspn(folder, ":");
        char *program = tac_format("%.*s/gnuplot", (int)length, folder);
        found = access(program, X_OK) == 0;
        free(program);
        folder += length + (folder[length] == ':');
    }
    return found;
}

tactus_status tac_plot_open(const char *path, const char *title, const char *const *names,
                            size_t count, tac_plot **plot, tac_error *error)
{
    if (count == 0)
        return TAC_FAIL(error, TACTUS_INVALID_ARGUMENT, "%s: there is no signal to plot", path);
    if (!gnuplot_is_installed())
        return TAC_FAIL(error, TACTUS_COULD_NOT_OPEN_FILE,
                        "%s cannot be drawn: gnuplot is not on the PATH (on Debian, install "
                        "gnuplot-nox)",
                        path);
    tac_output *file;
    TAC_TRY(tac_output_open(path, TAC_OUTPUT_RESULTS, &file, error));
    tac_plot *self = *plot = TAC_NEW(tac_plot);
    self->path = tac_copy_text(path);
    self->file = file;
    self->count = count < MOST_CURVES ? count : MOST_CURVES;
    self->title = count == self->count
                      ? tac_copy_text(title)
                      : tac_format("%s (%zu of %zu signals)", title, self->count, count);
    for (size_t i = 0; i < self->count; i++)
        self->curves[i].name = tac_copy_text(names[i]);
    return TACTUS_OK;
}

/* Keeps the first, least, greatest and last point of each column. */
static void thin(curve *line)
{
    point *points = line->points.items;
    size_t count = line->points.count, kept = 0;
    double width = (points[count - 1].time - points[0].time) / COLUMNS;
    for (size_t first = 0, end; first < count; first = end) {
        size_t least = first, greatest = first;
        for (end = first; end < count && points[end].time <= points[first].time + width; end++) {
            least = points[end].value < points[least].value ? end : least;
            greatest = points[end].value > points[greatest].value ? end : greatest;
        }
        end += end == first;
        for (size_t i = first; i < end; i++)
            if (i == first || i == least || i == greatest || i == end - 1)
                points[kept++] = points[i];
    }
    line->points.count = kept;
}

static void add_point(curve *line, point added)
{
    TAC_PUSH(line->points, added);
    if (line->points.count >= MOST_POINTS)
        thin(line);
}

void tac_plot_add(tac_plot *plot, double time, const double *values)
{
    for (size_t i = 0; i < plot->count; i++)
        add_point(&plot->curves[i], (point){time, values[i]});
}

void tac_plot_add_point(tac_plot *plot, size_t index, double time, double value)
{
    if (index < plot->count)
        add_point(&plot->curves[index], (point){time, value});
}

void tac_plot_start_panel(tac_plot *plot, size_t index, const char *label)
{
    if (index < plot->count && !plot->curves[index].axis)
        plot->curves[index].axis = tac_copy_text(label);
}

void tac_plot_mark(tac_plot *plot, double time)
{
    size_t count = plot->events.points.count;
    if (!count || plot->events.points.items[count - 1].time != time)
        add_point(&plot->events, (point){time, 1});
}

static void image_curve(tac_image *image, curve *line)
{
    tactus_bytes saved =
        tac_image_bytes(image, (tactus_bytes){line ? line->points.items : NULL,
                                              line ? line->points.count * sizeof(point) : 0});
    if (!line || !tac_image_loads(image) || !saved.size ||
        !tac_image_check(image, saved.size % sizeof(point) == 0))
        return;
    line->points.count = 0;
    TAC_EXTEND(line->points, saved.size / sizeof(point));
    memcpy(line->points.items, saved.data, saved.size);
}

void tac_image_plot(tac_image *image, tac_plot *plot)
{
    size_t count = tac_image_number(image, plot ? plot->count : 0, MOST_CURVES);
    bool fits = plot && plot->count == count;
    for (size_t i = 0; i < count; i++)
        image_curve(image, fits ? &plot->curves[i] : NULL);
    image_curve(image, fits ? &plot->events : NULL);
}

/* In double quotes gnuplot would run backquoted commands, and its single quotes cannot hold every
 * run of quotes. So all but letters and digits is written in octal. */
static void append_quoted(tac_buffer *script, const char *text)
{
    tac_append_format(script, "\"");
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        bool plain = *at >= 0x80 || ((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z');
        tac_append_format(script, plain ? "%c" : "\\%03o", *at < ' ' ? ' ' : *at);
    }
    tac_append_format(script, "\"");
}

static void append_data(tac_buffer *script, const char *name, size_t number, const curve *line)
{
    char time[TAC_NUMBER_TEXT_SIZE], value[TAC_NUMBER_TEXT_SIZE];
    tac_append_format(script, "$%s%zu << END\n", name, number);
    for (size_t i = 0; i < line->points.count; i++)
        tac_append_format(script, "%s %s\n", tac_format_double(line->points.items[i].time, time),
                          tac_format_double(line->points.items[i].value, value));
    tac_append_format(script, "END\n");
}

/* One panel, with the curves from `first` up to `end`. */
static void append_panel(tac_buffer *script, const tac_plot *plot, size_t first, size_t end)
{
    double least = HUGE_VAL, greatest = -HUGE_VAL;
    for (const curve *line = plot->curves + first; line < plot->curves + end; line++)
        for (size_t i = 0; i < line->points.count; i++)
            if (isfinite(line->points.items[i].value)) {
                least = fmin(least, line->points.items[i].value);
                greatest = fmax(greatest, line->points.items[i].value);
            }
    if (least > greatest)
        least = greatest = 0;
    double margin = fmax(0.08 * greatest - 0.08 * least, 1e-6 * fabs(least));
    margin = margin > 1e-300 ? margin : 1;
    char low[TAC_NUMBER_TEXT_SIZE], high[TAC_NUMBER_TEXT_SIZE];
    tac_append_format(script, "set ylabel ");
    append_quoted(script, plot->curves[first].axis ? plot->curves[first].axis : "");
    tac_append_format(script, "\nset yrange [%s:%s]\nplot ", tac_format_double(least - margin, low),
                      tac_format_double(greatest + margin, high));
    size_t events = plot->events.points.count;
    if (events)
        tac_append_format(script,
                          "$events0 using 1:(%s) axes x1y2 with impulses dashtype %d "
                          "linecolor rgb '#c0392b' %s, ",
                          events > MOST_RULES ? "0.04" : "1", events > MOST_RULES ? 1 : 3,
                          first ? "notitle" : "title 'events'");
    for (size_t i = first; i < end; i++) {
        tac_append_format(script, "$curve%zu with lines linewidth 2 linecolor %s%zu title ", i,
                          end - first == 1 ? "rgb '#1f5fa8' dashtype " : "",
                          end - first == 1 ? 1 : i - first + 1);
        append_quoted(script, plot->curves[i].name);
        tac_append_format(script, i + 1 < end ? ", " : "\n");
    }
}

/* Where the panel that starts with the curve `first` ends. */
static size_t panel_end(const tac_plot *plot, size_t first)
{
    if (!plot->curves[0].axis)
        return plot->count <= MOST_PANELS ? first + 1 : plot->count;
    while (++first < plot->count && !plot->curves[first].axis)
        continue;
    return first;
}

static void find_span(const tac_plot *plot, double *begin, double *end)
{
    *begin = *end = NAN;
    for (const curve *line = plot->curves; line < plot->curves + plot->count; line++)
        if (line->points.count) {
            *begin = fmin(*begin, line->points.items[0].time);
            *end = fmax(*end, line->points.items[line->points.count - 1].time);
        }
    if (isnan(*begin))
        *begin = *end = 0;
}

static void write_script(tac_buffer *script, const tac_plot *plot)
{
    size_t panels = 0, most = 0;
    for (size_t i = 0; i < plot->count; i = panel_end(plot, i), panels++)
        most = panel_end(plot, i) - i > most ? panel_end(plot, i) - i : most;
    size_t each = (most > 16 ? 3 : most > 8 || panels == 1 ? 2 : 1) * (size_t)PANEL_HEIGHT;
    size_t height = TOP + BOTTOM + panels * each - GAP;
    const char *suffix = strrchr(plot->path, '.');
    bool is_png = suffix && strcasecmp(suffix, ".png") == 0;
    double begin, end;
    find_span(plot, &begin, &end);
    char from[TAC_NUMBER_TEXT_SIZE], to[TAC_NUMBER_TEXT_SIZE];
    tac_append_format(script,
                      "set encoding utf8\n"
                      "set terminal %s size %d,%zu noenhanced font 'sans-serif,%d' "
                      "background rgb 'white'\n"
                      "set grid linecolor rgb '#dddddd' dashtype 1\nset tics nomirror\n"
                      "set key at screen 0.79, graph 1 left top Left reverse samplen 2\n"
                      "set lmargin at screen 0.09\nset rmargin at screen 0.78\n"
                      "set y2range [0:1]\nset xrange [%s:%s]\nset format x ''\n",
                      is_png ? "pngcairo" : "svg", COLUMNS, height, is_png ? 10 : 13,
                      tac_format_double(begin, from),
                      tac_format_double(end > begin ? end : begin + 1, to));
    append_data(script, "events", 0, &plot->events);
    for (size_t i = 0; i < plot->count; i++)
        append_data(script, "curve", i, &plot->curves[i]);
    tac_append_format(script, "set multiplot title ");
    append_quoted(script, plot->title);
    for (size_t i = 0, first = 0; i < panels; i++, first = panel_end(plot, first)) {
        size_t top = height - TOP - i * each;
        tac_append_format(script,
                          "\nset tmargin at screen %zu./%zu\nset bmargin at screen %zu./%zu\n%s",
                          top, height, top - each + GAP, height,
                          i + 1 == panels ? "set format x\nset xlabel 'time'\n" : "");
        append_panel(script, plot, first, panel_end(plot, first));
    }
    tac_append_format(script, "unset multiplot\n");
}

bool tac_gnuplot(tactus_bytes script, tac_buffer *picture, tac_error *error)
{
    static char *const words[] = {"gnuplot", "--default-settings", NULL};
    tac_filter_failure failure;
    return tac_run_filter(words, script, TAC_NO_DEADLINE, picture, &failure) ||
           TAC_FAIL(error, false, "gnuplot has failed: %s",
                    failure.start_error ? strerror(failure.start_error) : failure.said);
}

static tactus_status draw(const tac_plot *plot, tac_error *error)
{
    tac_buffer script = {0}, picture = {0};
    write_script(&script, plot);
    tactus_status status =
        tac_gnuplot(tac_buffer_bytes(&script), &picture, error)
            ? tac_output_write(plot->file, tac_buffer_bytes(&picture), error)
            : TAC_FAIL(error, TACTUS_SYSTEM_ERROR, "%s: %s", plot->path, error->message);
    tac_buffer_release(&picture);
    tac_buffer_release(&script);
    return status;
}

tactus_status tac_plot_close(tac_plot *plot, tactus_status outcome, tac_error *error)
{
    if (!plot)
        return outcome;
    tac_error later;
    tactus_status drawn = draw(plot, outcome ? &later : error);
    tactus_status status = tac_output_close(plot->file, outcome ? outcome : drawn, error);
    for (size_t i = 0; i < plot->count; i++) {
        free(plot->curves[i].name);
        free(plot->curves[i].axis);
        TAC_RELEASE(plot->curves[i].points);
    }
    TAC_RELEASE(plot->events.points);
    free(plot->path);
    free(plot->title);
    free(plot);
    return status;
}
