#include "wellmixed/algebra.h"

#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_klu.h>
#include <sunlinsol/sunlinsol_spgmr.h>

enum { KRYLOV_DIMENSION = 30 };

/* Debian compiles SUNDIALS without optimisation, so the three operations that take most of a step's time
 * are supplied here. */
static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector sum)
{
    const double *xs = NV_DATA_S(x), *ys = NV_DATA_S(y);
    double *sums = NV_DATA_S(sum);
    for (sunindextype n = 0, count = NV_LENGTH_S(sum); n < count; n++)
        sums[n] = a * xs[n] + b * ys[n];
}

static void scale(double factor, N_Vector x, N_Vector product)
{
    const double *xs = NV_DATA_S(x);
    double *products = NV_DATA_S(product);
    for (sunindextype n = 0, count = NV_LENGTH_S(product); n < count; n++)
        products[n] = factor * xs[n];
}

static double weighted_norm(N_Vector x, N_Vector weights)
{
    const double *xs = NV_DATA_S(x), *ws = NV_DATA_S(weights);
    double sum = 0;
    for (sunindextype n = 0; n < NV_LENGTH_S(x); n++)
        sum += (xs[n] * ws[n]) * (xs[n] * ws[n]);
    return sqrt(sum / (double)NV_LENGTH_S(x));
}

N_Vector hx_vector_create(int count, SUNContext context)
{
    N_Vector vector = N_VNew_Serial(count, context);
    if (!vector)
        return NULL;
    vector->ops->nvlinearsum = linear_sum;
    vector->ops->nvscale = scale;
    vector->ops->nvwrmsnorm = weighted_norm;
    N_VConst(0, vector);
    return vector;
}

bool hx_algebra_init(hx_algebra *algebra, const hx_equations *equations, N_Vector state, SUNContext context)
{
    int count = equations->variable_count;
    *algebra = (hx_algebra){0};
    if (count == 0 || !hx_jacobian_init(&algebra->jacobian, equations))
        algebra->solver = SUNLinSol_SPGMR(state, SUN_PREC_NONE, KRYLOV_DIMENSION, context);
    else if ((algebra->matrix =
                  SUNSparseMatrix(count, count, algebra->jacobian.entry_count, CSC_MAT, context)))
        algebra->solver = SUNLinSol_KLU(state, algebra->matrix, context);
    if (algebra->solver && algebra->matrix) {
        sun_klu_common *options = SUNLinSol_KLUGetCommon(algebra->solver);
        options->ordering = 0; /* minimum degree, for a pattern that is nearly symmetric */
        /* Pivots on the diagonal leak no rounding into a species that nothing makes. */
        options->tol = 1e-10;
    }
    return algebra->solver != NULL;
}

void hx_algebra_free(hx_algebra *algebra)
{
    SUNLinSolFree(algebra->solver);
    SUNMatDestroy(algebra->matrix);
    hx_jacobian_free(&algebra->jacobian);
}

void hx_algebra_renew(hx_algebra *algebra, const double *distances)
{
    hx_jacobian_update(&algebra->jacobian, distances);
    /* KLU would otherwise keep the pivots that it chose for an earlier Jacobian. */
    SUNLinSolInitialize(algebra->solver);
}

void hx_algebra_fill(hx_algebra *algebra, double gamma)
{
    const hx_jacobian *jacobian = &algebra->jacobian;
    sunindextype *starts = SM_INDEXPTRS_S(algebra->matrix), *rows = SM_INDEXVALS_S(algebra->matrix);
    double *entries = SM_DATA_S(algebra->matrix);
    for (int n = 0; n < jacobian->entry_count; n++) {
        rows[n] = jacobian->rows[n];
        entries[n] = -gamma * jacobian->entries[n];
    }
    for (int v = 0; v < jacobian->equations->variable_count; v++) {
        starts[v] = jacobian->starts[v];
        entries[starts[v]] += 1;
    }
    starts[jacobian->equations->variable_count] = jacobian->entry_count;
}
