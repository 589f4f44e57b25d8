/* The vectors and the linear solver that CVODE works with. */
#ifndef HX_WELLMIXED_ALGEBRA_H
#define HX_WELLMIXED_ALGEBRA_H

#include "wellmixed/jacobian.h"

#include <sundials/sundials_linearsolver.h>

/* NULL if there is no memory for it. */
N_Vector hx_vector_create(int count, SUNContext context);

/* KLU on a sparse matrix; or, where there is no Jacobian to hold, GMRES and no matrix. */
typedef struct {
    hx_jacobian jacobian;
    SUNMatrix matrix;
    SUNLinearSolver solver;
} hx_algebra;

/* `algebra` must be freed even if this fails. */
bool hx_algebra_init(hx_algebra *algebra, const hx_equations *equations, N_Vector state, SUNContext context);
void hx_algebra_free(hx_algebra *algebra);

/* Works out the Jacobian afresh, as hx_jacobian_update() does. */
void hx_algebra_renew(hx_algebra *algebra, const double *distances);

/* Makes the matrix I - gamma * J. */
void hx_algebra_fill(hx_algebra *algebra, double gamma);

#endif
