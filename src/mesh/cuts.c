#include "mesh/cuts.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* By voxel index: the part that holds it. */
static int32_t *parts_by_voxel(const int32_t *starts, int32_t count)
{
    int32_t *parts = hx_allocate((size_t)starts[count], sizeof *parts);
    for (int32_t part = 0; part < count; part++)
        for (int32_t index = starts[part]; index < starts[part + 1]; index++)
            parts[index] = part;
    return parts;
}

static hx_axis_cuts cut_axis(const hx_grid *grid, const hx_cut_request *request, int axis)
{
    int32_t size = grid->size[axis], longest = request->edges[axis];
    hx_axis_cuts cuts = {.tiles = request->tiles[axis],
                         .tile_starts = hx_allocate((size_t)request->tiles[axis] + 1, sizeof(int32_t)),
                         .cell_starts = hx_allocate((size_t)size + 1, sizeof(int32_t)),
                         .on_plane = hx_allocate((size_t)size, sizeof(bool))};
    for (int32_t tile = 0; tile <= cuts.tiles; tile++)
        cuts.tile_starts[tile] = hx_tile_start(size, cuts.tiles, &request->row, tile);
    cuts.tile_of = parts_by_voxel(cuts.tile_starts, cuts.tiles);
    for (int n = 0; n < request->plane_counts[axis]; n++) {
        double index = round((request->planes[axis][n] - grid->origin[axis]) / grid->extent[axis] * size);
        if (index > 0 && index < size)
            cuts.on_plane[(int32_t)index] = true;
    }
    for (int32_t low = 0, high = 1; low < size; high++) {
        if (high < size && !cuts.on_plane[high] && cuts.tile_of[high] == cuts.tile_of[low])
            continue;
        for (int64_t part = 0, parts = (high - low + longest - 1) / longest; part < parts; part++)
            cuts.cell_starts[cuts.cells++] = low + (int32_t)(part * (high - low) / parts);
        low = high;
    }
    cuts.cell_starts[cuts.cells] = size;
    cuts.cell_of = parts_by_voxel(cuts.cell_starts, cuts.cells);
    return cuts;
}

hx_cuts hx_cuts_make(const hx_grid *grid, const hx_cut_request *request)
{
    return (hx_cuts){{cut_axis(grid, request, 0), cut_axis(grid, request, 1), cut_axis(grid, request, 2)}};
}

void hx_cuts_free(hx_cuts *cuts)
{
    for (hx_axis_cuts *axis = cuts->axes; axis != cuts->axes + 3; axis++) {
        free(axis->cell_of);
        free(axis->tile_of);
        free(axis->cell_starts);
        free(axis->tile_starts);
        free(axis->on_plane);
    }
}

uint32_t hx_cuts_tile_of(const hx_cuts *cuts, hx_voxel voxel)
{
    uint32_t tile = 0;
    for (int axis = 2; axis >= 0; axis--)
        tile = tile * (uint32_t)cuts->axes[axis].tiles + (uint32_t)cuts->axes[axis].tile_of[voxel.at[axis]];
    return tile;
}

hx_box hx_cuts_tile_voxels(const hx_cuts *cuts, uint32_t tile)
{
    hx_box box;
    for (int axis = 0; axis < 3; tile /= (uint32_t)cuts->axes[axis++].tiles) {
        const int32_t *start = &cuts->axes[axis].tile_starts[tile % (uint32_t)cuts->axes[axis].tiles];
        box.low[axis] = start[0];
        box.high[axis] = start[1];
    }
    return box;
}

hx_box hx_cuts_tile_cells(const hx_cuts *cuts, uint32_t tile)
{
    hx_box box = hx_cuts_tile_voxels(cuts, tile);
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = cuts->axes[axis].cell_of[box.low[axis]];
        box.high[axis] = cuts->axes[axis].cell_of[box.high[axis] - 1] + 1;
    }
    return box;
}

hx_box hx_cuts_cell_voxels(const hx_cuts *cuts, hx_voxel cell)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = cuts->axes[axis].cell_starts[cell.at[axis]];
        box.high[axis] = cuts->axes[axis].cell_starts[cell.at[axis] + 1];
    }
    return box;
}
