#include "support/mean.h"

#include <math.h>

/* Welford's update, which loses no digits when the samples are large and close together. */
void tac_mean_add(tac_mean *mean, double sample)
{
    double distance = sample - mean->value;
    mean->value += distance / (double)++mean->count;
    mean->squares += distance * (sample - mean->value);
}

double tac_mean_margin(const tac_mean *mean)
{
    if (mean->count < 2)
        return NAN;
    double count = (double)mean->count;
    return tac_student_t(0.95, mean->count - 1) * sqrt(mean->squares / (count - 1) / count);
}

bool tac_mean_excludes_zero(const tac_mean *mean)
{
    return fabs(mean->value) > tac_mean_margin(mean);
}

/* The chance that |t| is below sqrt(freedom) tan(angle), which is a finite series in the cosine. */
static double chance_within(double angle, size_t freedom)
{
    bool odd = freedom % 2;
    double cosine = cos(angle), term = odd ? cosine : 1, sum = 0;
    for (size_t power = odd; power + 2 <= freedom; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    return odd ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double tac_student_t(double confidence, size_t freedom)
{
    double low = 0, high = M_PI_2;
    for (int halving = 0; halving < 52; halving++) {
        double middle = (low + high) / 2;
        if (chance_within(middle, freedom) < confidence)
            low = middle;
        else
            high = middle;
    }
    return sqrt((double)freedom) * tan(high);
}
