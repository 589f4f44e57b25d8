/* The hops of a batch in a sparse tile. Only lanes that start or end in its rim use the occupancy bits. A
 * lane within the core, whose target is not in the Bloom filter, moves without any further test. */
#ifndef HX_LATTICE_DIFFUSION_SPARSE_HOP_H
#define HX_LATTICE_DIFFUSION_SPARSE_HOP_H

#include "lattice/diffusion/lanes.h"

/* Also commits the hops, and adds the molecules that left the tile to worker->leavers. */
void hx_sparse_hop(hx_worker *worker, hx_batch_progress *done, const hx_layer *layer);

#endif
