/* Finds x = G(x) by Anderson's method, which needs only values of G, and solves a linear problem of
 * n unknowns in n + 2 of them whatever its gain. The caller evaluates G. */
#ifndef TAC_FMI_FIXED_POINT_H
#define TAC_FMI_FIXED_POINT_H

#include "base/memory.h"

#include <stdbool.h>

typedef TAC_VECTOR(double) tac_doubles;

/* Zeroed before its first use, and used again for the next problem. */
typedef struct tac_fixed_point {
    size_t count, trials, kept, halvings;
    tac_doubles residuals, results; /* of the kept trials, the latest first; residuals are scaled */
    tac_doubles basis;
    tac_doubles before, beyond, direction; /* the ends of a line that is being halved */
    double pull;                           /* along it, at the end where that is less */
} tac_fixed_point;

void tac_fixed_point_begin(tac_fixed_point *self, size_t count);

/* Takes `result` = G(`guess`), and replaces the guess with the next to try. `scales` are the usual
 * sizes of the unknowns, above zero and the same throughout a problem. */
void tac_fixed_point_improve(tac_fixed_point *self, double *guess, const double *result,
                             const double *scales);

void tac_fixed_point_release(tac_fixed_point *self);

#endif
