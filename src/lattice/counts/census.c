#include "lattice/counts/census.h"

#include "base/memory.h"
#include "lattice/counts/distribute.h"
#include "lattice/counts/triggers.h"
#include "lattice/domain/halo.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/occupancy.h"
#include "lattice/domain/worklist.h"
#include "lattice/local/local.h"
#include "lattice/reaction/react.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool hx_census_open(hx_lattice *lattice, const hx_lattice_setup *setup, hx_error *error)
{
    const hx_plan *plan = lattice->plan;
    lattice->trigger_strides = hx_trigger_strides(plan);
    lattice->well_mixed =
        hx_well_mixed_create(&(hx_well_mixed_setup){hx_local_uniform_part(lattice), plan->choices,
                                                    plan->initial_values, setup->seed, setup->replicate},
                             error);
    lattice->dormant = lattice->well_mixed ? hx_well_mixed_dormant(lattice->well_mixed) : NULL;
    return lattice->well_mixed;
}

void hx_census_count(hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    size_t count = (size_t)plan->species_count;
    memset(lattice->totals, 0, count * sizeof *lattice->totals);
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++)
        for (size_t species = 0; species < count; species++)
            lattice->totals[species] += tile->counts[species];
    /* `unplaced` follows `totals` in one array, so one sum serves both. */
    hx_world_sum(lattice->world, lattice->totals, lattice->local ? 2 * count : count);
    memset(lattice->walk_totals, 0, (size_t)plan->walk_count * sizeof *lattice->walk_totals);
    for (size_t species = 0; species < count; species++)
        if (plan->species[species].walk != HX_NONE)
            lattice->walk_totals[plan->species[species].walk] += lattice->totals[species];
}

/* A lattice that was planned to be dilute overflows when its molecules take this share of a region's room,
 * and more than chance would put in a tiny region. Exclusion would soon change the rates. */
#define OVERFLOWING_SHARE 0.15
#define OVERFLOWING_COUNT 10

/* Molecules to take from or add to the lattice, anywhere in their region. */
typedef struct {
    int species;
    double change;
    size_t row; /* of the table by tile: its counts if it falls, or its region's room if it rises */
} adjustment;

typedef struct {
    adjustment *adjustments;
    int count;
    size_t rows;
    uint64_t *table, *assigned;
    hx_random random;
} adjustment_set;

static double wanted_count(const hx_lattice *lattice, int species)
{
    return hx_well_mixed_has_taken_over(lattice->well_mixed)
               ? 0
               : hx_well_mixed_count(lattice->well_mixed, species);
}

static bool outgrows_region(const hx_lattice *lattice, int region)
{
    const hx_plan *plan = lattice->plan;
    double molecules = 0, room = (double)plan->space.regions[region].voxels;
    for (int species = 0; species < plan->species_count; species++) {
        if (lattice->chemistry.kinds[species].region != region)
            continue;
        if (species < plan->network->model->species_count)
            molecules += wanted_count(lattice, species);
        else
            room -= (double)plan->species[species].count;
    }
    return molecules > OVERFLOWING_SHARE * room + OVERFLOWING_COUNT;
}

static void list_adjustments(const hx_lattice *lattice, adjustment_set *set)
{
    const hx_species_chemistry *kinds = lattice->chemistry.kinds;
    for (int species = 0; species < lattice->plan->network->model->species_count; species++) {
        if (kinds[species].walk == HX_NONE)
            continue;
        double change = wanted_count(lattice, species) - (double)lattice->totals[species];
        if (change == 0)
            continue;
        size_t row = set->rows;
        for (int n = 0; n < set->count && change > 0; n++)
            if (set->adjustments[n].change > 0 &&
                kinds[set->adjustments[n].species].region == kinds[species].region)
                row = set->adjustments[n].row;
        set->rows += row == set->rows;
        *HX_APPEND(set->adjustments, set->count) = (adjustment){species, change, row};
    }
}

static void fill_table(const hx_lattice *lattice, adjustment_set *set, size_t tiles)
{
    set->table = hx_allocate((set->rows + 1) * tiles, sizeof *set->table);
    set->assigned = set->table + set->rows * tiles;
    for (size_t n = 0, rows = 0; n < (size_t)set->count; n++) {
        const adjustment *item = &set->adjustments[n];
        uint64_t *row = set->table + item->row * tiles;
        if (item->change > 0 && item->row == rows)
            hx_count_room(lattice, lattice->chemistry.kinds[item->species].region, row);
        for (uint32_t local = 0; local < lattice->tile_count && item->change < 0; local++)
            row[lattice->tiles[local].number] = lattice->tiles[local].counts[item->species];
        rows += item->row == rows;
    }
    hx_world_sum(lattice->world, set->table, set->rows * tiles);
}

