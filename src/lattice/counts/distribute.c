#include "lattice/counts/distribute.h"

#include "base/memory.h"
#include "geometry/labels.h"
#include "lattice/domain/block.h"
#include "lattice/domain/levels.h"

#include <stdlib.h>

enum { MOST_DRAWN_SINGLY = 24 };

static uint64_t weight(const hx_tile_capacities *capacities, uint32_t tile)
{
    return capacities->weights && capacities->room[tile] ? capacities->weights[tile] : capacities->room[tile];
}

static uint64_t give(const hx_tile_capacities *capacities, uint32_t tile, uint64_t count, uint64_t *assigned)
{
    count = count < capacities->room[tile] ? count : capacities->room[tile];
    capacities->room[tile] -= count;
    assigned[tile] += count;
    return count;
}

bool hx_distribute(hx_random *random, const hx_tile_capacities *capacities, uint64_t count,
                   uint64_t *assigned)
{
    /* Molecules that a tile has no room for are distributed again. */
    while (count > 0) {
        uint64_t total = 0, room = 0;
        for (uint32_t tile = 0; tile < capacities->tiles; tile++) {
            total += weight(capacities, tile);
            room += weight(capacities, tile) ? capacities->room[tile] : 0;
        }
        if (room < count)
            return false;
        if (count <= MOST_DRAWN_SINGLY || total < count) {
            uint64_t selector = (uint64_t)(hx_random_uniform(random) * (double)total);
            uint32_t tile = 0;
            for (selector -= selector == total; selector >= weight(capacities, tile); tile++)
                selector -= weight(capacities, tile);
            count -= give(capacities, tile, 1, assigned);
            continue;
        }
        for (uint64_t tile = 0, left = count; tile < capacities->tiles && left > 0; tile++) {
            uint64_t own = weight(capacities, (uint32_t)tile),
                     drawn = hx_random_hypergeometric(random, total, left, own);
            total -= own;
            left -= drawn;
            count -= give(capacities, (uint32_t)tile, drawn, assigned);
        }
    }
    return true;
}

static uint64_t voxels_of(const hx_tiling *tiling, const hx_box *tiles)
{
    hx_box box;
    for (int axis = 0; axis < 3; axis++) {
        box.low[axis] = hx_tiling_start(tiling, axis, tiles->low[axis]);
        box.high[axis] = hx_tiling_start(tiling, axis, tiles->high[axis]);
    }
    return hx_box_voxels(&box);
}

/* Distributes `counts`, by species, over a box of tiles, and overwrites them. `part` numbers the box for its
 * random stream: the halves of part n are parts 2n and 2n + 1. */
static void distribute_part(const hx_lattice *lattice, const hx_box *tiles, uint64_t part, uint64_t *counts,
                            uint64_t *assigned)
{
    const hx_decomposition *block = &lattice->block;
    size_t species_count = (size_t)lattice->plan->species_count;
    hx_box own = {{block->low[0], block->low[1], block->low[2]},
                  {block->high[0], block->high[1], block->high[2]}};
    hx_box shared = hx_box_overlap(tiles, &own), halves[2];
    if (hx_box_voxels(&shared) == 0)
        return;
    if (!hx_box_halve(tiles, 1, halves)) {
        size_t local = (size_t)(hx_block_tile(lattice, tiles->low) - lattice->tiles);
        for (size_t species = 0; species < species_count; species++)
            assigned[species * lattice->tile_count + local] = counts[species];
        return;
    }
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_POPULATION], part, 1);
    uint64_t vacant = voxels_of(&lattice->tiling, tiles), vacant_first = voxels_of(&lattice->tiling, halves);
    uint64_t *first = hx_allocate(species_count, sizeof *first);
    for (size_t species = 0; species < species_count; species++) {
        first[species] = hx_random_hypergeometric(&random, vacant, counts[species], vacant_first);
        vacant -= counts[species];
        vacant_first -= first[species];
        counts[species] -= first[species];
    }
    distribute_part(lattice, &halves[0], 2 * part, first, assigned);
    distribute_part(lattice, &halves[1], 2 * part + 1, counts, assigned);
    free(first);
}

uint64_t *hx_distribute_by_halves(const hx_lattice *lattice)
{
    const hx_plan *plan = lattice->plan;
    const int32_t *tiles = lattice->tiling.counts;
    uint64_t *counts = hx_allocate((size_t)plan->species_count, sizeof *counts);
    uint64_t *assigned = hx_allocate((size_t)plan->species_count * lattice->tile_count, sizeof *assigned);
    for (int species = 0; species < plan->species_count; species++)
        counts[species] = plan->species[species].walk == HX_NONE ? 0 : plan->species[species].count;
    distribute_part(lattice, &(hx_box){{0}, {tiles[0], tiles[1], tiles[2]}}, 1, counts, assigned);
    free(counts);
    return assigned;
}

void hx_count_room(const hx_lattice *lattice, int region, uint64_t *room)
{
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++) {
        room[tile->number] = tile->patches[region].voxels * (uint64_t)hx_levels_of(lattice, region);
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            if (lattice->plan->walks[walk].region == region)
                room[tile->number] -= tile->lists[walk].count;
    }
}

const uint64_t *hx_even_weights(const hx_lattice *lattice, int region)
{
    return lattice->layers[region].tile_areas;
}
