/* An estimate of what a connection loses by carrying its signal only at communication points. */
#ifndef TAC_SUPPORT_COUPLING_ERROR_H
#define TAC_SUPPORT_COUPLING_ERROR_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* What the receiver makes of the signal over a step. */
typedef enum tac_hold {
    TAC_HOLD_ONE_END, /* the value of either end, whose mean error is half the step's change */
    TAC_HOLD_LAGGING, /* the first, which an output shows at the end: all of the change */
    TAC_HOLD_MEAN,    /* the mean of both, which errs as the trapezoidal rule does */
    TAC_HOLD_NONE     /* it follows the signal */
} tac_hold;

typedef struct tac_signal_history {
    double value, change, least, most;
} tac_signal_history;

enum { TAC_ERROR_SPANS = 64 };

/* Set `hold`, and zero the rest. */
typedef struct tac_coupling_error {
    tac_hold hold;
    double largest, time; /* of any element in any step, and that step's end */
    double range;         /* the widest that an element has covered */
    uint64_t points;
    TAC_VECTOR(tac_signal_history) elements;
    double spans[TAC_ERROR_SPANS]; /* the largest errors of equal runs of steps */
    unsigned doublings;            /* of those runs' length */
} tac_coupling_error;

/* Takes the signal at the receiver's next communication point. */
void tac_coupling_error_add(tac_coupling_error *self, double time, const double *values,
                            size_t count);

/* Whether the error has risen over the run as an unstable coupling's does. */
bool tac_coupling_error_grows(const tac_coupling_error *self);

void tac_coupling_error_release(tac_coupling_error *self);

#endif
