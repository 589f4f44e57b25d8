/* In a dilute lattice each hop would fetch a cache line for one bit. So a dilute tile goes hollow: the bits
 * of its core, which no other tile reaches, stay clear, and its lists alone say what is there. For each
 * turn it draws a sketch of them (lattice/diffusion/kernel.h), and only the hops that this leaves in doubt
 * search the lists. The answers are exact, so results do not depend on which tiles are hollow. */
#ifndef HX_LATTICE_DOMAIN_SPARSE_TILE_H
#define HX_LATTICE_DOMAIN_SPARSE_TILE_H

#include "lattice/engine.h"

/* Finds the tiles that could go hollow, and their cores. */
void hx_sparse_prepare(hx_lattice *lattice, const hx_lattice_setup *setup);

/* At the start of a turn: makes the worker's tile hollow or solid, whichever has been costing less. */
void hx_sparse_review(hx_worker *worker);

/* Gives a hollow tile its bits back. Not during a sweep. */
void hx_sparse_make_dense(const hx_lattice *lattice, hx_tile *tile);

static inline bool hx_sparse_in(const hx_tile *tile, int region)
{
    return tile->sparse.now && region == tile->sparse.region;
}

/* Whether a place has no bit. */
static inline bool hx_sparse_at(const hx_tile *tile, int region, hx_place place)
{
    return hx_sparse_in(tile, region) && hx_zone_holds(tile->sparse.core, place);
}

/* As hx_place_address(), on a lattice of any width. */
static inline uint64_t hx_sparse_address(const hx_lattice *lattice, hx_place place)
{
    return lattice->addresses[0][hx_place_index(place, 0)] + lattice->addresses[1][hx_place_index(place, 1)] +
           lattice->addresses[2][hx_place_index(place, 2)];
}

/* Whether a molecule is at a place with no bit. */
bool hx_sparse_search(const hx_lattice *lattice, hx_tile *tile, hx_place place);

/* Draws the sketch of the worker's hollow tile, unless this turn has one. */
void hx_sparse_build_filter(hx_worker *worker);

/* Adds to it a vacant place that a product is about to take, if that is in the core. */
void hx_sparse_add_product(hx_worker *worker, int region, hx_place place);

#endif
