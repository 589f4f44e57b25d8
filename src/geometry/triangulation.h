/* What lies inside a closed surface of triangles. */
#ifndef HX_GEOMETRY_TRIANGULATION_H
#define HX_GEOMETRY_TRIANGULATION_H

#include "geometry/vector.h"
#include "model/spatial.h"

/* Works out the bounds and the columns, once the triangles are filled in. There must be at least one. */
void hx_triangulation_index(hx_triangulation *surface);

bool hx_triangulation_holds(const hx_triangulation *surface, hx_vector point);
hx_cover hx_triangulation_cover(const hx_triangulation *surface, const hx_bounds *bounds);

#endif
