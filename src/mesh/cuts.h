/* Where the grid is cut into tiles, and the tiles into the cells of the mesh. */
#ifndef HX_MESH_CUTS_H
#define HX_MESH_CUTS_H

#include "geometry/space.h"

typedef struct {
    int32_t tiles[3]; /* on each axis */
    hx_tile_row row;
    int32_t edges[3]; /* the longest of a cell, in voxels */
    /* Coordinates in metres, in any order, at which cells are to end: where a model's formulas jump. */
    const double *planes[3];
    int plane_counts[3];
} hx_cut_request;

typedef struct {
    int32_t *cell_of, *tile_of; /* by voxel index */
    int32_t *cell_starts;       /* the first voxel of each cell, and then the grid's size */
    int32_t *tile_starts;       /* likewise */
    bool *on_plane;             /* by voxel index: one of the planes lies just below it */
    int32_t cells, tiles;
} hx_axis_cuts;

typedef struct {
    hx_axis_cuts axes[3];
} hx_cuts;

/* Between two tiles' faces or planes, cells are as equal as whole voxels allow. */
hx_cuts hx_cuts_make(const hx_grid *grid, const hx_cut_request *request);
void hx_cuts_free(hx_cuts *cuts);

/* The number of the tile that holds a voxel of the grid. */
uint32_t hx_cuts_tile_of(const hx_cuts *cuts, hx_voxel voxel);

/* A tile's voxels, and the indices of its cells. */
hx_box hx_cuts_tile_voxels(const hx_cuts *cuts, uint32_t tile);
hx_box hx_cuts_tile_cells(const hx_cuts *cuts, uint32_t tile);

hx_box hx_cuts_cell_voxels(const hx_cuts *cuts, hx_voxel cell);

static inline hx_voxel hx_cuts_cell_of(const hx_cuts *cuts, hx_voxel voxel)
{
    const hx_axis_cuts *axes = cuts->axes;
    return (hx_voxel){
        {axes[0].cell_of[voxel.at[0]], axes[1].cell_of[voxel.at[1]], axes[2].cell_of[voxel.at[2]]}};
}

#endif
