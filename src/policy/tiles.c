#include "policy/tiles.h"

#include "base/memory.h"
#include "plan/slices.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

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
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++) {
        if (rule->kind != HX_RULE_COLLISION)
            continue;
        const int walks[2] = {plan->species[rule->reactants[0]].walk, plan->species[rule->reactants[1]].walk};
        /* A molecule on a membrane is met from a volume as if along one link, and not twelve. */
        double links = plan->walks[walks[0]].region == plan->walks[walks[1]].region ? 1 : 1.0 / HX_NEIGHBOURS;
        searched = fmax(searched, links * fmax(rule->chance[0], rule->chance[1]) *
                                      fmax(shares[walks[0]], shares[walks[1]]));
    }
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
    return fmin(fmax(stepping, HX_LEAST_STEPPING), 1);
}

/* Multiples of four, so that pairs of tiles divide evenly among two ranks. */
static int32_t next_count(int32_t count)
{
    return count == 1 ? 2 : count / 4 * 4 + 4;
}

static bool worth_refining(const int32_t counts[3], const hx_plan *plan, double searches, double stepping,
                           double unknowns, int axis)
{
    int32_t count = next_count(counts[axis]), edge = plan->space.grid.size[axis] / count;
    double tiles = (double)counts[0] * counts[1] * counts[2], molecules = plan->peak_molecules / tiles;
    double after = molecules * counts[axis] / count;
    if (edge < HX_SHORTEST_EDGE)
        return false;
    if (tiles < HX_ENOUGH_TILES && unknowns / tiles * counts[axis] / count >= HX_UNKNOWNS_IN_TILE)
        return true;
    if (searches * molecules > HX_COSTLY_SEARCH)
        return after >= HX_FEWEST_SEARCHED;
    return tiles < HX_ENOUGH_TILES ? stepping * after >= HX_FEWEST_IN_TILE
                                   : after >= HX_FEWEST_OF_MANY && edge >= HX_ROOMY_EDGE;
}

/* With four tiles on each axis, two ranks would hold one layer of each colour. They would then have no tiles
 * to work on while news of their face travels. As many flatter tiles give them two layers. */
static void deepen(int32_t counts[3], const int32_t size[3])
{
    if (counts[0] == 4 && counts[1] == 4 && counts[2] == 4 && size[0] <= 2 * HX_LONGEST_EDGE &&
        size[2] >= 8 * HX_THINNEST_TILE) {
        counts[0] = 2;
        counts[2] = 8;
    }
}

/* With at most two tiles on each axis, each has a colour of its own, so only one core can work. A row of four
 * can keep two busy. It takes the place of a cut on another axis, if there is one. */
static void line_up(int32_t counts[3], const int32_t size[3], double stepping)
{
    int longest = 0, shortest = HX_NONE;
    for (int axis = 0; axis < 3; axis++) {
        if (counts[axis] > 2)
            return;
        longest = size[axis] >= size[longest] ? axis : longest;
    }
    for (int axis = 0; axis < 3; axis++)
        if (axis != longest && counts[axis] == 2 && (shortest == HX_NONE || size[axis] < size[shortest]))
            shortest = axis;
    if (counts[longest] < 2 || size[longest] < 4 * HX_THINNEST_TILE || stepping < 4 * HX_FEWEST_IN_ROW ||
        (shortest != HX_NONE && size[shortest] > HX_LONGEST_EDGE))
        return;
    counts[longest] = 4;
    if (shortest != HX_NONE)
        counts[shortest] = 1;
}

void hx_choose_tiles_among_fields(const hx_plan *plan, double unknowns, int32_t counts[3])
{
    int dimensions = unknowns > 0 ? plan->network->model->spatial->dimensions : 0;
    const hx_grid *grid = &plan->space.grid;
    for (int axis = 0; axis < 3; axis++) {
        int32_t count = (grid->size[axis] + HX_LONGEST_EDGE - 1) / HX_LONGEST_EDGE;
        counts[axis] = count > 1 || grid->periodic ? count + count % 2 : 1;
    }
    double *shares = walk_shares(plan);
    double searches = search_share(plan, shares), stepping = stepping_share(plan, shares);
    free(shares);
    for (;;) {
        int best = HX_NONE;
        for (int axis = 0; axis < 3; axis++)
            if (worth_refining(counts, plan, searches, stepping, axis < dimensions ? unknowns : 0, axis) &&
                (best == HX_NONE || grid->size[axis] / counts[axis] >= grid->size[best] / counts[best]))
                best = axis;
        if (best == HX_NONE)
            break;
        counts[best] = next_count(counts[best]);
    }
    deepen(counts, grid->size);
    if (!grid->periodic && unknowns == 0)
        line_up(counts, grid->size, stepping * plan->peak_molecules);
}

void hx_choose_tiles(const hx_plan *plan, int32_t counts[3])
{
    hx_choose_tiles_among_fields(plan, 0, counts);
}

/* The share of the work that a pass takes on two cores: that of the heavier tile of each colour. */
static double time_on_two_cores(const hx_slices *slices, int axis, int32_t size, const hx_tile_row *row)
{
    double shares[4];
    for (int32_t n = 0; n < 4; n++)
        shares[n] = hx_slices_between(slices, axis, (double)hx_tile_start(size, 4, row, n) / size,
                                      (double)hx_tile_start(size, 4, row, n + 1) / size);
    return fmax(shares[0], shares[2]) + fmax(shares[1], shares[3]);
}

/* The first voxel that has this share of the work below it. */
static int32_t quantile(const hx_slices *slices, int axis, int32_t size, double share)
{
    int32_t index = 1;
    while (index < size && hx_slices_between(slices, axis, 0, (index + 0.5) / size) < share)
        index++;
    return index;
}

hx_tile_row hx_choose_tile_row(const hx_plan *plan, const int32_t tiles[3])
{
    const hx_tile_row equal = {{0}};
    if (tiles[0] * tiles[1] * tiles[2] != 4 || (tiles[0] != 4 && tiles[1] != 4 && tiles[2] != 4))
        return equal;
    int axis = tiles[0] == 4 ? 0 : tiles[1] == 4 ? 1 : 2;
    int32_t size = plan->space.grid.size[axis];
    hx_slices slices = hx_slices_measure(plan);
    int32_t middle = quantile(&slices, axis, size, 0.5);
    hx_tile_row row = {{(int32_t)fmin(quantile(&slices, axis, size, 0.25), middle - HX_SHORTEST_EDGE), middle,
                        (int32_t)fmax(quantile(&slices, axis, size, 0.75), middle + HX_SHORTEST_EDGE)}};
    return row.starts[0] > 0 && hx_tile_row_fits(&row, plan->space.grid.size, tiles) &&
                   time_on_two_cores(&slices, axis, size, &row) <
                       HX_GAIN_OF_UNEQUAL_TILES * time_on_two_cores(&slices, axis, size, &equal)
               ? row
               : equal;
}
