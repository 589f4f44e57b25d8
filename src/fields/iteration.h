/* Solves the equations of an implicit step, W (y - base) = gamma rates(y).
 *
 * Each round corrects y by one multigrid cycle on the residual, and Anderson's method mixes the rounds so
 * far. On linear equations that is GMRES. It needs no product with a Jacobian, and makes up for whatever the
 * multigrid's matrix leaves out. */
#ifndef HX_FIELDS_ITERATION_H
#define HX_FIELDS_ITERATION_H

#include "fields/dense.h"
#include "fields/multigrid.h"

enum { HX_MOST_ROUNDS = 16 };

typedef struct {
    hx_system *system;
    hx_multigrid *multigrid;
    /* The caller fills these vectors. The norm is the Euclidean one of the weights times the values. */
    double *values, *base, *weights;
    double *residual;
    double *corrections[HX_MOST_ROUNDS], *corrected[HX_MOST_ROUNDS]; /* by round; made when first needed */
    double products[HX_MOST_ROUNDS][HX_MOST_ROUNDS], mixture[HX_MOST_ROUNDS];
    hx_dense normal;
    int round;
    double gamma, contraction; /* the second is by round, as last seen */
    uint64_t rounds;           /* in all */
} hx_iteration;

hx_iteration hx_iteration_make(hx_system *system, hx_multigrid *multigrid);
void hx_iteration_free(hx_iteration *iteration);

/* `values` holds a first guess, with its mirrors and ghosts. Returns whether they have converged to within
 * `accuracy`. If not, the residual shows where. Collective. */
bool hx_iteration_solve(hx_iteration *iteration, double time, double gamma, const double *scales,
                        double accuracy);

#endif
