/* What a sweep writes: a CSV file of its runs, and a page with plots. */
#ifndef BENCH_REPORT_H
#define BENCH_REPORT_H

#include "report/files.h"
#include "report/programme.h"

#include <stdio.h>

typedef struct bench_method {
    int rounds;              /* that were run */
    double seconds, warm_up; /* of the shortest run */
    double elapsed;          /* of the whole sweep, in seconds */
    double load;             /* the machine's load average before it */
} bench_method;

/* csv.c: a row for each run, from its JSON. */
void bench_write_csv_heading(FILE *file);
void bench_write_csv_row(FILE *file, const json_t *run);

/* machine.c: processor, memory, system and versions, in one line. The caller frees it. */
char *bench_describe_machine(void);

/* plot.c: runs gnuplot, which must be on the PATH. A plot is SVG, which the caller frees;
 * null on failure. */
bool bench_check_gnuplot(tac_error *error);
char *bench_draw_plot(const bench_plot *plot, tac_error *error);

/* answer.c: what a transient message costs, in words; and what the other words of a page mean. */
void bench_write_answer(FILE *page, const bench_programme *programme);
void bench_write_terms(FILE *page);

/* tables.c: sections of the page, each of which is left out if its points are. */
void bench_write_ratios(FILE *page, const bench_programme *programme);
void bench_write_findings(FILE *page, const bench_programme *programme);
void bench_write_causality(FILE *page, const bench_programme *programme);
void bench_write_wide_area(FILE *page, const bench_programme *programme);
void bench_write_points(FILE *page, const bench_programme *programme);

bench_spread bench_ratio_measure(const bench_ratio *ratio);

/* page.c: writes the plots and the page into `folder`. Every point must have had a run. It
 * closes `runs`, which may be null. They all replace the last report's files, or none does. */
#define BENCH_PAGE_NAME "report.html"
#define BENCH_CSV_NAME "runs.csv"
bool bench_write_page(const char *folder, const bench_programme *programme,
                      const bench_method *method, tac_output *runs, tac_error *error);

/* tactus-bench sweep. See tac_command. */
int bench_sweep(int argc, const char **argv);

#endif
