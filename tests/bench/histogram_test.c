#include "base/histogram.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(histogram, .timeout = 60);

static int compare(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

Test(histogram, merged_quantiles_are_within_a_bucket_of_the_sorted_samples)
{
    enum { SAMPLES = 20000 };
    static uint64_t samples[SAMPLES];
    static tac_histogram halves[2];
    unsigned seed = 1;
    uint64_t total = 0;
    for (int i = 0; i < SAMPLES; i++) {
        samples[i] = (uint64_t)exp2(39.9 * rand_r(&seed) / RAND_MAX) - 1;
        total += samples[i];
        tac_histogram_add(&halves[i % 2], samples[i]);
    }
    tac_histogram_merge(&halves[0], &halves[1]);
    qsort(samples, SAMPLES, sizeof *samples, compare);
    for (int part = 0; part < 256; part++) {
        size_t index = (size_t)part * SAMPLES / 256;
        double expected = (double)samples[index];
        double found = tac_histogram_quantile(&halves[0], part / 256.0);
        cr_assert_leq(fabs(found - expected), 0.004 * expected, "%g for %g", found, expected);
    }
    cr_assert_eq(halves[0].count, SAMPLES);
    cr_assert_eq(halves[0].total, total);
    cr_assert_eq(tac_histogram_quantile(&halves[0], 1), (double)samples[SAMPLES - 1]);
}

Test(histogram, duration_past_the_range_still_counts)
{
    static tac_histogram histogram;
    tac_histogram_add(&histogram, 5);
    tac_histogram_add(&histogram, UINT64_C(1) << 50);
    cr_assert_eq(tac_histogram_quantile(&histogram, 0), 5);
    cr_assert_eq(tac_histogram_quantile(&histogram, 0.5), 0x1p50);
}
