/* Boundary conditions on the faces of the box, as inflows and outflows. */
#ifndef HX_PLAN_FACES_H
#define HX_PLAN_FACES_H

#include "plan/builder.h"

/* A fixed concentration holds on the boundary, which is half as far as the next voxel would be. So molecules
 * are exchanged with it at twice the rate of a hop. */
enum { HX_BOUNDARY_HOPS = 2 };

/* Adds their rules to the plan. Until the walks are added, an outflow's chance is that of a whole hop, and
 * exceeds 1: the walk of its species needs at least that step factor. */
bool hx_plan_add_faces(hx_plan_builder *builder) HX_MUST_USE;

/* The most that a species' amount may reach by the end time, if its reactions alone take it to `peak`. */
double hx_peak_with_inflow(const hx_plan_builder *builder, int species, double peak);

/* The area of a face of the box that each of the links through it stands for, in m^2. */
double hx_face_link_area(const hx_plan *plan, int face);

#endif
