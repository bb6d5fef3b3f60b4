/* The standard sweep: the points that it measures, and the plots and tables that show them. */
#ifndef BENCH_PROGRAMME_H
#define BENCH_PROGRAMME_H

#include "harness/measure.h"
#include "harness/spread.h"

/* One workload with one set of options, and what its runs have given so far. */
typedef struct bench_point {
    const bench_measurement *measurement;
    char *options;   /* "NAME=VALUE,NAME=VALUE" */
    int length;      /* of a run, as a multiple of the sweep's */
    int most_rounds; /* zero for as many as the sweep has */
    size_t runs;
    double rates[BENCH_MOST_ROUNDS], p50_us[BENCH_MOST_ROUNDS], p99_us[BENCH_MOST_ROUNDS];
    tac_histogram latency; /* of all runs */
    uint64_t injected, violations;
} bench_point;

enum { BENCH_MOST_MARKS = 8 };

typedef struct bench_series {
    char *label;
    size_t colour;
    bool dashed;
    size_t count; /* a distribution has one mark */
    struct {
        int x;
        const bench_point *point;
    } marks[BENCH_MOST_MARKS];
} bench_series;

typedef struct bench_panel {
    const char *title;
    TAC_VECTOR(bench_series) series;
} bench_panel;

/* Two panels side by side. */
typedef struct bench_plot {
    const char *name; /* of its file */
    const char *heading, *caption;
    const char *x_label; /* null for distributions, which have latency there */
    bool doubling_x;     /* the axis is logarithmic */
    bench_panel panels[2];
} bench_plot;

/* The ratio of two points' rates; or, with no `second`, of the median latency to `base_us`. Only
 * the JSON summary has `goal`, for the programs that read it there. */
typedef struct bench_ratio {
    const char *text;
    const bench_point *first, *second;
    double goal, base_us;
} bench_ratio;

enum { BENCH_FEDERATE_STEPS = 4, BENCH_MESSAGE_STEPS = 4 };
extern const int BENCH_FEDERATE_COUNTS[BENCH_FEDERATE_STEPS];
extern const int BENCH_MESSAGE_COUNTS[BENCH_MESSAGE_STEPS];

/* Whatever belongs to a part that was left out is null or empty. */
typedef struct bench_programme {
    TAC_VECTOR(bench_point *) points; /* in the order of a round */
    TAC_VECTOR(bench_plot) plots;
    TAC_VECTOR(bench_ratio) ratios;
    /* By algorithm; without and with transients; federates; messages. */
    const bench_point *grid[2][2][BENCH_FEDERATE_STEPS][BENCH_MESSAGE_STEPS];
    /* With no injection: without and with messages; by algorithm. */
    const bench_point *undisturbed[2][2];
    /* With 4 federates and 2 messages, by algorithm: without and with the resend model; and with a
     * delay of 5 ms to messages that are due later. */
    const bench_point *resent[2][2], *due_later[2];
    const bench_point *causality[BENCH_GALT_NONE + 1];
    const bench_point *wide_area[BENCH_WAN_PROFILE_COUNT][2];
} bench_programme;

/* Fills a zeroed programme with the parts of a list, or with all for null. Says what is wrong with
 * the list, and gives false. The caller releases the programme either way. */
bool bench_programme_plan(bench_programme *programme, const char *parts);
void bench_programme_release(bench_programme *programme);

#define BENCH_PART_NAMES "paper, ratios, distributions, wan, floors"

static inline bench_spread bench_point_p50(const bench_point *point)
{
    return bench_spread_of(point->p50_us, point->runs);
}

#endif
