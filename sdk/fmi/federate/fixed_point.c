#include "fmi/federate/fixed_point.h"

#include <math.h>

enum { MOST_DIFFERENCES = 40, MOST_HALVINGS = 30 };

void tac_fixed_point_begin(tac_fixed_point *self, size_t count)
{
    self->count = count;
    self->trials = self->kept = self->halvings = 0;
    TAC_EXTEND(self->before, count);
    TAC_EXTEND(self->beyond, count);
    TAC_EXTEND(self->direction, count);
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static size_t window(const tac_fixed_point *self)
{
    return self->count < MOST_DIFFERENCES ? self->count : MOST_DIFFERENCES;
}

static void keep(tac_fixed_point *self, const double *guess, const double *result,
                 const double *scales)
{
    size_t n = self->count, older = self->kept < window(self) ? self->kept : window(self);
    self->kept = older + 1;
    TAC_EXTEND(self->residuals, self->kept * n);
    TAC_EXTEND(self->results, self->kept * n);
    memmove(self->residuals.items + n, self->residuals.items, older * n * sizeof(double));
    memmove(self->results.items + n, self->results.items, older * n * sizeof(double));
    for (size_t i = 0; i < n; i++) {
        self->residuals.items[i] = (result[i] - guess[i]) / scales[i];
        self->results.items[i] = result[i];
    }
}

/* The combination of the kept results whose residual is least, by Gram-Schmidt. Each vector of the
 * basis is a change of the residual, followed by the change of the result that goes with it. */
static void combine(tac_fixed_point *self, double *guess, const double *scales)
{
    size_t n = self->count, rank = 0;
    const double *residuals = self->residuals.items, *results = self->results.items;
    TAC_EXTEND(self->basis, 2 * n * self->kept);
    memcpy(guess, results, n * sizeof *guess);
    for (size_t k = 1; k < self->kept; k++) {
        double *vector = self->basis.items + 2 * n * rank;
        for (size_t i = 0; i < n; i++) {
            vector[i] = residuals[(k - 1) * n + i] - residuals[k * n + i];
            vector[n + i] = (results[(k - 1) * n + i] - results[k * n + i]) / scales[i];
        }
        double size = sqrt(dot(vector, vector, 2 * n));
        for (const double *other = self->basis.items; other < vector; other += 2 * n) {
            double share = dot(other, vector, n);
            for (size_t i = 0; i < 2 * n; i++)
                vector[i] -= share * other[i];
        }
        /* What is left may be only rounding, as in a loop with a gain of one and no solution. */
        double norm = sqrt(dot(vector, vector, n));
        if (!(norm > 1e-10 * size))
            continue;
        for (size_t i = 0; i < 2 * n; i++)
            vector[i] /= norm;
        double share = dot(vector, residuals, n);
        for (size_t i = 0; i < n; i++)
            guess[i] -= share * vector[n + i] * scales[i];
        rank++;
    }
}

/* The part of a kept trial's residual that lies along `direction`. */
static double pull_of(const tac_fixed_point *self, size_t trial)
{
    return dot(self->residuals.items + trial * self->count, self->direction.items, self->count);
}

/* Whether the guess has passed over a solution, and is not much better than the one before it. The
 * trials that a linear problem takes are left alone. */
static bool has_overshot(tac_fixed_point *self, const double *guess, const double *scales,
                         bool is_finite)
{
    if (self->kept <= is_finite || (is_finite && self->trials <= window(self) + 1))
        return false;
    for (size_t i = 0; i < self->count; i++)
        self->direction.items[i] = (guess[i] - self->before.items[i]) / scales[i];
    self->pull = pull_of(self, is_finite);
    if (!is_finite)
        return true;
    double share = -pull_of(self, 0) / self->pull;
    self->pull *= fmin(share, 1);
    return share > 0.5;
}

void tac_fixed_point_improve(tac_fixed_point *self, double *guess, const double *result,
                             const double *scales)
{
    size_t n = self->count;
    bool is_finite = true;
    for (size_t i = 0; i < n; i++)
        is_finite &= isfinite(result[i] - guess[i]) != 0;
    if (is_finite)
        keep(self, guess, result, scales);
    self->trials++;
    /* Guesses could jump between the two limits of a saturation for ever. So the line between two
     * that pull towards each other is halved, until the pull has fallen. */
    double share = is_finite && self->halvings ? pull_of(self, 0) / self->pull : -1;
    bool halves = self->halvings ? fabs(share) > 0.5 && self->halvings < MOST_HALVINGS
                                 : has_overshot(self, guess, scales, is_finite);
    self->halvings = halves ? self->halvings + 1 : 0;
    memcpy(halves && share < 0 ? self->beyond.items : self->before.items, guess, n * sizeof *guess);
    if (halves)
        for (size_t i = 0; i < n; i++)
            guess[i] = (self->before.items[i] + self->beyond.items[i]) / 2;
    else if (self->kept)
        combine(self, guess, scales);
    else
        memcpy(guess, result, n * sizeof *guess);
}

void tac_fixed_point_release(tac_fixed_point *self)
{
    TAC_RELEASE(self->residuals);
    TAC_RELEASE(self->results);
    TAC_RELEASE(self->basis);
    TAC_RELEASE(self->before);
    TAC_RELEASE(self->beyond);
    TAC_RELEASE(self->direction);
}
