/* The hops of a batch in a hollow tile. Only the lanes at its rim use the layer. One within the core, whose
 * target the sketch denies, just moves if its luck lets it. */
#ifndef HX_LATTICE_DIFFUSION_SPARSE_HOP_H
#define HX_LATTICE_DIFFUSION_SPARSE_HOP_H

#include "lattice/diffusion/lanes.h"

/* Commits them too, and adds to the worker's leavers. */
void hx_sparse_hop(hx_worker *worker, hx_batch_progress *done, const hx_layer *layer);

#endif
