#include "harness/spread.h"

#include <stdlib.h>
#include <string.h>

static int rising(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

bench_spread bench_spread_of(const double *values, size_t count)
{
    double sorted[BENCH_MOST_ROUNDS];
    memcpy(sorted, values, count * sizeof *values);
    qsort(sorted, count, sizeof *sorted, rising);
    return (bench_spread){(sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[0],
                          sorted[count - 1]};
}

bench_spread bench_spread_of_ratios(const double *values, const double *divisors, size_t count)
{
    double ratios[BENCH_MOST_ROUNDS];
    for (size_t i = 0; i < count; i++)
        ratios[i] = values[i] / divisors[i];
    return bench_spread_of(ratios, count);
}