/* Voxels that have just been freed count as room. */
static void credit_room(const hx_lattice *lattice, adjustment_set *set, int region, size_t tiles)
{
    for (int n = 0; n < set->count; n++)
        if (set->adjustments[n].change > 0 &&
            lattice->chemistry.kinds[set->adjustments[n].species].region == region) {
            for (size_t tile = 0; tile < tiles; tile++)
                set->table[set->adjustments[n].row * tiles + tile] += set->assigned[tile];
            return;
        }
}

static bool apply_adjustment(hx_lattice *lattice, adjustment_set *set, const adjustment *item,
                             hx_error *error)
{
    const hx_species_chemistry *kind = &lattice->chemistry.kinds[item->species];
    uint32_t tiles = hx_tiling_total(&lattice->tiling);
    hx_tile_capacities capacities = {tiles, set->table + item->row * tiles,
                                     item->change > 0 ? hx_even_weights(lattice, kind->region) : NULL};
    memset(set->assigned, 0, tiles * sizeof *set->assigned);
    if (!hx_distribute(&set->random, &capacities, (uint64_t)fmin(fabs(item->change), 0x1p62), set->assigned))
        return hx_fail(
            error, HX_FAILED,
            "the lattice is full at time %g: it has no room for %.0f more molecules of '%s'; use a "
            "smaller --radius, a larger --volume with fewer --molecules, or --well-mixed %s",
            lattice->time, item->change, hx_lattice_species_id(lattice, item->species),
            hx_lattice_species_id(lattice, item->species));
    for (uint32_t local = 0; local < lattice->tile_count; local++) {
        hx_worker *worker = hx_turn_begin(lattice, 0, local);
        hx_tile *tile = worker->tile;
        hx_room_list room = {0};
        for (uint64_t left = set->assigned[tile->number]; left > 0; left--)
            if (item->change < 0)
                hx_destroy_molecule(worker, kind->walk, hx_list_pick(lattice, tile, item->species));
            else
                hx_create_molecule(
                    worker, item->species,
                    hx_find_more_room(worker, kind->region, tile->patches[kind->region].bounds, &room));
        free(room.places);
    }
    if (item->change < 0)
        credit_room(lattice, set, kind->region, tiles);
    lattice->totals[item->species] = (uint64_t)wanted_count(lattice, item->species);
    return true;
}

static bool follow_solver(hx_lattice *lattice, hx_error *error)
{
    adjustment_set set = {.random =
                              hx_random_stream(lattice->keys[HX_FOR_CENSUS], lattice->schedule.censuses, 0)};
    list_adjustments(lattice, &set);
    bool ok = true;
    if (set.count)
        fill_table(lattice, &set, hx_tiling_total(&lattice->tiling));
    for (int rising = 0; rising < 2; rising++)
        for (int n = 0; n < set.count && ok; n++)
            if ((set.adjustments[n].change > 0) == rising)
                ok = apply_adjustment(lattice, &set, &set.adjustments[n], error);
    if (ok && set.count)
        hx_halo_exchange(lattice);
    free(set.adjustments);
    free(set.table);
    return ok;
}

static bool run_well_mixed(hx_lattice *lattice, hx_error *error)
{
    const hx_plan *plan = lattice->plan;
    lattice->schedule.censuses++;
    lattice->schedule.census_time = lattice->time;
    hx_census_count(lattice);
    uint64_t firings = hx_well_mixed_firings(lattice->well_mixed);
    if (!hx_well_mixed_has_taken_over(lattice->well_mixed) && !hx_pass_on_counts(lattice, error))
        return false;
    do {
        if (!hx_well_mixed_advance(lattice->well_mixed, lattice->time, UINT32_MAX, error))
            return false;
    } while (hx_well_mixed_time(lattice->well_mixed) < lattice->time);
    lattice->common.reactions += hx_well_mixed_firings(lattice->well_mixed) - firings;
    for (int region = 0; region < plan->space.region_count && plan->choices->may_overflow; region++)
        if (outgrows_region(lattice, region))
            hx_well_mixed_take_over(lattice->well_mixed);
    return follow_solver(lattice, error);
}

/* What the mesh changes may trigger an event, which may act on the mesh in turn. */
bool hx_census_take(hx_lattice *lattice, hx_error *error)
{
    enum { LONGEST_CASCADE = 1000 };
    hx_local_begin(lattice->local);
    bool changed = true;
    for (int round = 0; changed && round < LONGEST_CASCADE; round++)
        if (!run_well_mixed(lattice, error) || !hx_local_advance(lattice->local, &changed, error))
            return false;
    return !changed ||
           hx_fail(error, HX_FAILED, "events trigger one another without end at time %g", lattice->time);
}
