/* A sweep is one step of one walk in the worker's tile: every molecule there makes one attempt to hop. */
#ifndef HX_LATTICE_DIFFUSION_SWEEP_H
#define HX_LATTICE_DIFFUSION_SWEEP_H

#include "lattice/engine.h"

/* The tile's list must not be empty. */
void hx_sweep(hx_worker *worker, int walk);

/* Ends the sweep of a list that had `swept` molecules. */
void hx_sweep_finish(hx_worker *worker, uint32_t swept);

#endif
