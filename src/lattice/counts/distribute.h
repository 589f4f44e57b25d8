/* Distributes molecules at random over the tiles of the whole lattice. Every rank gets the same result. */
#ifndef HX_LATTICE_COUNTS_DISTRIBUTE_H
#define HX_LATTICE_COUNTS_DISTRIBUTE_H

#include "lattice/engine.h"

typedef struct {
    uint32_t tiles;
    uint64_t *room;          /* by tile: the most that it can take; reduced as molecules are assigned */
    const uint64_t *weights; /* by tile, each far above its room; NULL to weigh tiles by their room */
} hx_tile_capacities;

/* Distributes `count` molecules, and adds each tile's share to `assigned`. Returns false if there is too
 * little room. */
bool hx_distribute(hx_random *random, const hx_tile_capacities *capacities, uint64_t count,
                   uint64_t *assigned);

/* Spreads every species evenly over a lattice that is one empty region, by halving it again and again,
 * so that a rank looks only at the parts that hold its own tiles. Returns the molecules by species, then
 * by this rank's tile; the caller frees them. */
uint64_t *hx_distribute_by_halves(const hx_lattice *lattice);

/* Writes the vacant voxels or sites of a region in this rank's tiles to an array by tile. */
void hx_count_room(const hx_lattice *lattice, int region, uint64_t *room);

/* The weights by which a region's molecules spread evenly. */
const uint64_t *hx_even_weights(const hx_lattice *lattice, int region);

#endif
