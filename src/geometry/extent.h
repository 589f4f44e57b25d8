/* The smallest box around a solid. */
#ifndef HX_GEOMETRY_EXTENT_H
#define HX_GEOMETRY_EXTENT_H

#include "geometry/vector.h"
#include "model/spatial.h"

/* Narrows `outer`, which must hold the solid, on its first `dimensions` axes. It is returned as it is if no
 * point of the solid is found. A part that is thinner than about a hundredth of `outer` may be missed. */
hx_bounds hx_solid_extent(const hx_solid *solid, const hx_bounds *outer, int dimensions);

#endif
