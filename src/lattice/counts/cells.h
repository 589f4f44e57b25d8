/* The cells of the mesh: boxes of voxels, each within one tile, from which local reactions take their counts.
 * Every rank knows the size of every cell, so the plan limits their number. */
#ifndef HX_LATTICE_COUNTS_CELLS_H
#define HX_LATTICE_COUNTS_CELLS_H

#include "geometry/grid.h"

/* The part of a region in a cell. */
typedef struct {
    double share;     /* of the region's volume or area */
    double centre[3]; /* m */
    uint32_t donor;   /* the cell whose molecules it uses: itself, or a neighbour if it is a sliver */
} hx_portion;

typedef struct {
    int32_t counts[3];
    int32_t *starts[3]; /* the first voxel of each cell on an axis, and the grid's size */
    int32_t *of[3];     /* the cell's index on an axis, by voxel index */
    uint32_t total;
    hx_portion *portions; /* by region, then cell */
} hx_cells;

/* The size of a region within one cell, in whole numbers, which ranks can add in any order. */
typedef struct {
    uint64_t size, moments[3]; /* a moment is the sum of size * voxel index */
} hx_cell_sums;

/* Cuts each tile into cells of at most `longest` voxels on each axis. tile_starts[axis] holds the first voxel
 * of each of tiles[axis] tiles, and then the grid's size. The portions start empty. */
hx_cells hx_cells_make(int32_t *const tile_starts[3], const int32_t tiles[3], const int32_t longest[3],
                       int region_count);

/* Adds a voxel, or a membrane site with its area as `size`, to the sums of its cell. */
void hx_cells_add_voxel(const hx_cells *cells, hx_cell_sums *by_cell, hx_voxel voxel, uint64_t size);

/* Fills a region's portions from its sums over the whole lattice. */
void hx_cells_set_portions(hx_cells *cells, const hx_grid *grid, int region, const hx_cell_sums *by_cell);

void hx_cells_free(hx_cells *cells);

static inline uint32_t hx_cell_number(const hx_cells *cells, hx_voxel index)
{
    return (uint32_t)((index.at[2] * cells->counts[1] + index.at[1]) * cells->counts[0] + index.at[0]);
}

static inline uint32_t hx_cell_of(const hx_cells *cells, hx_voxel voxel)
{
    return hx_cell_number(
        cells, (hx_voxel){{cells->of[0][voxel.at[0]], cells->of[1][voxel.at[1]], cells->of[2][voxel.at[2]]}});
}

/* The indices of the cells that a box of voxels touches. */
hx_box hx_cells_in(const hx_cells *cells, const hx_box *voxels);

/* The voxels of the cell with these indices. */
hx_box hx_cell_box(const hx_cells *cells, hx_voxel index);

#endif
