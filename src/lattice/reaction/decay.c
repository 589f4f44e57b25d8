#include "lattice/reaction/decay.h"

#include "base/memory.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/reaction/react.h"

enum { MOST_LINKS_TRIED = 32 };

/* The tile's voxels at a face of the grid; there may be none. */
static hx_box face_voxels(const hx_lattice *lattice, const hx_tile *tile, int face)
{
    hx_box layer = hx_grid_box(&lattice->plan->space.grid);
    if (face % 2)
        layer.low[face / 2] = layer.high[face / 2] - 1;
    else
        layer.high[face / 2] = 1;
    return hx_box_overlap(&layer, &tile->box);
}

/* A tile's rate of a source or inflow. An inflow is attempted in every direction of every voxel at the face,
 * and succeeds where that direction is a link of its region through the face. */
static double source_rate(const hx_lattice *lattice, const hx_tile *tile, const hx_rule *rule)
{
    if (rule->kind == HX_RULE_SOURCE)
        return rule->rate * tile->patches[rule->region].share;
    uint64_t links = lattice->plan->space.regions[rule->region].face_links[rule->face];
    hx_box box = face_voxels(lattice, tile, rule->face);
    if (links == 0 || tile->patches[rule->region].voxels == 0)
        return 0;
    return rule->rate / (double)links * HX_NEIGHBOURS * (double)hx_box_voxels(&box);
}

/* A tile's rate of each source or inflow. Adds the tile to `source_tiles` if any is above 0. */
static double *tile_rates(hx_lattice *lattice, uint32_t local, const hx_pathways *pathways)
{
    double *rates = hx_allocate((size_t)pathways->count, sizeof *rates);
    for (int n = 0; n < pathways->count; n++)
        if ((rates[n] = source_rate(lattice, &lattice->tiles[local], pathways->items[n].compiled->rule)) > 0)
            hx_set_add(lattice->source_tiles, local);
    return rates;
}

void hx_decay_prepare(hx_lattice *lattice)
{
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_tile *tile = &lattice->tiles[local];
        tile->hazard = hx_random_exponential(&tile->random);
        tile->source_rates = tile_rates(lattice, local, &lattice->chemistry.sources);
        tile->inflow_rates = tile_rates(lattice, local, &lattice->chemistry.inflows);
    }
}

static void create_at(hx_worker *worker, const hx_compiled_rule *compiled, hx_place place)
{
    hx_reaction_location location = hx_location_at(worker, compiled->rule->region, place);
    hx_handle no_reactant = {0};
    if (place == HX_DEAD)
        worker->events.failures++;
    else
        hx_react(worker, compiled, &no_reactant, &location);
}

static void fire_source(hx_worker *worker, const hx_compiled_rule *compiled)
{
    int region = compiled->rule->region;
    create_at(worker, compiled, hx_find_room(worker, region, worker->tile->patches[region].bounds));
}

/* Draws a direction of a voxel at the face. Returns the voxel, or HX_DEAD if that is no link of the region.
 */
static hx_place draw_link(hx_worker *worker, const hx_rule *rule)
{
    hx_tile *tile = worker->tile;
    const hx_grid *grid = &worker->lattice->plan->space.grid;
    hx_box box = face_voxels(worker->lattice, tile, rule->face);
    hx_place place = hx_random_place(&tile->random, hx_tile_zone(tile, &box));
    int direction = (int)hx_random_below(&tile->random, HX_NEIGHBOURS);
    bool links =
        !hx_is_wall(worker, rule->region, place) &&
        hx_grid_exit(grid, hx_grid_neighbour(grid, hx_tile_voxel(tile, place), direction)) == rule->face;
    return links ? place : HX_DEAD;
}

/* If the voxel is occupied, others on the face are tried. A neighbouring voxel would not do, since it may lie
 * deeper and would raise the level inside. */
static void fire_inflow(hx_worker *worker, const hx_compiled_rule *compiled)
{
    hx_place place = draw_link(worker, compiled->rule);
    if (place == HX_DEAD)
        return;
    for (int n = 0; n < MOST_LINKS_TRIED && hx_occupied(worker, compiled->rule->region, place); n++) {
        hx_place other = draw_link(worker, compiled->rule);
        place = other == HX_DEAD ? place : other;
    }
    create_at(worker, compiled, place);
}

void hx_inflow_round(hx_worker *worker, double span)
{
    const hx_chemistry *chemistry = &worker->lattice->chemistry;
    hx_tile *tile = worker->tile;
    for (int n = 0; n < chemistry->inflows.count; n++) {
        double due = tile->inflow_rates[n] * span;
        while (due > 0 && (due -= hx_random_exponential(&tile->random)) > 0)
            fire_inflow(worker, chemistry->inflows.items[n].compiled);
    }
}

static void fire_decay(hx_worker *worker, int species)
{
    hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[species];
    const hx_pathway *pathway = kind->decays.items, *last = pathway + kind->decays.count - 1;
    double selector = pathway == last ? 0 : hx_random_uniform(&tile->random) * kind->decay_rate;
    while (pathway != last && (selector -= pathway->chance) >= 0)
        pathway++;
    hx_handle reactant = hx_list_handle(lattice, tile, kind->walk, hx_list_pick(lattice, tile, species));
    hx_reaction_location location = hx_location_at(worker, kind->region, reactant.molecule.place);
    hx_react(worker, pathway->compiled, &reactant, &location);
}

/* Fires nothing if rounding has left the running propensity above the true one. */
static void fire(hx_worker *worker)
{
    const hx_chemistry *chemistry = &worker->lattice->chemistry;
    hx_tile *tile = worker->tile;
    double selector = hx_random_uniform(&tile->random) * tile->propensity;
    for (int n = 0; n < chemistry->sources.count; n++)
        if ((selector -= tile->source_rates[n]) < 0) {
            fire_source(worker, chemistry->sources.items[n].compiled);
            return;
        }
    for (int n = 0; n < chemistry->decaying_count; n++) {
        int species = chemistry->decaying[n];
        if ((selector -= tile->counts[species] * chemistry->kinds[species].decay_rate) < 0) {
            fire_decay(worker, species);
            return;
        }
    }
}

static double propensity(const hx_chemistry *chemistry, const hx_tile *tile)
{
    double sum = 0;
    for (int n = 0; n < chemistry->sources.count; n++)
        sum += tile->source_rates[n];
    for (int n = 0; n < chemistry->decaying_count; n++)
        sum += tile->counts[chemistry->decaying[n]] * chemistry->kinds[chemistry->decaying[n]].decay_rate;
    return sum;
}

void hx_decay_round(hx_worker *worker, double span)
{
    hx_tile *tile = worker->tile;
    double summed = tile->propensity = propensity(&worker->lattice->chemistry, tile);
    while (tile->propensity * span > tile->hazard) {
        span -= tile->hazard / tile->propensity;
        fire(worker);
        tile->hazard = hx_random_exponential(&tile->random);
        /* A running sum that has fallen this far has lost its precision, so it is summed afresh. */
        if (tile->propensity < 1e-6 * summed)
            summed = tile->propensity = propensity(&worker->lattice->chemistry, tile);
        summed = tile->propensity > summed ? tile->propensity : summed;
    }
    tile->hazard -= tile->propensity * span;
}
