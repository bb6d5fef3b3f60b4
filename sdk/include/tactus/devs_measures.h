/* Statistics for an atomic model to keep in its state. They hold no pointer, so they are saved with
 * it. Set the fields above the blank line, and start the others at zero.
 *
 * Each leaves out what happens before the time `warm_up`. A setting out of range, or a value that
 * is not finite, fails the run with InvalidArgument. */
#ifndef TACTUS_DEVS_MEASURES_H
#define TACTUS_DEVS_MEASURES_H

#include <tactus/devs_model.h>

TACTUS_BEGIN_DECLARATIONS

/* Of separate observations, such as waiting times. */
typedef struct tactus_devs_tally {
    double warm_up;

    uint64_t count;
    double least, most;           /* if there is any */
    double running_mean, squares; /* for the functions below */
} tactus_devs_tally;

TACTUS_API void tactus_devs_tally_add(tactus_devs_context *self, tactus_devs_tally *tally,
                                      double value);

/* NaN with no observation. */
TACTUS_API double tactus_devs_tally_mean(const tactus_devs_tally *tally);

/* The sample's standard deviation; NaN with fewer than two observations. */
TACTUS_API double tactus_devs_tally_deviation(const tactus_devs_tally *tally);

/* Of a value that holds until it is set again, such as the length of a queue. */
typedef struct tactus_devs_time_weighted {
    double warm_up;
    double value; /* from time zero, and then the latest */

    double changed, duration, running_mean, squares; /* for the functions below */
} tactus_devs_time_weighted;

TACTUS_API void tactus_devs_time_weighted_set(tactus_devs_context *self,
                                              tactus_devs_time_weighted *weighted, double value);

/* The mean from the warm-up time to `until`. NaN unless `until` is finite, after the warm-up time,
 * and not before the last change. */
TACTUS_API double tactus_devs_time_weighted_mean(const tactus_devs_time_weighted *weighted,
                                                 double until);

/* The standard deviation over the same time. */
TACTUS_API double tactus_devs_time_weighted_deviation(const tactus_devs_time_weighted *weighted,
                                                      double until);

enum { TACTUS_DEVS_MOST_BINS = 128 };

/* Counts observations in bins of equal width. A bin has its lower edge, and not its upper one. */
typedef struct tactus_devs_histogram {
    double warm_up;
    double low, high;
    uint64_t bins; /* from 1 to TACTUS_DEVS_MOST_BINS */

    uint64_t below, above; /* under `low`; `high` or more */
    uint64_t counts[TACTUS_DEVS_MOST_BINS];
} tactus_devs_histogram;

TACTUS_API void tactus_devs_histogram_add(tactus_devs_context *self,
                                          tactus_devs_histogram *histogram, double value);

/* The lower edge of a bin. That of bin `bins` is `high`, and any later one is NaN. */
TACTUS_API double tactus_devs_histogram_edge(const tactus_devs_histogram *histogram, size_t bin);

TACTUS_END_DECLARATIONS

#endif
