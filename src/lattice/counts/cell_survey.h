/* The cells that local reactions take their counts from: tiles cut into boxes no larger than the plan's
 * neighbourhood. Every rank has the sizes of all cells, of which the plan allows only so many. */
#ifndef HX_LATTICE_COUNTS_CELL_SURVEY_H
#define HX_LATTICE_COUNTS_CELL_SURVEY_H

#include "lattice/engine.h"

/* The part of a region in a cell. */
typedef struct {
    double share;     /* of the region's volume or area */
    double centre[3]; /* m */
    uint32_t donor;   /* the cell whose molecules stand for it: itself, unless it is a mere sliver */
} hx_portion;

typedef struct {
    int32_t counts[3];
    int32_t *starts[3]; /* the first voxel of each cell on an axis, and the grid's size */
    int32_t *of[3];     /* by voxel index */
    uint32_t total;
    hx_portion *portions; /* by region, then cell */
} hx_cells;

/* The lattice must be empty. Collective. */
hx_cells hx_cells_make(hx_lattice *lattice);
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

/* The indices of a tile's cells. */
hx_box hx_cells_in(const hx_cells *cells, const hx_tile *tile);

/* The voxels of the cell with these indices. */
hx_box hx_cell_box(const hx_cells *cells, hx_voxel index);

#endif
