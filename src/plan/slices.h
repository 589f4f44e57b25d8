/* Where along each axis the hops of a run are, so that tiles and ranks can get equal work. */
#ifndef HX_PLAN_SLICES_H
#define HX_PLAN_SLICES_H

#include "plan/plan.h"

enum { HX_SLICES = 24 };

typedef struct {
    double shares[3][HX_SLICES]; /* by axis and slice; each axis adds up to 1 */
} hx_slices;

/* It needs the plan's space and walks. Molecules are taken to be even within their regions. */
hx_slices hx_slices_measure(const hx_plan *plan);

/* The share of the work between two places on an axis, each given as a part of its length. */
double hx_slices_between(const hx_slices *slices, int axis, double low, double high);

#endif
