/* More draws from a model's own random stream. They keep no state but that stream, which is saved.
 * An argument that is out of range, or not finite, fails the run with InvalidArgument and gives
 * NaN.
 */
#ifndef TACTUS_DEVS_DRAWS_H
#define TACTUS_DEVS_DRAWS_H

#include <tactus/devs_model.h>

TACTUS_BEGIN_DECLARATIONS

/* Exceeds x with the probability exp(-(x / scale)^shape). Both arguments are above zero. */
TACTUS_API double tactus_devs_weibull(tactus_devs_context *self, double shape, double scale);

/* Its logarithm is normal, with the mean `mu` and the standard deviation `sigma`. */
TACTUS_API double tactus_devs_lognormal(tactus_devs_context *self, double mu, double sigma);

/* From `low` to `high`, and most often near `mode`. */
TACTUS_API double tactus_devs_triangular(tactus_devs_context *self, double low, double mode,
                                         double high);

/* Its mean is shape * scale. Both arguments are above zero. */
TACTUS_API double tactus_devs_gamma(tactus_devs_context *self, double shape, double scale);

/* One of `count` values, in proportion to its weight. With null weights all are equally likely. */
TACTUS_API double tactus_devs_empirical(tactus_devs_context *self, const double *values,
                                        const double *weights, size_t count);

TACTUS_END_DECLARATIONS

#endif
