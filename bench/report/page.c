/* The page: one file, with its plots inside it and no script. */
#include "report/report.h"

#include <signal.h>
#include <time.h>

typedef TAC_VECTOR(tac_output *) outputs;

static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<title>Tactus: the cost of transient messages</title>\n<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1c2128; background: white;\n"
    "       max-width: 960px; margin: 2.5em auto; padding: 0 1em }\n"
    "h1 { font-size: 1.9em; line-height: 1.2; margin-bottom: .3em }\n"
    "h2 { font-size: 1.25em; margin: 2em 0 .4em }\n"
    "figure { margin: 0 } svg { width: 100%; height: auto }\n"
    "code { font-size: .88em } small { color: #656d76 }\n"
    ".table { overflow-x: auto } table { border-collapse: collapse; width: 100% }\n"
    "th, td { text-align: left; padding: .35em .6em; border-bottom: 1px solid #e1e4e8 }\n"
    "th { border-bottom-color: #555 }\n"
    ".number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums }\n"
    ".good, .bad { font-weight: 600; white-space: nowrap }\n"
    ".good { color: #00704f } .bad { color: #b43c00 }\n"
    "dl { display: grid; grid-template-columns: auto 1fr; gap: .4em 1.2em }\n"
    "dt { font-weight: 600 } dd { margin: 0 }\n"
    "details { margin-top: 2em; font-size: .9em } summary { cursor: pointer; font-weight: 600 }\n"
    "</style>\n</head>\n<body>\n<h1>Tactus: the cost of transient messages</h1>\n"
    "<p>A transient message has been sent and not yet received. GALT must account for it: "
    "<code>cut</code> waits in each round for all such messages, and <code>notice</code> holds "
    "back only a grant in which one is due.</p>\n";

static void write_escaped(FILE *page, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"", *text))
            (void)fprintf(page, "&#%d;", *text);
        else
            (void)fputc(*text, page);
    }
}

static void write_method(FILE *page, const bench_method *method)
{
    char date[32], *machine = bench_describe_machine();
    struct tm parts;
    time_t now = time(NULL);
    (void)strftime(date, sizeof date, "%H:%M UTC on %e %B %Y", gmtime_r(&now, &parts));
    (void)fputs("<dl>\n<dt>Machine</dt><dd>", page);
    write_escaped(page, machine);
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

/* Null on failure. */
static FILE *add_file(outputs *files, const char *folder, const char *name, const char *ending,
                      tac_error *error)
{
    char *path = tac_format("%s/%s%s", folder, name, ending);
    tac_output *file;
    if (tac_output_open(path, TAC_OUTPUT_WHOLE, &file, error) == TACTUS_OK)
        TAC_PUSH(*files, file);
    free(path);
    return file ? tac_output_stream(file) : NULL;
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

static bool write_files(outputs *files, const char *folder, const bench_programme *programme,
                        const bench_method *method, tac_error *error)
{
    FILE *page = add_file(files, folder, BENCH_PAGE_NAME, "", error);
    if (!page)
        return false;
    (void)fputs(HEAD, page);
    write_method(page, method);
    bench_write_ratios(page, programme);
    bench_write_findings(page, programme);
    for (size_t i = 0; i < programme->plots.count; i++) {
        const bench_plot *plot = &programme->plots.items[i];
        FILE *picture = add_file(files, folder, plot->name, ".svg", error);
        if (!picture || !write_figure(page, picture, plot, i + 1, error))
            return false;
    }
    bench_write_causality(page, programme);
    bench_write_wide_area(page, programme);
    bench_write_points(page, programme);
    (void)fputs("</body>\n</html>\n", page);
    return true;
}

bool bench_write_page(const char *folder, const bench_programme *programme,
                      const bench_method *method, tac_output *runs, tac_error *error)
{
    outputs files = {0};
    if (runs)
        TAC_PUSH(files, runs);
    tactus_status status =
        write_files(&files, folder, programme, method, error) ? TACTUS_OK : TACTUS_SYSTEM_ERROR;
    for (size_t i = 0; status == TACTUS_OK && i < files.count; i++)
        status = tac_output_sync(files.items[i], error);
    /* Ctrl-C between two of the renames would leave a report of two sweeps. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    for (size_t i = 0; i < files.count; i++)
        status = tac_output_close(files.items[i], status, error);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    TAC_RELEASE(files);
    return status == TACTUS_OK;
}
