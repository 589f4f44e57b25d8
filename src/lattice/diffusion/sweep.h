/* A sweep is one step of one walk in the worker's tile: every molecule there makes one attempt to hop. */
#ifndef HX_LATTICE_DIFFUSION_SWEEP_H
#define HX_LATTICE_DIFFUSION_SWEEP_H

#include "lattice/engine.h"

void hx_sweep(hx_worker *worker, int walk);

/* What the kernel needs to propose a sweep's hops. This and the next function are also used by voxel
 * locking. */
hx_proposal hx_sweep_proposal(const hx_lattice *lattice, const hx_tile *tile, int walk);

/* Ends the sweep of a list that had `swept` molecules. */
void hx_sweep_finish(hx_worker *worker, uint32_t swept);

#endif
