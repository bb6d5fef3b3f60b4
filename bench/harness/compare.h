/* --against: two settings of one workload, run by turns. */
#ifndef BENCH_COMPARE_H
#define BENCH_COMPARE_H

#include "harness/measure.h"
#include "harness/spread.h"

typedef struct bench_comparison {
    const bench_measurement *measurement;
    const bench_settings *sides[2];
    const char *difference; /* of the second side, as typed */
    int rounds;
} bench_comparison;

/* Runs it, and prints each side's median run and the ratio of their rates. Gives the exit status.
 */
int bench_compare(const bench_comparison *comparison, bool json);

#endif
