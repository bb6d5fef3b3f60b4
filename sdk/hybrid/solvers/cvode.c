/* SUNDIALS CVODE: BDF of variable order and step, with Newton's method. */
#include "hybrid/solvers/solver.h"

#include <cvode/cvode.h>
#include <float.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

enum {
    MOST_DENSE_STATES = 400, /* past this a Krylov method, which needs no matrix, is cheaper */
    KRYLOV_DIMENSION = 30,
    STALL_STEPS = 100000
};
static const double stall_progress = 1e-7; /* of the time, in that many steps */

typedef struct cvode {
    tac_solver solver;
    tac_system *system;
    SUNContext context;
    void *memory;
    N_Vector at_end, scratch;
    double relative_tolerance, absolute_tolerance;
    bool has_nominals;
    SUNMatrix matrix;
    SUNLinearSolver linear_solver;
    double origin, end; /* the last restart, and the end of the last step */
    double first_step, longest_step;
    bool fresh; /* CVODE has yet to hear of the last restart */
    uint64_t watched_steps;
    double watched_from;
} cvode;

bool tactus_hybrid_has_solver(tactus_hybrid_solver solver)
{
    return solver == TACTUS_HYBRID_RK4 || solver == TACTUS_HYBRID_CVODE;
}

static void put(cvode *self, N_Vector states, double time)
{
    memcpy(self->system->values, NV_DATA_S(states), self->system->state_count * sizeof(double));
    tac_system_outputs(self->system, time);
}

/* A positive result makes CVODE try a shorter step. */
static int rates(double time, N_Vector states, N_Vector result, void *context)
{
    cvode *self = context;
    tac_system *system = self->system;
    put(self, states, time);
    tac_system_derivatives(system, time);
    memcpy(NV_DATA_S(result), system->rates, system->state_count * sizeof(double));
    if (tac_all_finite(system->rates, system->state_count))
        return 0;
    tac_system_blame(system, true, false, &self->solver.culprit);
    return 1;
}

static void load(tac_solver *solver, double time)
{
    cvode *self = (cvode *)solver;
    bool inside = !self->fresh && time != self->end &&
                  CVodeGetDky(self->memory, time, 0, self->scratch) == CV_SUCCESS;
    put(self, inside ? self->scratch : self->at_end, time);
}

/* CVODE keeps a copy of the vector. */
static void scale_tolerances(cvode *self)
{
    const tac_system *system = self->system;
    double *tolerances = NV_DATA_S(self->scratch);
    N_VConst(1, self->scratch);
    for (size_t i = 0; i < system->blocks.count; i++) {
        const tac_block *block = system->blocks.items[i];
        if (block->kind->nominals && block->kind->state_count)
            block->kind->nominals(block->data, tolerances + block->state);
    }
    for (size_t i = 0; i < system->state_count; i++) {
        double scaled = fabs(tolerances[i]) * self->absolute_tolerance;
        tolerances[i] = isnormal(scaled) ? scaled : self->absolute_tolerance;
    }
    CVodeSVtolerances(self->memory, self->relative_tolerance, self->scratch);
}

static void restart(tac_solver *solver, double time, double first_step)
{
    cvode *self = (cvode *)solver;
    memcpy(NV_DATA_S(self->at_end), self->system->values,
           self->system->state_count * sizeof(double));
    if (self->has_nominals)
        scale_tolerances(self);
    self->origin = self->end = self->watched_from = time;
    self->first_step = first_step;
    self->fresh = true;
    self->watched_steps = 0;
}

/* The part whose state has the largest error for its tolerance is taken to be the cause. */
static bool fail(cvode *self, const char *reason)
{
    N_Vector weights = N_VClone(self->scratch);
    size_t worst = 0;
    if (weights && CVodeGetEstLocalErrors(self->memory, self->scratch) == CV_SUCCESS &&
        CVodeGetErrWeights(self->memory, weights) == CV_SUCCESS) {
        N_VProd(self->scratch, weights, weights);
        for (size_t i = 1; i < self->system->state_count; i++)
            worst = fabs(NV_DATA_S(weights)[i]) > fabs(NV_DATA_S(weights)[worst]) ? i : worst;
    }
    N_VDestroy(weights);
    self->solver.suspect = tac_system_state_owner(self->system, worst);
    self->solver.reason = reason;
    self->fresh = true;
    return false;
}

static const char *reason_for(int flag)
{
    switch (flag) {
    case CV_TOO_MUCH_ACC: return "CVODE cannot reach the tolerances in double precision";
    case CV_ERR_FAILURE: return "CVODE's error test fails however short the step is";
    case CV_CONV_FAILURE: return "CVODE's Newton iteration does not converge";
    case CV_LSETUP_FAIL:
    case CV_LSOLVE_FAIL: return "CVODE's linear solver has failed";
    default: return "CVODE cannot take a step";
    }
}

