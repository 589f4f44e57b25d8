/* Constructive solid geometry. */
#ifndef HX_GEOMETRY_SOLID_H
#define HX_GEOMETRY_SOLID_H

#include "geometry/vector.h"
#include "model/spatial.h"

/* Never HX_PARTLY for bounds that are one point. */
hx_cover hx_solid_cover(const hx_solid *solid, const hx_bounds *bounds);

#endif
