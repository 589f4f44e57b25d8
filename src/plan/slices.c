#include "plan/slices.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Work is kept by volume, and for all membranes together at the borders between volumes. */
enum { ALL_SAMPLES = HX_SLICES * HX_SLICES * HX_SLICES, BORDER = HX_NOWHERE + 1 };

/* A molecule that seldom hops still has reactions, and empty space has tiles. */
static const double least_stepping = 0.02, even_share = 0.01;

static uint8_t *sample_regions(const hx_space *space)
{
    uint8_t *labels = hx_allocate(ALL_SAMPLES, 1);
    for (int n = 0; n < ALL_SAMPLES; n++) {
        hx_box voxel;
        for (int axis = 0, digits = n; axis < 3; axis++, digits /= HX_SLICES) {
            voxel.low[axis] = (int32_t)((digits % HX_SLICES + 0.5) / HX_SLICES * space->grid.size[axis]);
            voxel.high[axis] = voxel.low[axis] + 1;
        }
        hx_space_label(space, &voxel, &labels[n]);
    }
    return labels;
}

static bool on_a_border(const uint8_t *labels, int n)
{
    bool border = false;
    for (int axis = 0, stride = 1; axis < 3; axis++, stride *= HX_SLICES) {
        int index = n / stride % HX_SLICES;
        border |= index > 0 && labels[n - stride] != labels[n];
        border |= index < HX_SLICES - 1 && labels[n + stride] != labels[n];
    }
    return border;
}

static void weigh_regions(const hx_plan *plan, double work[BORDER + 1])
{
    double shortest = INFINITY;
    for (int walk = 0; walk < plan->walk_count; walk++)
        shortest = fmin(shortest, plan->walks[walk].interval);
    for (int species = 0; species < plan->species_count; species++) {
        if (plan->species[species].walk == HX_NONE)
            continue;
        const hx_walk *walk = &plan->walks[plan->species[species].walk];
        double stepping = isfinite(shortest) ? fmax(shortest / walk->interval, least_stepping) : 1;
        work[plan->space.regions[walk->region].membrane ? BORDER : walk->region] +=
            stepping * plan->peak_counts[species];
    }
}

static void add_samples(const hx_plan *plan, hx_slices *slices)
{
    double work[BORDER + 1] = {0}, hits[BORDER + 1] = {0};
    weigh_regions(plan, work);
    uint8_t *labels = sample_regions(&plan->space);
    for (int n = 0; n < ALL_SAMPLES; n++) {
        hits[labels[n]]++;
        hits[BORDER] += on_a_border(labels, n);
    }
    for (int n = 0; n < ALL_SAMPLES; n++) {
        double here = work[labels[n]] / hits[labels[n]];
        if (on_a_border(labels, n))
            here += work[BORDER] / hits[BORDER];
        for (int axis = 0, digits = n; axis < 3; axis++, digits /= HX_SLICES)
            slices->shares[axis][digits % HX_SLICES] += here;
    }
    free(labels);
}

hx_slices hx_slices_measure(const hx_plan *plan)
{
    hx_slices slices = {{{0}}};
    hx_box whole = hx_grid_box(&plan->space.grid);
    if (plan->space.region_count && plan->space.regions[0].voxels != hx_box_voxels(&whole))
        add_samples(plan, &slices);
    double total = hx_slices_between(&slices, 0, 0, 1), even = total > 0 ? even_share * total : 1;
    for (int axis = 0; axis < 3; axis++)
        for (int slice = 0; slice < HX_SLICES; slice++)
            slices.shares[axis][slice] = (slices.shares[axis][slice] + even / HX_SLICES) / (total + even);
    return slices;
}

double hx_slices_between(const hx_slices *slices, int axis, double low, double high)
{
    double share = 0;
    low *= HX_SLICES;
    high *= HX_SLICES;
    for (int slice = (int)low; slice < high && slice < HX_SLICES; slice++)
        share += slices->shares[axis][slice] * (fmin(high, slice + 1) - fmax(low, slice));
    return share;
}
