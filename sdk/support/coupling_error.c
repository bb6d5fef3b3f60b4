#include "support/coupling_error.h"

#include <math.h>

static double error_of(const tac_coupling_error *self, double change, double change_before)
{
    switch (self->hold) {
    case TAC_HOLD_ONE_END: return fabs(change) / 2;
    case TAC_HOLD_LAGGING: return fabs(change);
    case TAC_HOLD_MEAN: return self->points > 1 ? fabs(change - change_before) / 12 : 0;
    default: return 0;
    }
}

static void note(tac_coupling_error *self, uint64_t step, double error)
{
    if (step >> self->doublings == TAC_ERROR_SPANS) {
        for (size_t i = 0; i < TAC_ERROR_SPANS; i++)
            self->spans[i] =
                2 * i < TAC_ERROR_SPANS ? fmax(self->spans[2 * i], self->spans[2 * i + 1]) : 0;
        self->doublings++;
    }
    double *span = &self->spans[step >> self->doublings];
    *span = fmax(*span, error);
}

void tac_coupling_error_add(tac_coupling_error *self, double time, const double *values,
                            size_t count)
{
    TAC_EXTEND(self->elements, count);
    double error = 0;
    for (size_t i = 0; i < count; i++) {
        tac_signal_history *past = &self->elements.items[i];
        double value = values[i];
        if (!self->points)
            *past = (tac_signal_history){value, 0, value, value};
        /* A signal may stand at infinity, or at NaN, for "none". */
        bool stays = value == past->value || (isnan(value) && isnan(past->value));
        double change = stays ? 0 : value - past->value;
        double own = error_of(self, change, past->change);
        error = isnan(own) ? HUGE_VAL : fmax(error, own);
        *past =
            (tac_signal_history){value, change, fmin(past->least, value), fmax(past->most, value)};
        self->range = fmax(self->range, past->most - past->least);
    }
    if (error > self->largest || !self->points) {
        self->largest = error;
        self->time = time;
    }
    if (self->points)
        note(self, self->points - 1, error);
    self->points++;
}

/* It compares the run's quarters. An instability multiplies the error by a steady factor from one
 * to the next, whereas a signal that merely speeds up, as a parabola does, gives falling ones. */
bool tac_coupling_error_grows(const tac_coupling_error *self)
{
    enum { LEAST_STEPS = 8 };
    static const double least_rise = 1.15, least_share = 0.002, steady = 0.8, steep = 5;
    if (isinf(self->largest))
        return true;
    if (self->points <= LEAST_STEPS)
        return false;
    size_t used = (size_t)((self->points - 2) >> self->doublings) + 1;
    double quarters[4] = {0};
    for (size_t i = 0; i < used; i++)
        quarters[4 * i / used] = fmax(quarters[4 * i / used], self->spans[i]);
    double early = quarters[2] / quarters[1], late = quarters[3] / quarters[2];
    return early >= least_rise && late >= least_rise && quarters[3] >= least_share * self->range &&
           (log(late) >= steady * log(early) || quarters[3] >= steep * quarters[1] ||
            (quarters[3] >= steep * quarters[0] && quarters[1] >= least_rise * quarters[0]));
}

void tac_coupling_error_release(tac_coupling_error *self)
{
    TAC_RELEASE(self->elements);
}
