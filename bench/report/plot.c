/* Plots, drawn by gnuplot. A script holds only numbers and the programme's own labels. */
#include "support/plot.h"
#include "report/report.h"

#include <errno.h>

/* From Okabe and Ito's set, which colour-blind readers can tell apart. */
static const char *const COLOURS[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

/* A distribution is drawn from its first quantile to its last, and not to the extremes. */
enum { QUANTILES = 200 };

typedef struct range {
    double least, most;
} range;

bool bench_check_gnuplot(tac_error *error)
{
    tac_buffer nothing = {0};
    bool runs = tac_gnuplot((tactus_bytes){0}, &nothing, error);
    tac_buffer_release(&nothing);
    return runs ||
           TAC_FAIL(error, false, "%s; the plots need it (Debian's gnuplot-nox)", error->message);
}

static double quantile_us(const bench_series *series, int index)
{
    return tac_histogram_quantile(&series->marks[0].point->latency, (double)index / QUANTILES) /
           1000;
}

static void widen(range *latencies, const bench_plot *plot, const bench_panel *panel)
{
    for (size_t line = 0; line < panel->series.count; line++) {
        const bench_series *series = &panel->series.items[line];
        for (size_t i = 0; i < series->count; i++) {
            bench_spread spread =
                plot->x_label
                    ? bench_point_p50(series->marks[i].point)
                    : (bench_spread){0, quantile_us(series, 1), quantile_us(series, QUANTILES - 1)};
            latencies->least = fmin(latencies->least, fmax(spread.least, 0.01));
            latencies->most = fmax(latencies->most, spread.most);
        }
    }
}

/* A logarithmic axis from tick to tick. The ticks name their unit, and are at 1, 2 and 5 or, where
 * those would crowd, at 1 and 3, or at 1 alone. */
static void write_latency_axis(FILE *script, char axis, range latencies)
{
    static const double fine[] = {1, 2, 5}, coarse[] = {1, 3};
    bool crowded = latencies.most > latencies.least * (axis == 'x' ? 20 : 1000);
    bool very_crowded = axis == 'x' && latencies.most > latencies.least * 200;
    int steps = 3 - crowded - very_crowded;
    double first = 0, last = 0;
    (void)fprintf(script, "set logscale %c\nunset m%ctics\nset %ctics nomirror (", axis, axis,
                  axis);
    for (int index = 0; last < latencies.most; index++) {
        int decade = index / steps - 2;
        last = (crowded ? coarse : fine)[index % steps] * pow(10, decade);
        first = last <= latencies.least ? last : first;
        (void)fprintf(script, "%s'%g %s' %g", index ? ", " : "", last < 1000 ? last : last / 1000,
                      last < 1000 ? "\u00b5s" : "ms", last);
    }
    /* A tick at the very end can be lost to rounding. */
    (void)fprintf(script, ")\nset %crange [%g:%g]\n", axis, first * 0.999, last * 1.001);
}

static void write_axes(FILE *script, const bench_plot *plot, size_t side)
{
    range latencies = {INFINITY, 0};
    widen(&latencies, plot, &plot->panels[side]);
    if (!plot->x_label) {
        write_latency_axis(script, 'x', latencies);
        (void)fputs("set xlabel 'time from request to grant (logarithmic)'\nset yrange [0:100]\n"
                    "set ytics nomirror 25 format '%g%%'\n",
                    script);
        (void)fputs(side ? "unset ylabel\n" : "set ylabel 'share of the grants'\n", script);
        return;
    }
    widen(&latencies, plot, &plot->panels[!side]);
    write_latency_axis(script, 'y', latencies);
    const bench_series *series = plot->panels[side].series.items;
    double first = series->marks[0].x, last = series->marks[series->count - 1].x;
    (void)fprintf(script, "set xlabel \"%s%s\"\nset xtics nomirror (", plot->x_label,
                  plot->doubling_x ? " (logarithmic)" : "");
    for (size_t i = 0; i < series->count; i++)
        (void)fprintf(script, "%s%d", i ? ", " : "", series->marks[i].x);
    if (plot->doubling_x)
        (void)fprintf(script, ")\nset logscale x\nset xrange [%g:%g]\n", first / 1.3, last * 1.3);
    else
        (void)fprintf(script, ")\nset xrange [%g:%g]\n", first - 0.4, last + 0.4);
    (void)fputs(side ? "unset ylabel\n" : "set ylabel 'median time to a grant (logarithmic)'\n",
                script);
}

static void write_data(FILE *script, const bench_plot *plot, const bench_series *series,
                       size_t line)
{
    (void)fprintf(script, "$line%zu << END\n", line);
    for (size_t i = 0; plot->x_label && i < series->count; i++) {
        bench_spread spread = bench_point_p50(series->marks[i].point);
        (void)fprintf(script, "%d %g %g %g\n", series->marks[i].x, spread.median, spread.least,
                      spread.most);
    }
    for (int index = 1; !plot->x_label && index < QUANTILES; index++)
        (void)fprintf(script, "%g %g\n", quantile_us(series, index), 100.0 * index / QUANTILES);
    (void)fputs("END\n", script);
}

static void write_panel(FILE *script, const bench_plot *plot, size_t side)
{
    const bench_panel *panel = &plot->panels[side];
    for (size_t line = 0; line < panel->series.count; line++)
        write_data(script, plot, &panel->series.items[line], line);
    write_axes(script, plot, side);
    (void)fprintf(script, "set title \"%s\" font ',15'\n", panel->title);
    /* Panels of lines have the same series, and share a key. */
    if (plot->x_label)
        (void)fputs(side ? "unset key\n" : "set key at screen 0.54, 0.09 center top\n", script);
    else
        (void)fprintf(script, "set key at screen %g, 0.09 center top\n", side ? 0.78 : 0.3);
    (void)fputs("plot ", script);
    for (size_t line = 0; line < panel->series.count; line++) {
        const bench_series *series = &panel->series.items[line];
        const char *colour = COLOURS[series->colour % TAC_COUNT(COLOURS)];
        (void)fprintf(script, "%s$line%zu using 1:2 title \"%s\" with %s lw 2 lc '%s' dt %s",
                      line ? ", " : "", line, series->label,
                      plot->x_label ? "linespoints" : "lines", colour,
                      series->dashed ? "(6,4)" : "solid");
        /* gnuplot's own error bars paint a blank disc over each point. */
        if (plot->x_label)
            (void)fprintf(script,
                          " pt %d ps 0.7, $line%zu using 1:3:(0):($4-$3) notitle with vectors "
                          "nohead lw 1 lc '%s'",
                          series->dashed ? 6 : 7, line, colour);
    }
    (void)fputc('\n', script);
}

static char *draw(tactus_bytes script, tac_error *error)
{
    tac_buffer picture = {0};
    char *svg = NULL;
    if (tac_gnuplot(script, &picture, error)) {
        if (memmem(picture.data, picture.size, "<svg", strlen("<svg")))
            svg = tac_copy_bytes(picture.data, picture.size);
        else
            tac_error_set(error, "gnuplot wrote no SVG");
    }
    tac_buffer_release(&picture);
    return svg;
}

char *bench_draw_plot(const bench_plot *plot, tac_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *script = open_memstream(&text, &size);
    if (!script)
        return TAC_FAIL(error, NULL, "no memory for gnuplot's script: %s", strerror(errno));
    (void)fputs("set encoding utf8\n"
                "set terminal svg size 960,460 dynamic noenhanced font 'sans-serif,13' "
                "background 'white'\n"
                "set border 3 lc '#555555'\nset grid lt 1 lc '#e6e6e6'\nset tics scale 0.5 out\n"
                "set key vertical maxrows 2 Left reverse samplen 2.5 font ',12'\n"
                "set multiplot layout 1,2 margins 0.11, 0.97, 0.23, 0.91 spacing 0.09\n",
                script);
    write_panel(script, plot, 0);
    write_panel(script, plot, 1);
    (void)fputs("unset multiplot\n", script);
    (void)fclose(script);
    char *svg = draw((tactus_bytes){text, size}, error);
    if (!svg)
        tac_error_set(error, "%s.svg: %s", plot->name, error->message);
    free(text);
    return svg;
}
