/* tactus-bench inject: a user's federation, run in rounds without and with transient messages. */
#ifndef BENCH_STUDY_H
#define BENCH_STUDY_H

#include "harness/measure.h"
#include "report/files.h"
#include "study/verdict.h"
#include "support/mean.h"
#include "tools/launcher/federation_file.h"

/* One quantity of a case, in seconds. Changes are taken within each round, whose runs are close in
 * time, and so are free of most of the machine's drift. */
typedef struct bench_quantity {
    double latest; /* NaN if the run had none */
    tac_mean mean;
    tac_mean change;     /* from the undisturbed run */
    tac_mean over_first; /* from the same case under the first algorithm */
} bench_quantity;

/* One way to run the federation. */
typedef struct bench_case {
    bench_galt galt;
    bench_plan plan; /* borrows from the study's; its model is none if it is undisturbed */
    bool injected;
    bench_quantity wall, wait;
    tac_mean *federate_waits; /* in the order of the reference's histories */
    tac_histogram latency;    /* of all its runs, as are the holds */
    bench_holds holds;
    size_t differing, differing_unordered; /* runs whose callbacks were not the reference's */
} bench_case;

typedef struct bench_fraction {
    char *text;
    double fraction;
} bench_fraction;

typedef struct bench_study {
    tool_federation_file *file;
    tactus_link_kind link;
    bool show_output;
    size_t rounds;
    TAC_VECTOR(bench_galt) galts;
    TAC_VECTOR(bench_plan) delays;
    TAC_VECTOR(bench_fraction) shares; /* in rising order */

    /* For each algorithm its undisturbed case, and then each delay with each share. */
    bench_case *cases;
    size_t case_count, runs;
    /* The first undisturbed run; and the first run that differed from it, or else the last one with
     * injection. */
    bench_trial trials[BENCH_SIDES];
    const bench_case *shown; /* the case of the second */
    tac_error difference;    /* empty if there was none */
} bench_study;

static inline bench_case *bench_undisturbed_case(const bench_study *study, size_t galt)
{
    return &study->cases[galt * (1 + study->delays.count * study->shares.count)];
}

static inline bench_case *bench_injected_case(const bench_study *study, size_t galt, size_t delay,
                                              size_t share)
{
    return bench_undisturbed_case(study, galt) + 1 + delay * study->shares.count + share;
}

/* Whether it is just one run without injection and one with it. */
static inline bool bench_is_one_pair(const bench_study *study)
{
    return study->rounds == 1 && study->case_count == 2;
}

/* inject.c: see tac_command. */
int bench_inject(int argc, const char **argv);

/* study.c: makes the cases from the lists. */
void bench_study_plan(bench_study *study);
/* Adds a row for each run to `csv`, which may be null. Runs that differ are no failure here. */
bool bench_study_run(bench_study *study, FILE *csv, tac_error *error);
void bench_study_release(bench_study *study);

/* run.c: one run, as the study's next of `total`. The caller releases the histories either way. */
bool bench_run_case(const bench_study *study, const bench_case *chosen, size_t round, size_t total,
                    bench_trial *trial, tac_error *error);

/* summary.c: a finished study in words. The caller frees the texts, which are printable. */
const char *bench_case_delay(const bench_case *chosen);
char *bench_describe_case(const bench_case *chosen);
char *bench_describe_mean(const tac_mean *mean);
/* The delay that held messages longest. */
size_t bench_longest_delay(const bench_study *study);
void bench_study_answer(const bench_study *study, tac_words *sentences);
char *bench_study_method(const bench_study *study);
char *bench_study_check(const bench_study *study);
/* The cells of the cases' table, with its headings. */
enum { BENCH_CASE_COLUMNS = 9 };
void bench_study_table(const bench_study *study, tac_words *cells);
void bench_study_print(const bench_study *study);

/* export.c */
void bench_write_run_heading(FILE *csv);
void bench_write_run(FILE *csv, const bench_case *chosen, size_t round, const bench_trial *trial,
                     bool same);
void bench_write_cases(FILE *csv, const bench_study *study);
void bench_write_federates(FILE *csv, const bench_study *study);
void bench_add_study(json_t *object, const bench_study *study);

/* plots.c: adds the plots to the page, and the line plots to `files` too. */
bool bench_write_study_plots(FILE *page, const bench_study *study, bench_files *files,
                             const char *folder, tac_error *error);

/* page.c: adds the page, the plots and the CSV files of means to `files`. */
#define BENCH_STUDY_PAGE "study.html"
bool bench_write_study(const bench_study *study, bench_files *files, const char *folder,
                       tac_error *error);

#endif
