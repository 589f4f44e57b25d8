#include "lattice/domain/tiling.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    LOAD_SAMPLES = 24, /* on each axis */
    ALL_SAMPLES = LOAD_SAMPLES * LOAD_SAMPLES * LOAD_SAMPLES
};

hx_tiling hx_tiling_make(const hx_plan *plan)
{
    hx_tiling tiling = {.reach = 1};
    for (int region = 0; region < plan->space.region_count; region++)
        if (plan->space.regions[region].membrane)
            tiling.reach = HX_MARGIN - 1;
    for (int axis = 0; axis < 3; axis++) {
        tiling.size[axis] = plan->space.grid.size[axis];
        tiling.counts[axis] = plan->tiles[axis];
    }
    return tiling;
}

static uint8_t *sample_regions(const hx_space *space)
{
    uint8_t *labels = hx_allocate(ALL_SAMPLES, 1);
    for (int n = 0; n < ALL_SAMPLES; n++) {
        hx_box voxel;
        for (int axis = 0, digits = n; axis < 3; axis++, digits /= LOAD_SAMPLES) {
            voxel.low[axis] =
                (int32_t)((digits % LOAD_SAMPLES + 0.5) / LOAD_SAMPLES * space->grid.size[axis]);
            voxel.high[axis] = voxel.low[axis] + 1;
        }
        hx_space_label(space, &voxel, &labels[n]);
    }
    return labels;
}

static bool on_a_border(const uint8_t *labels, int n)
{
    bool border = false;
    for (int axis = 0, stride = 1; axis < 3; axis++, stride *= LOAD_SAMPLES) {
        int index = n / stride % LOAD_SAMPLES;
        border |= index > 0 && labels[n - stride] != labels[n];
        border |= index < LOAD_SAMPLES - 1 && labels[n + stride] != labels[n];
    }
    return border;
}

/* The molecules in each of LOAD_SAMPLES slices across each axis: a volume's spread over its samples,
 * and those of all membranes over the samples at the borders between volumes. */
static void slice_molecules(const hx_plan *plan, double slices[3][LOAD_SAMPLES])
{
    enum { BORDER = HX_NOWHERE + 1 };
    double molecules[BORDER + 1] = {0}, hits[BORDER + 1] = {0};
    for (int species = 0; species < plan->species_count; species++) {
        if (plan->species[species].walk == HX_NONE)
            continue;
        int region = plan->walks[plan->species[species].walk].region;
        molecules[plan->space.regions[region].membrane ? BORDER : region] += plan->peak_counts[species];
    }
    uint8_t *labels = sample_regions(&plan->space);
    for (int n = 0; n < ALL_SAMPLES; n++) {
        hits[labels[n]]++;
        hits[BORDER] += on_a_border(labels, n);
    }
    for (int n = 0; n < ALL_SAMPLES; n++) {
        double here = molecules[labels[n]] / hits[labels[n]];
        if (on_a_border(labels, n))
            here += molecules[BORDER] / hits[BORDER];
        for (int axis = 0, digits = n; axis < 3; axis++, digits /= LOAD_SAMPLES)
            slices[axis][digits % LOAD_SAMPLES] += here;
    }
    free(labels);
}

static double *unit_weights(const double slices[LOAD_SAMPLES], int32_t units, double least)
{
    double *weights = hx_allocate((size_t)units, sizeof *weights);
    for (int32_t unit = 0; unit < units; unit++) {
        weights[unit] = least / units;
        double low = (double)unit / units * LOAD_SAMPLES, high = (unit + 1.0) / units * LOAD_SAMPLES;
        for (int slice = (int)low; slice < high && slice < LOAD_SAMPLES; slice++)
            weights[unit] += slices[slice] * (fmin(high, slice + 1) - fmax(low, slice));
    }
    return weights;
}

hx_decomposition hx_tiling_share(const hx_tiling *tiling, const hx_plan *plan, int rank, int ranks)
{
    double slices[3][LOAD_SAMPLES] = {{0}}, *weights[3];
    hx_box whole = hx_grid_box(&plan->space.grid);
    if (ranks > 1 && plan->space.region_count && plan->space.regions[0].voxels != hx_box_voxels(&whole))
        slice_molecules(plan, slices);
    hx_load load = {.periodic = plan->space.grid.periodic};
    for (int axis = 0; axis < 3; axis++) {
        load.units[axis] = (tiling->counts[axis] + 1) / 2;
        weights[axis] = unit_weights(slices[axis], load.units[axis], 1 + 0.01 * plan->peak_molecules);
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
