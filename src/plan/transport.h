/* Species that do more than diffuse evenly between closed walls or the faces of the box. Each has a walk of
 * its own. Its molecules attempt hops at one pace, in all directions alike, so that they meet their partners
 * as any others do. Only the chance of the move depends on the place, the time and the direction. */
#ifndef HX_PLAN_TRANSPORT_H
#define HX_PLAN_TRANSPORT_H

#include "plan/builder.h"
#include "plan/conditions.h"

/* Gives the species on the lattice their transports, or refuses one by name. */
bool hx_plan_add_transports(hx_plan_builder *builder) HX_MUST_USE;

/* The transport of one species, whether or not there is a lattice yet. NULL on failure. */
hx_transport *hx_transport_make(const hx_plan_builder *builder, int species);

#endif
