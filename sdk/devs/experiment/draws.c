/* Distributions, made from the uniform, exponential and normal draws of a model's stream. */
#include "devs/experiment/refuse.h"

#include <tactus/devs_draws.h>

static bool is_positive(double value)
{
    return value > 0 && isfinite(value);
}

double tactus_devs_weibull(tactus_devs_context *self, double shape, double scale)
{
    if (!self || !is_positive(shape) || !is_positive(scale))
        return TAC_REFUSE_ARGUMENT(
            self, "a Weibull draw needs a finite shape and scale above zero, not %g and %g", shape,
            scale);
    return scale * pow(tactus_devs_exponential(self, 1), 1 / shape);
}

double tactus_devs_lognormal(tactus_devs_context *self, double mu, double sigma)
{
    if (!self || !isfinite(mu) || !isfinite(sigma) || sigma < 0)
        return TAC_REFUSE_ARGUMENT(
            self, "a lognormal draw needs a finite mu, and a sigma of zero or more, not %g and %g",
            mu, sigma);
    return exp(tactus_devs_normal(self, mu, sigma));
}

double tactus_devs_triangular(tactus_devs_context *self, double low, double mode, double high)
{
    double width = high - low;
    if (!self || !(low <= mode && mode <= high) || !isfinite(width))
        return TAC_REFUSE_ARGUMENT(
            self, "a triangular draw needs finite low <= mode <= high, not %g, %g and %g", low,
            mode, high);
    double share = tactus_devs_uniform(self), rising = width > 0 ? (mode - low) / width : 0;
    return share < rising ? low + width * sqrt(share * rising)
                          : fmax(low, high - width * sqrt((1 - share) * (1 - rising)));
}

/* Marsaglia and Tsang's rejection method, for a shape of one or more. */
static double standard_gamma(tactus_devs_context *self, double shape)
{
    double d = shape - 1.0 / 3, c = 1 / (3 * sqrt(d));
    for (;;) {
        double x = tactus_devs_normal(self, 0, 1), root = 1 + c * x, v = root * root * root;
        if (v > 0 && -tactus_devs_exponential(self, 1) < x * x / 2 + d * (1 - v + log(v)))
            return d * v;
    }
}

double tactus_devs_gamma(tactus_devs_context *self, double shape, double scale)
{
    if (!self || !is_positive(shape) || !is_positive(scale))
        return TAC_REFUSE_ARGUMENT(
            self, "a gamma draw needs a finite shape and scale above zero, not %g and %g", shape,
            scale);
    if (shape >= 1)
        return scale * standard_gamma(self, shape);
    double larger = standard_gamma(self, shape + 1);
    return scale * larger * pow(tactus_devs_uniform(self), 1 / shape);
}

double tactus_devs_empirical(tactus_devs_context *self, const double *values, const double *weights,
                             size_t count)
{
    if (!self || !values || !count)
        return TAC_REFUSE_ARGUMENT(self, "an empirical draw needs at least one value");
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        double weight = weights ? weights[i] : 1;
        if (!isfinite(values[i]) || !(weight >= 0))
            return TAC_REFUSE_ARGUMENT(self,
                                       "an empirical draw needs finite values with weights of zero "
                                       "or more, not %g with %g",
                                       values[i], weight);
        total += weight;
    }
    if (!is_positive(total))
        return TAC_REFUSE_ARGUMENT(
            self, "an empirical draw needs weights with a finite sum above zero, not %g", total);
    double left = total * tactus_devs_uniform(self);
    size_t chosen = 0;
    for (size_t i = 0; i < count && left >= 0; i++) {
        double weight = weights ? weights[i] : 1;
        chosen = weight > 0 ? i : chosen;
        left -= weight;
    }
    return values[chosen];
}
