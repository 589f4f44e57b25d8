#include "lattice/domain/tiling.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    FEWEST_MOLECULES = 1000, /* that step in a tile: below this its fixed costs show */
    FEWEST_OF_MANY = 2000,   /* in a tile, once there are enough tiles and they outgrow the cache */
    FEWEST_SEARCHED = 200,   /* in a tile, where searches for partners cost more than hops */
    ROOMY_EDGE = 40,         /* below this, molecules change tile often enough to show */
    ENOUGH_TILES = 64,
    LOAD_SAMPLES = 24, /* on each axis */
    ALL_SAMPLES = LOAD_SAMPLES * LOAD_SAMPLES * LOAD_SAMPLES
};

/* The share of all molecules that each walk has. */
static double *walk_shares(const hx_plan *plan)
{
    double *shares = hx_allocate((size_t)plan->walk_count, sizeof *shares), molecules = 0;
    for (int species = 0; species < plan->species_count; species++)
        if (plan->species[species].walk != HX_NONE) {
            shares[plan->species[species].walk] += plan->peak_counts[species];
            molecules += plan->peak_counts[species];
        }
    for (int walk = 0; walk < plan->walk_count; walk++)
        shares[walk] = molecules > 0 ? shares[walk] / molecules : 1;
    return shares;
}

/* How many list entries a hop searches on average, for each molecule of its tile. */
static double search_share(const hx_plan *plan, const double *shares)
{
    double searched = 0, voxels = 0;
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++)
        for (int n = 0; n < 2 && rule->kind == HX_RULE_COLLISION; n++)
            searched = fmax(searched, fmax(rule->chance[0], rule->chance[1]) *
                                          shares[plan->species[rule->reactants[n]].walk]);
    for (int region = 0; region < plan->space.region_count; region++)
        voxels += (double)plan->space.regions[region].voxels;
    return searched * plan->peak_molecules / fmax(voxels, 1);
}

/* The share of the molecules that step in an average pass, and so pay for a tile's fixed costs. It is taken
 * to be at least a quarter, since the idle ones have reactions to share among threads. */
static double stepping_share(const hx_plan *plan, const double *shares)
{
    double shortest = INFINITY, stepping = 0;
    for (int walk = 0; walk < plan->walk_count; walk++)
        shortest = fmin(shortest, plan->walks[walk].interval);
    if (isinf(shortest))
        return 1;
    for (int walk = 0; walk < plan->walk_count; walk++)
        stepping += shares[walk] * (shortest / plan->walks[walk].interval);
    return fmin(fmax(stepping, 0.25), 1);
}

/* Multiples of four, so that pairs of tiles divide evenly among two ranks. */
static int32_t next_count(int32_t count)
{
    return count == 1 ? 2 : count / 4 * 4 + 4;
}

static bool worth_refining(const hx_tiling *tiling, const hx_plan *plan, double searches, double stepping,
                           int axis)
{
    int32_t count = next_count(tiling->counts[axis]), edge = tiling->size[axis] / count;
    double tiles = hx_tiling_total(tiling), molecules = plan->peak_molecules / tiles;
    double after = molecules * tiling->counts[axis] / count;
    if (edge < HX_SHORTEST_EDGE)
        return false;
    if (searches * molecules > 32)
        return after >= FEWEST_SEARCHED;
    return tiles < ENOUGH_TILES ? stepping * after >= FEWEST_MOLECULES
                                : after >= FEWEST_OF_MANY && edge >= ROOMY_EDGE;
}

/* With four tiles on each axis, two ranks would hold one layer of each colour. They would then have no tiles
 * to work on while news of their face travels. As many flatter tiles give them two layers. */
static void deepen(hx_tiling *tiling)
{
    enum { THINNEST = 20 };
    int32_t *counts = tiling->counts;
    if (counts[0] == 4 && counts[1] == 4 && counts[2] == 4 && tiling->size[0] <= 2 * HX_LONGEST_EDGE &&
        tiling->size[2] >= 8 * THINNEST) {
        counts[0] = 2;
        counts[2] = 8;
    }
}

hx_tiling hx_tiling_make(const hx_plan *plan)
{
    const hx_grid *grid = &plan->space.grid;
    hx_tiling tiling = {.reach = 1};
    for (int region = 0; region < plan->space.region_count; region++)
        if (plan->space.regions[region].membrane)
            tiling.reach = HX_MARGIN - 1;
    for (int axis = 0; axis < 3; axis++) {
        int32_t count = (grid->size[axis] + HX_LONGEST_EDGE - 1) / HX_LONGEST_EDGE;
        tiling.size[axis] = grid->size[axis];
        tiling.counts[axis] = count > 1 || grid->periodic ? count + count % 2 : 1;
    }
    double *shares = walk_shares(plan);
    double searches = search_share(plan, shares), stepping = stepping_share(plan, shares);
    free(shares);
    for (;;) {
        int best = HX_NONE;
        for (int axis = 0; axis < 3; axis++)
            if (worth_refining(&tiling, plan, searches, stepping, axis) &&
                (best == HX_NONE ||
                 tiling.size[axis] / tiling.counts[axis] >= tiling.size[best] / tiling.counts[best]))
                best = axis;
        if (best == HX_NONE)
            break;
        tiling.counts[best] = next_count(tiling.counts[best]);
    }
    deepen(&tiling);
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
