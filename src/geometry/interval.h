/* Interval arithmetic, which settles a formula for a whole block of space at once. */
#ifndef HX_GEOMETRY_INTERVAL_H
#define HX_GEOMETRY_INTERVAL_H

#include "geometry/vector.h"
#include "model/tree.h"

/* Either finite, or from -INFINITY to INFINITY, which includes NaN. */
typedef struct {
    double low, high;
} hx_interval;

/* Holds every value, within the bounds, of a formula that reads the coordinates alone. */
hx_interval hx_formula_range(const hx_expr *formula, const hx_bounds *bounds);

/* For such a formula: HX_INSIDE if it is certain that it is nowhere zero
 * within the bounds, HX_OUTSIDE if it is certain that it is zero throughout. */
hx_cover hx_formula_cover(const hx_expr *formula, const hx_bounds *bounds);

#endif
