/* Prefetching, for a lattice that outgrows the cache. Memory serves consecutive cache lines several times
 * faster than the same lines in random order, and a processor drops prefetches when too many are pending. So
 * if a tile will use most of its bricks, the kernel prefetches them and the tile's list, a row at a time,
 * during the turn of the tile before it. */
#ifndef HX_LATTICE_DOMAIN_PREFETCH_H
#define HX_LATTICE_DOMAIN_PREFETCH_H

#include "lattice/engine.h"

/* Prefetches what the worker's sweep needs, as far as that pays, and returns the regime of its hops. */
hx_hop_regime hx_prefetch_for_sweep(hx_worker *worker, int walk);

/* Prefetches what a tile needs to collect its arrivals on an axis. */
void hx_prefetch_for_arrivals(const hx_lattice *lattice, const hx_tile *tile, int axis);

#endif
