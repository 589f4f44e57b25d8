/* How the lattice is cut into tiles, by the plan alone, and which of them a rank owns. */
#ifndef HX_LATTICE_DOMAIN_TILING_H
#define HX_LATTICE_DOMAIN_TILING_H

#include "parallel/decomposition.h"
#include "plan/plan.h"

enum {
    HX_COLOURS = 8,
    /* Voxels around a tile that its places can name: one more than any reach. */
    HX_MARGIN = 4
};

typedef struct {
    int32_t size[3], counts[3]; /* voxels and tiles on each axis */
    hx_tile_row row;
    int32_t reach; /* how far beyond itself a tile reads and writes */
} hx_tiling;

hx_tiling hx_tiling_make(const hx_plan *plan);

/* The first voxel of tile `index` on an axis. */
static inline int32_t hx_tiling_start(const hx_tiling *tiling, int axis, int32_t index)
{
    return hx_tile_start(tiling->size[axis], tiling->counts[axis], &tiling->row, index);
}

static inline int hx_tile_colour(const int32_t index[3])
{
    return index[0] % 2 | index[1] % 2 << 1 | index[2] % 2 << 2;
}

static inline uint32_t hx_tiling_total(const hx_tiling *tiling)
{
    return (uint32_t)tiling->counts[0] * (uint32_t)tiling->counts[1] * (uint32_t)tiling->counts[2];
}

/* This rank's block, with `low` and `high` in tiles. Blocks hold about equal numbers of molecules, and
 * as many tiles of one colour as of another. */
hx_decomposition hx_tiling_share(const hx_tiling *tiling, const hx_plan *plan, int rank, int ranks);

#endif
