#include "lattice/counts/cell_survey.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/domain/block.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"

#include <stdlib.h>

static void measure_tile(const hx_cells *cells, const hx_worker *worker, int region, hx_cell_sums *by_cell)
{
    const hx_tile *tile = worker->tile;
    const hx_patch *patch = &tile->patches[region];
    for (uint32_t n = 0; n < patch->sites.site_count; n++)
        if (hx_box_holds(&tile->box, patch->sites.sites[n].voxel))
            hx_cells_add_voxel(cells, by_cell, patch->sites.sites[n].voxel,
                               hx_site_size(worker->lattice, &patch->sites.sites[n]));
    if (patch->voxels == 0 || patch->sites.site_count)
        return;
    HX_EACH_VOXEL (voxel, &tile->box) {
        if (!hx_occupied(worker, region, hx_tile_place(tile, voxel)))
            hx_cells_add_voxel(cells, by_cell, voxel, 1);
    }
}

static void measure_region(hx_cells *cells, hx_lattice *lattice, int region)
{
    hx_cell_sums *by_cell = hx_allocate(cells->total, sizeof *by_cell);
    for (uint32_t local = 0; local < lattice->tile_count; local++)
        measure_tile(cells, hx_turn_begin(lattice, 0, local), region, by_cell);
    hx_world_sum(lattice->world, (uint64_t *)by_cell, cells->total * sizeof *by_cell / sizeof(uint64_t));
    hx_cells_set_portions(cells, &lattice->plan->space.grid, region, by_cell);
    free(by_cell);
}

hx_cells hx_cells_survey(hx_lattice *lattice)
{
    const hx_tiling *tiling = &lattice->tiling;
    int regions = lattice->plan->space.region_count;
    int32_t *starts[3];
    for (int axis = 0; axis < 3; axis++) {
        starts[axis] = hx_allocate((size_t)tiling->counts[axis] + 1, sizeof *starts[axis]);
        for (int32_t tile = 0; tile <= tiling->counts[axis]; tile++)
            starts[axis][tile] = hx_tiling_start(tiling, axis, tile);
    }
    hx_cells cells = hx_cells_make(starts, tiling->counts, lattice->plan->neighbourhood, regions);
    for (int axis = 0; axis < 3; axis++)
        free(starts[axis]);
    for (int region = 0; region < regions; region++)
        measure_region(&cells, lattice, region);
    return cells;
}
