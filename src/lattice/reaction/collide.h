/* What happens when a molecule hops at an occupied voxel, a membrane or a face of the grid. */
#ifndef HX_LATTICE_REACTION_COLLIDE_H
#define HX_LATTICE_REACTION_COLLIDE_H

#include "lattice/engine.h"

/* For a molecule of the list being swept, whose variate was below the walk's probe limit. Draws a finer
 * variate, and returns whether it is low enough for any reaction. Most collisions end here, with no search
 * for the partner. */
bool hx_collision_possible(hx_worker *worker, hx_place place, hx_place target, double *variate);

/* Reacts, if `variate` is below the chance of a rule. The list must be up to date with the batch. */
void hx_collide(hx_worker *worker, uint32_t index, hx_place target, double variate);

/* Does both, for a molecule whose target is known to be a wall. */
void hx_meet_wall(hx_worker *worker, uint32_t index, hx_place target);

/* For a walk that reacts by touch: a molecule of the list being swept tries to react with each molecule that
 * it touches. */
void hx_collide_by_touch(hx_worker *worker, uint32_t index);

#endif
