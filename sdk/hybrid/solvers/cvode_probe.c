/* Meson links this to learn which libraries CVODE needs. It uses each part that cvode.c does. */
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunmatrix/sunmatrix_dense.h>

int main(void)
{
    SUNContext context;
#if SUNDIALS_VERSION_MAJOR >= 7
    SUNContext_Create(SUN_COMM_NULL, &context);
#else
    SUNContext_Create(NULL, &context);
#endif
    N_Vector vector = N_VNew_Serial(1, context);
    return !CVodeCreate(CV_BDF, context) || !SUNLinSol_SPGMR(vector, SUN_PREC_NONE, 1, context) ||
           !SUNLinSol_Dense(vector, SUNDenseMatrix(1, 1, context), context);
}
