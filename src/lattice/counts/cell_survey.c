#include "lattice/counts/cell_survey.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/domain/block.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"

#include <stdlib.h>

enum { SLIVER = 8 }; /* a portion is one if a neighbouring cell's is this many times as large */

/* Whole numbers, which ranks can add in any order. */
typedef struct {
    uint64_t size, moments[3]; /* the sum of size * index */
} sums;

static void cut_axis(hx_cells *cells, const hx_tiling *tiling, int axis, int32_t longest)
{
    cells->of[axis] = hx_allocate((size_t)tiling->size[axis], sizeof(int32_t));
    cells->starts[axis] = hx_allocate((size_t)tiling->size[axis] + 1, sizeof(int32_t));
    int32_t *starts = cells->starts[axis], count = 0;
    for (int32_t tile = 0; tile < tiling->counts[axis]; tile++) {
        int32_t low = hx_tiling_start(tiling, axis, tile),
                edge = hx_tiling_start(tiling, axis, tile + 1) - low;
        for (int32_t part = 0, parts = (edge + longest - 1) / longest; part < parts; part++)
            starts[count++] = low + part * edge / parts;
    }
    starts[count] = tiling->size[axis];
    for (int32_t cell = 0; cell < count; cell++)
        for (int32_t index = starts[cell]; index < starts[cell + 1]; index++)
            cells->of[axis][index] = cell;
    cells->counts[axis] = count;
}

hx_box hx_cells_in(const hx_cells *cells, const hx_tile *tile)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = cells->of[axis][tile->box.low[axis]];
        box.high[axis] = cells->of[axis][tile->box.high[axis] - 1] + 1;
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

static void add_voxel(const hx_cells *cells, sums *by_cell, hx_voxel voxel, uint64_t size)
{
    sums *cell = &by_cell[hx_cell_of(cells, voxel)];
    cell->size += size;
    for (int axis = 0; axis < 3; axis++)
        cell->moments[axis] += size * (uint64_t)voxel.at[axis];
}

static void measure_tile(const hx_cells *cells, const hx_worker *worker, int region, sums *by_cell)
{
    const hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[region];
    for (uint32_t n = 0; n < patch->sites.site_count; n++)
        if (hx_box_holds(&tile->box, patch->sites.sites[n].voxel))
            add_voxel(cells, by_cell, patch->sites.sites[n].voxel,
                      hx_site_size(worker->lattice, &patch->sites.sites[n]));
    if (patch->voxels == 0 || patch->sites.site_count)
        return;
    HX_EACH_VOXEL (voxel, &tile->box) {
        if (!hx_occupied(worker, region, hx_tile_place(tile, voxel)))
            add_voxel(cells, by_cell, voxel, 1);
    }
}

static uint32_t find_donor(const hx_cells *cells, const sums *by_cell, hx_voxel index)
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

static void measure_region(hx_cells *cells, hx_lattice *lattice, int region)
{
    const hx_grid *grid = &lattice->plan->space.grid;
    sums *by_cell = hx_allocate(cells->total, sizeof *by_cell);
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        measure_tile(cells, hx_turn_begin(lattice, 0, local), region, by_cell);
    hx_world_sum(lattice->world, (uint64_t *)by_cell, cells->total * sizeof *by_cell / sizeof(uint64_t));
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
    free(by_cell);
}

hx_cells hx_cells_make(hx_lattice *lattice)
{
    hx_cells cells = {.total = 1};
    for (int axis = 0; axis < 3; axis++) {
        cut_axis(&cells, &lattice->tiling, axis, lattice->plan->neighbourhood[axis]);
        cells.total *= (uint32_t)cells.counts[axis];
    }
    int regions = lattice->plan->space.region_count;
    cells.portions = hx_allocate((size_t)regions * cells.total, sizeof *cells.portions);
    for (int region = 0; region < regions; region++)
        measure_region(&cells, lattice, region);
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
