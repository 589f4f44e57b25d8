#include "lattice/counts/cells.h"

#include "base/memory.h"
#include "geometry/labels.h"

#include <stdlib.h>

/* A portion is a sliver if that of a neighbouring cell is more than this many times as large. */
enum { SLIVER = 8 };

static void cut_axis(hx_cells *cells, int axis, const int32_t *tile_starts, int32_t tiles, int32_t longest)
{
    int32_t size = tile_starts[tiles];
    cells->of[axis] = hx_allocate((size_t)size, sizeof(int32_t));
    cells->starts[axis] = hx_allocate((size_t)size + 1, sizeof(int32_t));
    int32_t *starts = cells->starts[axis], count = 0;
    for (int32_t tile = 0; tile < tiles; tile++) {
        int32_t low = tile_starts[tile], edge = tile_starts[tile + 1] - low;
        for (int32_t part = 0, parts = (edge + longest - 1) / longest; part < parts; part++)
            starts[count++] = low + part * edge / parts;
    }
    starts[count] = size;
    for (int32_t cell = 0; cell < count; cell++)
        for (int32_t index = starts[cell]; index < starts[cell + 1]; index++)
            cells->of[axis][index] = cell;
    cells->counts[axis] = count;
}

hx_cells hx_cells_make(int32_t *const tile_starts[3], const int32_t tiles[3], const int32_t longest[3],
                       int region_count)
{
    hx_cells cells = {.total = 1};
    for (int axis = 0; axis < 3; axis++) {
        cut_axis(&cells, axis, tile_starts[axis], tiles[axis], longest[axis]);
        cells.total *= (uint32_t)cells.counts[axis];
    }
    cells.portions = hx_allocate((size_t)region_count * cells.total, sizeof *cells.portions);
    return cells;
}

void hx_cells_free(hx_cells *cells)
{
    for (int axis = 0; axis < 3; axis++) {
        free(cells->starts[axis]);
        free(cells->of[axis]);
    }
    free(cells->portions);
}

hx_box hx_cells_in(const hx_cells *cells, const hx_box *voxels)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = cells->of[axis][voxels->low[axis]];
        box.high[axis] = cells->of[axis][voxels->high[axis] - 1] + 1;
    }
    return box;
}

hx_box hx_cell_box(const hx_cells *cells, hx_voxel index)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = cells->starts[axis][index.at[axis]];
        box.high[axis] = cells->starts[axis][index.at[axis] + 1];
    }
    return box;
}

void hx_cells_add_voxel(const hx_cells *cells, hx_cell_sums *by_cell, hx_voxel voxel, uint64_t size)
{
    hx_cell_sums *cell = &by_cell[hx_cell_of(cells, voxel)];
    cell->size += size;
    for (int axis = 0; axis < 3; axis++)
        cell->moments[axis] += size * (uint64_t)voxel.at[axis];
}

static uint32_t find_donor(const hx_cells *cells, const hx_cell_sums *by_cell, hx_voxel index)
{
    hx_box all = {{0}, {cells->counts[0], cells->counts[1], cells->counts[2]}};
    hx_box near = {{index.at[0] - 1, index.at[1] - 1, index.at[2] - 1},
                   {index.at[0] + 2, index.at[1] + 2, index.at[2] + 2}};
    near = hx_box_overlap(&near, &all);
    uint32_t own = hx_cell_number(cells, index), donor = own;
    double best = 0;
    HX_EACH_VOXEL (other, &near) {
        uint32_t cell = hx_cell_number(cells, other);
        int distance =
            abs(other.at[0] - index.at[0]) + abs(other.at[1] - index.at[1]) + abs(other.at[2] - index.at[2]);
        double score = (double)by_cell[cell].size * (distance ? 1.0 / distance : SLIVER);
        if (score > best) {
            best = score;
            donor = cell;
        }
    }
    return donor;
}

void hx_cells_set_portions(hx_cells *cells, const hx_grid *grid, int region, const hx_cell_sums *by_cell)
{
    uint64_t whole = 0;
    for (uint32_t cell = 0; cell < cells->total; cell++)
        whole += by_cell[cell].size;
    hx_box all = {{0}, {cells->counts[0], cells->counts[1], cells->counts[2]}};
    HX_EACH_VOXEL (index, &all) {
        uint32_t cell = hx_cell_number(cells, index);
        hx_portion *portion = &cells->portions[(size_t)region * cells->total + cell];
        double size = (double)by_cell[cell].size;
        portion->donor = find_donor(cells, by_cell, index);
        portion->share = size > 0 ? size / (double)whole : 0;
        for (int axis = 0; axis < 3 && size > 0; axis++)
            portion->centre[axis] = grid->origin[axis] + ((double)by_cell[cell].moments[axis] / size + 0.5) *
                                                             grid->extent[axis] / grid->size[axis];
    }
}
