/* The middle and the ends of a few runs' figures. */
#ifndef BENCH_SPREAD_H
#define BENCH_SPREAD_H

#include <stddef.h>

enum { BENCH_MOST_ROUNDS = 99 };

typedef struct bench_spread {
    double median, least, most;
} bench_spread;

/* Of 1 to BENCH_MOST_ROUNDS values. */
bench_spread bench_spread_of(const double *values, size_t count);

/* The same of each value over the one at its index in `divisors`. Runs of one round are close in
 * time, so their ratio is free of most of the machine's drift. */
bench_spread bench_spread_of_ratios(const double *values, const double *divisors, size_t count);

#endif
