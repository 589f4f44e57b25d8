/* An approximate solver for (W - gamma J) x = b, with all unknowns coupled on every level, so that it works
 * as well when reactions and diffusion are both stiff. One cycle sums b down to the bottom, solves there, and
 * on the way up starts each level from the one below and sweeps it. All functions are collective. */
#ifndef HX_FIELDS_MULTIGRID_H
#define HX_FIELDS_MULTIGRID_H

#include "fields/jacobian.h"

typedef struct hx_multigrid hx_multigrid;

hx_multigrid *hx_multigrid_create(hx_field_jacobian *jacobian, int threads);
void hx_multigrid_free(hx_multigrid *multigrid);

/* Just after the rates at the same values. `scales` holds the usual magnitude of each unknown. */
void hx_multigrid_prepare(hx_multigrid *multigrid, const double *values, const double *scales, double gamma);

void hx_multigrid_cycle(hx_multigrid *multigrid, const double *b, double *x);

#endif
