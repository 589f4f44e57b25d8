/* The part of a spatial model that a well-mixed solver runs: all but the rate rules and event assignments
 * that hold at each point. Its events still trigger, so the mesh can listen for them. */
#ifndef HX_MESH_UNIFORM_PART_H
#define HX_MESH_UNIFORM_PART_H

#include "mesh/variation.h"

/* It shares all that is unchanged with the original, which must outlive it. */
hx_network *hx_uniform_part_make(const hx_variation *variation);
void hx_uniform_part_free(hx_network *part);

#endif
