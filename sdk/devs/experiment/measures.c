/* Tallies, time-weighted statistics and histograms. Means and squares are updated in Welford's way,
 * which loses no digits to a large offset. */
#include "devs/experiment/refuse.h"

#include <inttypes.h>
#include <tactus/devs_measures.h>

/* `warm_up` is null if the measure is. */
static bool accepts(tactus_devs_context *self, const char *what, const double *warm_up,
                    double value)
{
    if (!self || !warm_up)
        (void)TAC_REFUSE_ARGUMENT(self, "%s is null", what);
    else if (!(*warm_up >= 0) || isinf(*warm_up))
        (void)TAC_REFUSE_ARGUMENT(self, "%s needs a finite warm-up time of zero or more, not %g",
                                  what, *warm_up);
    else if (!isfinite(value))
        (void)TAC_REFUSE_ARGUMENT(self, "%s takes finite values, not %g", what, value);
    else
        return true;
    return false;
}

void tactus_devs_tally_add(tactus_devs_context *self, tactus_devs_tally *tally, double value)
{
    if (!accepts(self, "a tally", tally ? &tally->warm_up : NULL, value) ||
        tactus_devs_now(self) < tally->warm_up)
        return;
    tally->least = tally->count ? fmin(tally->least, value) : value;
    tally->most = tally->count ? fmax(tally->most, value) : value;
    double distance = value - tally->running_mean;
    tally->running_mean += distance / (double)++tally->count;
    tally->squares += distance * (value - tally->running_mean);
}

double tactus_devs_tally_mean(const tactus_devs_tally *tally)
{
    return tally && tally->count ? tally->running_mean : NAN;
}

double tactus_devs_tally_deviation(const tactus_devs_tally *tally)
{
    return tally && tally->count > 1 ? sqrt(tally->squares / (double)(tally->count - 1)) : NAN;
}

static tactus_devs_time_weighted held_until(tactus_devs_time_weighted weighted, double time)
{
    double held = time - fmax(weighted.changed, weighted.warm_up);
    weighted.changed = time;
    if (held > 0) {
        double distance = weighted.value - weighted.running_mean, before = weighted.duration;
        weighted.duration += held;
        double share = held / weighted.duration;
        weighted.running_mean += distance * share;
        weighted.squares += before * share * distance * distance;
    }
    return weighted;
}

void tactus_devs_time_weighted_set(tactus_devs_context *self, tactus_devs_time_weighted *weighted,
                                   double value)
{
    if (!accepts(self, "a time-weighted statistic", weighted ? &weighted->warm_up : NULL, value))
        return;
    *weighted = held_until(*weighted, tactus_devs_now(self));
    weighted->value = value;
}

static bool can_end_at(const tactus_devs_time_weighted *weighted, double until)
{
    return weighted && isfinite(until) && weighted->warm_up >= 0 && until > weighted->warm_up &&
           until >= weighted->changed;
}

double tactus_devs_time_weighted_mean(const tactus_devs_time_weighted *weighted, double until)
{
    return can_end_at(weighted, until) ? held_until(*weighted, until).running_mean : NAN;
}

double tactus_devs_time_weighted_deviation(const tactus_devs_time_weighted *weighted, double until)
{
    if (!can_end_at(weighted, until))
        return NAN;
    tactus_devs_time_weighted whole = held_until(*weighted, until);
    return sqrt(whole.squares / whole.duration);
}

double tactus_devs_histogram_edge(const tactus_devs_histogram *histogram, size_t bin)
{
    if (!histogram || bin > histogram->bins)
        return NAN;
    if (bin == histogram->bins)
        return histogram->high;
    return histogram->low +
           (histogram->high - histogram->low) * (double)bin / (double)histogram->bins;
}

void tactus_devs_histogram_add(tactus_devs_context *self, tactus_devs_histogram *histogram,
                               double value)
{
    if (!accepts(self, "a histogram", histogram ? &histogram->warm_up : NULL, value))
        return;
    double width = histogram->high - histogram->low;
    if (!(width > 0) || isinf(width) || !histogram->bins ||
        histogram->bins > TACTUS_DEVS_MOST_BINS) {
        (void)TAC_REFUSE_ARGUMENT(
            self, "a histogram needs finite low < high and 1 to %d bins, not %g, %g and %" PRIu64,
            TACTUS_DEVS_MOST_BINS, histogram->low, histogram->high, histogram->bins);
        return;
    }
    if (tactus_devs_now(self) < histogram->warm_up)
        return;
    if (value < histogram->low || value >= histogram->high) {
        ++*(value < histogram->low ? &histogram->below : &histogram->above);
        return;
    }
    /* A division could round a value on an edge into the bin before. */
    size_t first = 0;
    for (size_t end = histogram->bins; end - first > 1;) {
        size_t middle = (first + end) / 2;
        *(value < tactus_devs_histogram_edge(histogram, middle) ? &end : &first) = middle;
    }
    histogram->counts[first]++;
}
