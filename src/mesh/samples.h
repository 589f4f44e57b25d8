/* Points that stand for each element, where a formula depends on position. Its centre alone would miss a spot
 * that is smaller than a cell, and misjudge a steep gradient. */
#ifndef HX_MESH_SAMPLES_H
#define HX_MESH_SAMPLES_H

#include "mesh/mesh.h"

/* Returns positions by sample, then by element of this rank, then by axis. Each of an element's `count`
 * samples is a voxel or site from an equal share of it. The caller frees them. */
double *hx_mesh_sample(const hx_mesh *mesh, int region, uint32_t count);

#endif
