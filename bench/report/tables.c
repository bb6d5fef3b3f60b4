/* The tables of the page. Their text is the programme's own, and needs no escaping. */
#include "report/report.h"

#include <inttypes.h>

/* Three significant digits, with no exponent. */
static void write_number(FILE *page, double value)
{
    (void)fprintf(page, "%.*f", value < 10 ? 2 : value < 100, value);
}

static void write_spread(FILE *page, bench_spread spread, double divisor, const char *unit)
{
    (void)fputs("<td class=\"number\">", page);
    write_number(page, spread.median / divisor);
    (void)fputs(unit, page);
    if (spread.least < spread.most) {
        (void)fputs(" <small>", page);
        write_number(page, spread.least / divisor);
        (void)fputs("&ndash;", page);
        write_number(page, spread.most / divisor);
        (void)fputs("</small>", page);
    }
    (void)fputs("</td>", page);
}

static void write_latency(FILE *page, const bench_point *point, const double *microseconds)
{
    bench_spread spread = bench_spread_of(microseconds, point->runs);
    if (!point->latency.count)
        (void)fputs("<td></td>", page);
    else if (spread.median < 1000)
        write_spread(page, spread, 1, "&nbsp;&micro;s");
    else
        write_spread(page, spread, 1000, "&nbsp;ms");
}

static void write_verdict(FILE *page, bool good, const char *word)
{
    (void)fprintf(page, "<td class=\"%s\">%s</td></tr>\n", good ? "good" : "bad", word);
}

/* `columns` has a bar between headings, and '#' before that of a column of numbers. */
static void open_table(FILE *page, const char *columns)
{
    (void)fputs("<div class=\"table\"><table>\n<tr>", page);
    while (*columns) {
        bool numbers = *columns == '#';
        int length = (int)strcspn(columns += numbers, "|");
        (void)fprintf(page, "<th%s>%.*s</th>", numbers ? " class=\"number\"" : "", length, columns);
        columns += length + (columns[length] == '|');
    }
    (void)fputs("</tr>\n", page);
}

static void close_table(FILE *page)
{
    (void)fputs("</table></div>\n", page);
}

bench_spread bench_ratio_measure(const bench_ratio *ratio)
{
    if (ratio->second)
        return bench_spread_of_ratios(ratio->first->rates, ratio->second->rates,
                                      ratio->first->runs);
    bench_spread latency = bench_point_p50(ratio->first);
    return (bench_spread){latency.median / ratio->base_us, latency.least / ratio->base_us,
                          latency.most / ratio->base_us};
}

static void write_step_costs(FILE *page, const bench_programme *programme)
{
    (void)fputs(
        "<p>With no injection the algorithms differ only in their control traffic. Carrying "
        "the messages costs both the same, and so bounds the first ratio:</p>\n",
        page);
    open_table(page, "A step of 4 federates|#notice|#cut|#Rate of notice over cut");
    for (size_t loaded = 0; loaded < 2; loaded++) {
        const bench_point *const *points = programme->undisturbed[loaded];
        (void)fprintf(page, "<tr><td>%s</td>",
                      loaded ? "with 2 messages from each to each" : "with no messages");
        for (size_t galt = 0; galt < 2; galt++) {
            bench_spread rate = bench_spread_of(points[galt]->rates, points[galt]->runs);
            write_spread(page, (bench_spread){1e6 / rate.median, 1e6 / rate.most, 1e6 / rate.least},
                         1, "&nbsp;&micro;s");
        }
        write_spread(page,
                     bench_spread_of_ratios(points[0]->rates, points[1]->rates, points[0]->runs), 1,
                     "&times;");
        (void)fputs("</tr>\n", page);
    }
    close_table(page);
}

void bench_write_ratios(FILE *page, const bench_programme *programme)
{
    if (!programme->ratios.count)
        return;
    (void)fputs("<h2>Algorithms and routes compared</h2>\n<p>A rate is steps, or messages, a "
                "second. A message that is due now is stamped for the present step, and one that "
                "is due later for ten steps ahead. A direct route goes from federate to federate, "
                "and the relay through the executive.</p>\n",
                page);
    open_table(page, "Ratio|#Measured");
    for (size_t i = 0; i < programme->ratios.count; i++) {
        const bench_ratio *ratio = &programme->ratios.items[i];
        (void)fprintf(page, "<tr><td>%s</td>", ratio->text);
        write_spread(page, bench_ratio_measure(ratio), 1, "&times;");
        (void)fputs("</tr>\n", page);
    }
    close_table(page);
    write_step_costs(page, programme);
}

/* A finding says that latency rises along one axis of the grid. Each pair of neighbours tests it.
 */
