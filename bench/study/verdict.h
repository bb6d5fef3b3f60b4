/* Two runs of `tactus-bench inject`, compared federate by federate. */
#ifndef BENCH_VERDICT_H
#define BENCH_VERDICT_H

#include "injector/record.h"

#include <jansson.h>

enum { BENCH_PLAIN, BENCH_INJECTED, BENCH_SIDES };

typedef struct bench_trial {
    bench_histories histories;
    double seconds;
    bool injected;
} bench_trial;

/* Whether each federate had the same grants and timestamp-ordered callbacks in both runs, and none
 * in its past. If not, `reason` names the first that did not. */
bool bench_trials_agree(const bench_trial trials[BENCH_SIDES], tac_error *reason);

/* Whether each had the same receive-ordered messages, in whatever order. */
bool bench_trials_agree_unordered(const bench_trial trials[BENCH_SIDES]);

/* The mean seconds from a request to its grant; NaN if there was none. */
double bench_mean_wait(const tac_histogram *latency);

/* Adds the figures of both runs to a JSON object, or prints them as a table. */
void bench_add_trials(json_t *object, const bench_trial trials[BENCH_SIDES]);
void bench_print_trials(const bench_trial trials[BENCH_SIDES]);

/* Sums over a run's federates, added to what is given. */
void bench_sum_latency(const bench_trial *trial, tac_histogram *latency);
void bench_sum_holds(const bench_trial *trial, bench_holds *holds);

#endif
