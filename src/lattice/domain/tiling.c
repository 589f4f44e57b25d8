#include "lattice/domain/tiling.h"

#include "base/memory.h"
#include "plan/slices.h"

#include <stdlib.h>

hx_tiling hx_tiling_make(const hx_plan *plan)
{
    hx_tiling tiling = {.row = plan->tile_row, .reach = 1};
    for (int region = 0; region < plan->space.region_count; region++)
        if (plan->space.regions[region].membrane)
            tiling.reach = HX_MARGIN - 1;
    for (int axis = 0; axis < 3; axis++) {
        tiling.size[axis] = plan->space.grid.size[axis];
        tiling.counts[axis] = plan->tiles[axis];
    }
    return tiling;
}

/* A unit is a pair of tiles, or the only one. */
static double *unit_weights(const hx_tiling *tiling, const hx_slices *slices, int axis, int32_t units)
{
    double *weights = hx_allocate((size_t)units, sizeof *weights);
    for (int32_t unit = 0; unit < units; unit++)
        weights[unit] =
            slices && tiling->counts[axis] > 1
                ? hx_slices_between(slices, axis,
                                    (double)hx_tiling_start(tiling, axis, 2 * unit) / tiling->size[axis],
                                    (double)hx_tiling_start(tiling, axis, 2 * unit + 2) / tiling->size[axis])
                : 1;
    return weights;
}

hx_decomposition hx_tiling_share(const hx_tiling *tiling, const hx_plan *plan, int rank, int ranks)
{
    hx_slices slices;
    if (ranks > 1)
        slices = hx_slices_measure(plan);
    double *weights[3];
    hx_load load = {.periodic = plan->space.grid.periodic};
    for (int axis = 0; axis < 3; axis++) {
        load.units[axis] = (tiling->counts[axis] + 1) / 2;
        weights[axis] = unit_weights(tiling, ranks > 1 ? &slices : NULL, axis, load.units[axis]);
        load.weights[axis] = weights[axis];
    }
    hx_decomposition block = hx_decompose(&load, rank, ranks);
    for (int axis = 0; axis < 3; axis++) {
        block.low[axis] *= 2;
        block.high[axis] *= tiling->counts[axis] > 1 ? 2 : 1;
        free(weights[axis]);
    }
    return block;
}
