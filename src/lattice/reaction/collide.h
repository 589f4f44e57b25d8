/* What happens when a molecule hops at an occupied voxel, a membrane or a face of the grid. */
#ifndef HX_LATTICE_REACTION_COLLIDE_H
#define HX_LATTICE_REACTION_COLLIDE_H

#include "lattice/engine.h"

/* For a molecule of the list being swept, whose luck was below the walk's probe limit. Draws the rest
 * of its luck, and returns whether that may be enough: most collisions need no search for the partner. */
bool hx_collision_possible(hx_worker *worker, hx_place place, hx_place target, double *variate);

/* Reacts, if `variate` is below the chance of a rule. The list must be up to date. */
void hx_collide(hx_worker *worker, uint32_t index, hx_place target, double variate);

/* For a walk that reacts by touch: a molecule of the list being swept tries all that it touches. */
void hx_collide_by_touch(hx_worker *worker, uint32_t index);

#endif
