/* Sparse tiles. In a dilute lattice each hop would fetch a whole cache line for one bit. So a dilute tile
 * keeps occupancy bits only for its rim, the voxels that other tiles can reach. The rest is its core, where
 * the bits stay clear and only the lists say what is there. In each turn the tile builds a Bloom filter of
 * its molecules, and searches the lists only for the hops whose target the filter reports. The answers are
 * exact, so results do not depend on which tiles are sparse. */
#ifndef HX_LATTICE_DOMAIN_SPARSE_TILE_H
#define HX_LATTICE_DOMAIN_SPARSE_TILE_H

#include "lattice/engine.h"

/* Finds the tiles that could go sparse, and their cores. */
void hx_sparse_prepare(hx_lattice *lattice, const hx_lattice_setup *setup);

/* At the start of a turn, makes the worker's tile sparse or dense, whichever has been cheaper. It must be
 * one that can go sparse. */
void hx_sparse_review(hx_worker *worker);

/* Gives a sparse tile all its bits back. It must not be called during a sweep. */
void hx_sparse_make_dense(const hx_lattice *lattice, hx_tile *tile);

static inline bool hx_sparse_in(const hx_tile *tile, int region)
{
    return tile->sparse.now && region == tile->sparse.region;
}

/* Whether a place is in the core of a sparse tile, and so has no occupancy bit. */
static inline bool hx_sparse_at(const hx_tile *tile, int region, hx_place place)
{
    return hx_sparse_in(tile, region) && hx_zone_holds(tile->sparse.core, place);
}

/* Searches the lists for a molecule at a place in the core. */
bool hx_sparse_search(const hx_lattice *lattice, hx_tile *tile, hx_place place);

/* Builds the Bloom filter of the worker's sparse tile, unless that has been done in this turn. */
void hx_sparse_build_filter(hx_worker *worker);

/* Adds to the filter a vacant place that a product is about to take, if that place is in the core. */
void hx_sparse_add_product(hx_worker *worker, int region, hx_place place);

#endif
