/* Takes the place of cvode.c in a build without SUNDIALS. */
#include "hybrid/solvers/solver.h"

bool tactus_hybrid_has_solver(tactus_hybrid_solver solver)
{
    return solver == TACTUS_HYBRID_RK4;
}

tac_solver *tac_cvode_new(tac_system *system, const tactus_hybrid_options *options)
{
    (void)system, (void)options;
    return NULL;
}
