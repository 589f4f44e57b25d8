/* Interval arithmetic, which settles a formula for a whole block of space at once. */
#ifndef HX_GEOMETRY_INTERVAL_H
#define HX_GEOMETRY_INTERVAL_H

#include "geometry/vector.h"
#include "model/tree.h"

/* For a formula that reads the coordinates alone: HX_INSIDE if it is certain that it is nowhere zero
 * within the bounds, HX_OUTSIDE if it is certain that it is zero throughout. */
hx_cover hx_formula_cover(const hx_expr *formula, const hx_bounds *bounds);

#endif
