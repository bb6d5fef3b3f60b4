/* The page: one file, with its plots inside it and no script. */
#include "support/page.h"
#include "report/report.h"

#include <time.h>

static const char STYLE[] =
    "svg { font-size: inherit } .good, .bad { font-weight: 600; white-space: nowrap }\n"
    ".good { color: #00704f } .bad { color: #b43c00 }\n"
    "dl { display: grid; grid-template-columns: auto 1fr; gap: .4em 1.2em }\n"
    "dt { font-weight: 600 } dd { margin: 0 }\n"
    "details { margin-top: 2em; font-size: .9em } summary { cursor: pointer; font-weight: 600 }\n";

static void write_method(FILE *page, const bench_method *method)
{
    char date[32], *machine = bench_describe_machine();
    struct tm parts;
    time_t now = time(NULL);
    (void)strftime(date, sizeof date, "%H:%M UTC on %e %B %Y", gmtime_r(&now, &parts));
    (void)fputs("<h2>How it was measured</h2>\n<dl>\n<dt>Machine</dt><dd>", page);
    tac_page_text(page, machine);
    free(machine);
    (void)fprintf(
        page,
        " The load average was %.1f beforehand.</dd>\n"
        "<dt>Method</dt><dd>Each federate is a process on this machine, and asks for time in steps "
        "of 20. Control goes over shared memory and payloads over direct TCP routes, unless a "
        "point says otherwise. The sweep ran %d round%s, each with one run of every point but the "
        "slow wide-area ones. A run has new processes, at least %.2g s of warm-up and %g s of "
        "measurement, and checks every message. The sweep took %.0f s, and ended at %s.</dd>\n"
        "<dt>Spread</dt><dd>A figure is the median of its runs. Vertical bars and small figures "
        "give "
        "the least and the most. A ratio of rates is taken within each round. Every run is in "
        "<code>" BENCH_CSV_NAME "</code>.</dd>\n</dl>\n",
        method->load, method->rounds, method->rounds == 1 ? "" : "s", method->warm_up,
        method->seconds, method->elapsed, date);
}

/* Ids are shared by all the plots of a page, so each plot's get its number. */
static void write_inline(FILE *page, const char *svg, size_t number)
{
    static const char *const starts[] = {" id=\"", " id='", "href='#", "href=\"#", "url(#"};
    for (const char *at = svg; *at; at++) {
        (void)fputc(*at, page);
        for (size_t i = 0; i < TAC_COUNT(starts); i++) {
            size_t length = strlen(starts[i]);
            if ((size_t)(at + 1 - svg) >= length && memcmp(at + 1 - length, starts[i], length) == 0)
                (void)fprintf(page, "plot%zu-", number);
        }
    }
}

static bool write_figure(FILE *page, FILE *picture, const bench_plot *plot, size_t number,
                         tac_error *error)
{
    char *svg = bench_draw_plot(plot, error);
    if (!svg)
        return false;
    (void)fputs(svg, picture);
    (void)fprintf(page, "<h2>%s</h2>\n<p>%s</p>\n<figure role=\"img\" aria-label=\"%s\">\n",
                  plot->heading, plot->caption, plot->heading);
    write_inline(page, strstr(svg, "<svg"), number);
    (void)fputs("</figure>\n", page);
    free(svg);
    return true;
}

static bool write_files(bench_files *files, const char *folder, const bench_programme *programme,
                        const bench_method *method, tac_error *error)
{
    FILE *page = bench_files_add(files, folder, BENCH_PAGE_NAME, "", error);
    if (!page)
        return false;
    tac_page_begin(page, "Tactus: the cost of transient messages", STYLE);
    bench_write_answer(page, programme);
    bench_write_terms(page);
    bench_write_findings(page, programme);
    for (size_t i = 0; i < programme->plots.count; i++) {
        const bench_plot *plot = &programme->plots.items[i];
        FILE *picture = bench_files_add(files, folder, plot->name, ".svg", error);
        if (!picture || !write_figure(page, picture, plot, i + 1, error))
            return false;
    }
    bench_write_ratios(page, programme);
    bench_write_causality(page, programme);
    bench_write_wide_area(page, programme);
    write_method(page, method);
    bench_write_points(page, programme);
    tac_page_end(page);
    return true;
}

bool bench_write_page(const char *folder, const bench_programme *programme,
                      const bench_method *method, tac_output *runs, tac_error *error)
{
    bench_files files = {0};
    if (runs)
        TAC_PUSH(files, runs);
    return bench_files_close(&files, write_files(&files, folder, programme, method, error), error);
}
