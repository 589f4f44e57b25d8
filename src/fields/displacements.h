/* Where the value of an element beside an active membrane really holds.
 *
 * A patch exchanges with one element on each side, which keeps stiff laws easy to solve. So an element gets
 * the flux of more or less membrane than its own wall has, and its value is off by that excess, in proportion
 * to the flux. Read at its centre, it would add a resistance of first order. But the flux is in proportion to
 * the gradient, so the value is right for a point a little way off. These displacements d follow from the
 * geometry alone: over an element's faces, the sum of conductance * (d - the neighbour's d) is the excess of
 * area times normal. Gradients and the values at a membrane are taken from the displaced points. */
#ifndef HX_FIELDS_DISPLACEMENTS_H
#define HX_FIELDS_DISPLACEMENTS_H

#include "fields/unknowns.h"
#include "geometry/vector.h"
#include "mesh/mesh.h"

/* By element of a region, ghosts included, in metres; NULL if there are none. Collective. */
hx_vector *hx_find_displacements(const hx_mesh *mesh, const hx_unknowns *unknowns, int region);

/* The element of a volume that a patch exchanges with, or HX_NO_ELEMENT. */
uint32_t hx_touched_most(const hx_mesh_region *membrane, uint32_t patch, int volume);

#endif
