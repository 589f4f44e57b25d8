/* Newton's method for a state at which all derivatives vanish, with the conserved totals of the start. */
#ifndef HX_WELLMIXED_NEWTON_H
#define HX_WELLMIXED_NEWTON_H

#include "wellmixed/jacobian.h"

/* The linear algebra is dense. */
enum { HX_NEWTON_MOST_VARIABLES = 1000 };

typedef struct hx_newton hx_newton;

/* Takes the totals from the present values. `equations` must outlive the result, and have at least one
 * variable. Returns NULL if they are too large. */
hx_newton *hx_newton_create(const hx_equations *equations);

/* Moves `state` to a steady state, or returns false. `scales` has each variable's magnitude, above 0. The
 * search gives up once a variable is more than `reach` times its scale from where it began. */
bool hx_newton_solve(hx_newton *newton, double *state, const double *scales, double reach);

void hx_newton_free(hx_newton *newton);

#endif
