/* Keeps memory at work on a lattice that outgrows the cache. It serves runs of cache lines several times
 * faster than the same lines at random, and a processor drops the hints that it has no room for. So a tile
 * that will use most of its bricks has them, and its list, asked for a row at a time, by the kernel, in the
 * turn before. */
#ifndef HX_LATTICE_DOMAIN_PREFETCH_H
#define HX_LATTICE_DOMAIN_PREFETCH_H

#include "lattice/engine.h"

/* Fetches what the worker's sweep needs, as far as that pays, and says what its hops will find. */
hx_hop_regime hx_prefetch_for_sweep(hx_worker *worker, int walk);

/* Asks for what a tile needs to take molecules in on an axis. */
void hx_prefetch_for_arrivals(const hx_lattice *lattice, const hx_tile *tile, int axis);

#endif
