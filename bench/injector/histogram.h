/* The project's histogram of durations, under the benchmarks' names. */
#ifndef BENCH_HISTOGRAM_H
#define BENCH_HISTOGRAM_H

#include "base/histogram.h"

enum { BENCH_BUCKETS = TAC_BUCKETS };

typedef tac_histogram bench_histogram;

#define bench_histogram_add tac_histogram_add
#define bench_histogram_merge tac_histogram_merge
#define bench_histogram_bucket_middle tac_histogram_bucket_middle
#define bench_histogram_quantile tac_histogram_quantile

#endif