/* Zero means any. */
static double longest_step(const cvode *self)
{
    if (!self->first_step)
        return self->longest_step;
    double gentle = fmax(self->first_step, self->end - self->origin);
    return self->longest_step ? fmin(gentle, self->longest_step) : gentle;
}

static bool step(tac_solver *solver, double limit, double *end)
{
    cvode *self = (cvode *)solver;
    solver->culprit = (tac_culprit){0};
    /* CVODE refuses a span of a few roundings, in which the states do not move either. */
    if (limit - self->end <= 128 * DBL_EPSILON * self->end) {
        self->fresh = true;
        *end = self->end = limit;
        return true;
    }
    if (self->fresh) {
        CVodeReInit(self->memory, self->end, self->at_end);
        CVodeSetInitStep(self->memory, self->first_step);
    }
    self->fresh = false;
    CVodeSetStopTime(self->memory, fmin(limit, DBL_MAX));
    CVodeSetMaxStep(self->memory, longest_step(self));
    double reached = self->end;
    /* In this mode the target only scales the first step. */
    int flag = CVode(self->memory, self->end + fmax(1, self->end * 1e-3), self->scratch, &reached,
                     CV_ONE_STEP);
    if (flag < 0)
        return fail(self, reason_for(flag));
    bool stalled = !(reached > self->end);
    if (++self->watched_steps % STALL_STEPS == 0) {
        stalled |= reached - self->watched_from < stall_progress * reached;
        self->watched_from = reached;
    }
    if (stalled)
        return fail(self, "CVODE's steps have shrunk to nothing: a state may be unbounded, or a "
                          "derivative may jump with no guard");
    N_VScale(1, self->scratch, self->at_end);
    *end = self->end = reached;
    return true;
}

static void release(tac_solver *solver)
{
    cvode *self = (cvode *)solver;
    CVodeFree(&self->memory);
    SUNLinSolFree(self->linear_solver);
    if (self->matrix)
        SUNMatDestroy(self->matrix);
    N_VDestroy(self->at_end);
    N_VDestroy(self->scratch);
    SUNContext_Free(&self->context);
    free(self);
}

/* With these arguments SUNDIALS fails only for lack of memory, which aborts here as elsewhere. */
static void require(bool done)
{
    if (!done)
        abort();
}

/* SUNDIALS would print each failure, and the run reports it. */
static void make_context(cvode *self)
{
#if SUNDIALS_VERSION_MAJOR >= 7
    require(SUNContext_Create(SUN_COMM_NULL, &self->context) == 0);
    SUNContext_ClearErrHandlers(self->context);
    require((self->memory = CVodeCreate(CV_BDF, self->context)) != NULL);
#else
    require(SUNContext_Create(NULL, &self->context) == 0);
    require((self->memory = CVodeCreate(CV_BDF, self->context)) != NULL);
    CVodeSetErrFile(self->memory, NULL);
#endif
}

tac_solver *tac_cvode_new(tac_system *system, const tactus_hybrid_options *options)
{
    cvode *self = TAC_NEW(cvode);
    *self = (cvode){.solver = {restart, step, load, release}, .system = system};
    sunindextype count = (sunindextype)system->state_count;
    make_context(self);
    self->at_end = N_VNew_Serial(count, self->context);
    self->scratch = N_VNew_Serial(count, self->context);
    require(self->at_end && self->scratch);
    N_VConst(0, self->at_end);
    if (count <= MOST_DENSE_STATES) {
        require((self->matrix = SUNDenseMatrix(count, count, self->context)) != NULL);
        self->linear_solver = SUNLinSol_Dense(self->at_end, self->matrix, self->context);
    } else {
        self->linear_solver =
            SUNLinSol_SPGMR(self->at_end, SUN_PREC_NONE, KRYLOV_DIMENSION, self->context);
    }
    require(CVodeInit(self->memory, rates, 0, self->at_end) == CV_SUCCESS);
    CVodeSetUserData(self->memory, self);
    CVodeSStolerances(self->memory, options->relative_tolerance, options->absolute_tolerance);
    self->relative_tolerance = options->relative_tolerance;
    self->absolute_tolerance = options->absolute_tolerance;
    for (size_t i = 0; i < system->blocks.count; i++)
        self->has_nominals |= system->blocks.items[i]->kind->nominals != NULL;
    self->longest_step = options->step;
    CVodeSetMaxHnilWarns(self->memory, -1);
    require(CVodeSetLinearSolver(self->memory, self->linear_solver, self->matrix) == CV_SUCCESS);
    return &self->solver;
}
