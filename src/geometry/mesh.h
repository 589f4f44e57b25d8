/* What lies inside a closed surface of triangles. */
#ifndef HX_GEOMETRY_MESH_H
#define HX_GEOMETRY_MESH_H

#include "geometry/vector.h"
#include "model/spatial.h"

/* Works out the bounds and the columns of a mesh that has its triangles, of which there is at least one. */
void hx_mesh_index(hx_mesh *mesh);

bool hx_mesh_holds(const hx_mesh *mesh, hx_vector point);
hx_cover hx_mesh_cover(const hx_mesh *mesh, const hx_bounds *bounds);

#endif