static void write_finding(FILE *page, const bench_programme *programme, bench_galt galt,
                          const char *text, size_t more_held, size_t more_federates,
                          size_t more_messages)
{
    double ratios[2 * BENCH_FEDERATE_STEPS * BENCH_MESSAGE_STEPS];
    size_t count = 0, rising = 0;
    for (size_t held = 0; held + more_held < 2; held++) {
        for (size_t n = 0; n + more_federates < BENCH_FEDERATE_STEPS; n++) {
            for (size_t m = 0; m + more_messages < BENCH_MESSAGE_STEPS; m++) {
                const bench_point *less = programme->grid[galt][held][n][m];
                const bench_point *more =
                    programme->grid[galt][held + more_held][n + more_federates][m + more_messages];
                ratios[count] = bench_point_p50(more).median / bench_point_p50(less).median;
                rising += ratios[count++] > 1;
            }
        }
    }
    (void)fprintf(page,
                  "<tr><td><code>%s</code></td><td>%s</td><td class=\"number\">%zu of %zu</td>",
                  BENCH_GALT_NAMES[galt], text, rising, count);
    write_spread(page, bench_spread_of(ratios, count), 1, "&times;");
    write_verdict(page, rising == count,
                  rising == count      ? "holds"
                  : 2 * rising > count ? "holds in part"
                                       : "does not hold");
}

void bench_write_findings(FILE *page, const bench_programme *programme)
{
    if (!programme->grid[0][0][0][0])
        return;
    (void)fputs("<h2>The paper's findings</h2>\n<p>Latency is the time from a request to its "
                "grant. Each finding is tested on every pair of points that differ by one step in "
                "that respect alone.</p>\n",
                page);
    open_table(page, "GALT|Finding|#Pairs that agree|#Ratio of their medians|Result");
    for (size_t side = 0; side < 2; side++) {
        bench_galt galt = side ? BENCH_GALT_NOTICE : BENCH_GALT_CUT;
        write_finding(page, programme, galt, "Latency is higher with transient messages", 1, 0, 0);
        write_finding(page, programme, galt, "Latency rises with federates", 0, 1, 0);
        write_finding(page, programme, galt, "Latency rises with messages", 0, 0, 1);
    }
    close_table(page);
}

void bench_write_causality(FILE *page, const bench_programme *programme)
{
    if (!programme->causality[0])
        return;
    (void)fputs(
        "<h2>Causality</h2>\n<p>The paper's Figure 1. Every message is held for 5 ms and is "
        "due in the same step. A violation is a message that came in its receiver's past; "
        "<code>none</code> ignores transient messages, and must show some.</p>\n",
        page);
    open_table(page, "GALT|#Messages held|#Violations|Result");
    for (size_t galt = 0; galt <= BENCH_GALT_NONE; galt++) {
        const bench_point *point = programme->causality[galt];
        bool expected = (point->violations > 0) == (galt == BENCH_GALT_NONE);
        (void)fprintf(page,
                      "<tr><td><code>%s</code></td><td class=\"number\">%" PRIu64
                      "</td><td class=\"number\">%" PRIu64 "</td>",
                      BENCH_GALT_NAMES[galt], point->injected, point->violations);
        write_verdict(page, expected, expected ? "as expected" : "not as expected");
    }
    close_table(page);
}

void bench_write_wide_area(FILE *page, const bench_programme *programme)
{
    if (!programme->wide_area[0][0])
        return;
    (void)fputs("<h2>Wide-area paths</h2>\n<p>The median time from request to grant, with 4 "
                "federates and 2 messages. Every direct route and every control link is a path of "
                "the profile.</p>\n",
                page);
    open_table(page, "Profile|#One way|#Jitter|#Bandwidth|#Loss|#notice|#cut");
    for (size_t i = 0; i < BENCH_WAN_PROFILE_COUNT; i++) {
        const bench_wan_profile *profile = &BENCH_WAN_PROFILES[i];
        (void)fprintf(
            page,
            "<tr><td>%s</td><td class=\"number\">%g ms</td><td class=\"number\">%g ms</td>"
            "<td class=\"number\">%g Mbit/s</td><td class=\"number\">%g%%</td>",
            profile->name, profile->latency_ms, profile->jitter_ms, profile->megabits,
            profile->loss * 100);
        for (size_t galt = 0; galt < 2; galt++)
            write_latency(page, programme->wide_area[i][galt],
                          programme->wide_area[i][galt]->p50_us);
        (void)fputs("</tr>\n", page);
    }
    close_table(page);
}

static void write_command(FILE *page, const bench_point *point)
{
    (void)fprintf(page, "<td><code>%s --", point->measurement->name);
    for (const char *at = point->options; *at; at++) {
        if (*at == ',' && at[1 + strcspn(at + 1, ",=")] == '=')
            (void)fputs(" --", page);
        else
            (void)fputc(*at == '=' ? ' ' : *at, page);
    }
    (void)fputs("</code></td>", page);
}

void bench_write_points(FILE *page, const bench_programme *programme)
{
    (void)fprintf(page, "<details><summary>All %zu points, each with its command</summary>\n",
                  programme->points.count);
    open_table(page, "tactus-bench|#Runs|#Rate, a second|#p50|#p99");
    for (size_t i = 0; i < programme->points.count; i++) {
        const bench_point *point = programme->points.items[i];
        (void)fputs("<tr>", page);
        write_command(page, point);
        (void)fprintf(page, "<td class=\"number\">%zu</td>", point->runs);
        write_spread(page, bench_spread_of(point->rates, point->runs), 1, "");
        write_latency(page, point, point->p50_us);
        write_latency(page, point, point->p99_us);
        (void)fputs("</tr>\n", page);
    }
    close_table(page);
    (void)fputs("</details>\n", page);
}
