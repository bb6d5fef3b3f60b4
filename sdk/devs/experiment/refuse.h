/* Fails a run for a bad argument. */
#ifndef TAC_DEVS_REFUSE_H
#define TAC_DEVS_REFUSE_H

#include "devs/engine/simulator.h"

/* `self` may be null. Gives NaN. */
#define TAC_REFUSE_ARGUMENT(self, ...)                                                             \
    ((self) ? tac_run_fail((self)->kernel->simulator, TACTUS_INVALID_ARGUMENT, (self)->model,      \
                           __VA_ARGS__)                                                            \
            : (void)0,                                                                             \
     (double)NAN)

#endif
