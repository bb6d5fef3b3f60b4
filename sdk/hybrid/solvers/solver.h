/* What the continuous part needs of an ODE solver: steps, and the state at any time in the last.
 *
 * A solver is given no horizon. Its steps thus depend on the model's events alone, and not on how a
 * run is cut into calls or among federates. */
#ifndef TAC_HYBRID_SOLVER_H
#define TAC_HYBRID_SOLVER_H

#include "hybrid/system/system.h"

#include <tactus/hybrid_simulator.h>

typedef struct tac_solver tac_solver;

struct tac_solver {
    /* Starts afresh from the system's states, whose outputs are evaluated. Unless `first_step` is
     * zero, an adaptive solver begins with it, and takes no step longer than all before it. */
    void (*restart)(tac_solver *solver, double time, double first_step);
    /* Takes a step that ends at `limit` at the latest. On failure it sets `reason` or `culprit`. */
    bool (*step)(tac_solver *solver, double limit, double *end);
    /* Puts the states at a time in the last step into the system, and evaluates the outputs. */
    void (*load)(tac_solver *solver, double time);
    void (*release)(tac_solver *solver);
    /* Whether the last step was stable up to `time`; if not, it sets `reason`. Null if the solver
     * controls its error. It is cheap unless the step is `doubted` or ends in an event. */
    bool (*verify)(tac_solver *solver, double time, bool ends_in_event);
    bool doubted;
    /* A restart between steps changes nothing, and `load` may go a little past a step's end. */
    bool one_step;
    bool blaming; /* `load` is to look for a culprit as it goes */
    tac_culprit culprit;
    const tac_block *suspect; /* of a failure with a reason; may be null */
    const char *reason;
};

tac_solver *tac_rk4_new(tac_system *system, double step);

/* Null if the library was built without SUNDIALS. The system has at least one state. */
tac_solver *tac_cvode_new(tac_system *system, const tactus_hybrid_options *options);

#endif
