#include "lattice/invariants.h"

#include "base/assertion.h"
#include "lattice/domain/block.h"
#include "lattice/domain/occupancy.h"

/* Work is counted in hops. A check is charged about ten times what it costs, so that checks take a small
 * part of a run. */
enum { WORK_A_PASS = 200, CHARGE_A_MOLECULE = 100, CHARGE_A_VOXEL = 2 };

static const char *check_outboxes(const hx_lattice *lattice, const hx_tile *tile)
{
    for (int face = 0; face < HX_FACES; face++)
        if (tile->outboxes[face].count || (tile->inboxes && tile->inboxes[face].count))
            return "outboxes and inboxes are empty between passes";
    for (int thread = 0; thread < lattice->worker_count; thread++)
        if (lattice->workers[thread].removal_count)
            return "no removal is still deferred between passes";
    return NULL;
}

static const char *check_list(const hx_lattice *lattice, const hx_tile *tile, int walk)
{
    const hx_walk_parameters *parameters = &lattice->chemistry.walks[walk];
    const hx_list *list = &tile->lists[walk];
    uint32_t by_slot[UINT8_MAX + 1] = {0}, counted = 0, local = (uint32_t)(tile - lattice->tiles);
    for (uint32_t index = 0; index < list->count; index++) {
        if (!hx_zone_holds(tile->bounds, list->places[index]))
            return "molecules lie inside their tile between passes";
        by_slot[list->places[index] >> 24]++;
    }
    int slot = 0;
    while (slot < parameters->species_count && by_slot[slot] == tile->counts[parameters->species[slot]])
        counted += by_slot[slot++];
    if (slot < parameters->species_count || counted != list->count)
        return "a tile's counts agree with its lists";
    bool populated = hx_set_of(lattice, lattice->populated, walk)[local / 64] >> local % 64 & 1;
    return populated == (list->count > 0) ? NULL : "a tile is marked as populated if its list is not empty";
}

static bool bit_at(const hx_lattice *lattice, const hx_tile *tile, uint32_t *words, hx_place place)
{
    return words && *hx_word_at(lattice, tile, words, place) & hx_place_bit(place);
}

/* The set bits of a layer within the tile, apart from those of walls. */
static uint32_t count_bits(const hx_lattice *lattice, const hx_tile *tile, const hx_layer *layer)
{
    const hx_zone bounds = tile->bounds;
    uint32_t count = 0;
    for (int32_t k = hx_place_index(bounds.low, 2); k <= hx_place_index(bounds.last, 2); k++)
        for (int32_t j = hx_place_index(bounds.low, 1); j <= hx_place_index(bounds.last, 1); j++)
            for (int32_t i = hx_place_index(bounds.low, 0), last = hx_place_index(bounds.last, 0), end;
                 i <= last; i = end) {
                end = ((i | (HX_BRICK - 1)) < last ? i | (HX_BRICK - 1) : last) + 1;
                hx_place first = hx_place_pack(i, j, k);
                uint32_t word = *hx_word_at(lattice, tile, layer->words, first);
                if (layer->walls)
                    word ^= *hx_word_at(lattice, tile, layer->walls, first);
                count += (uint32_t)__builtin_popcount(word & hx_place_bit(first) * ((1U << (end - i)) - 1));
            }
    return count;
}

/* Adds a list's places at one level to `seen`, and those that should have a bit to `bits`. */
static const char *check_places(const hx_lattice *lattice, const hx_tile *tile, int walk, int level,
                                hx_table *seen, uint32_t *bits)
{
    int region = lattice->plan->walks[walk].region;
    const hx_layer *layer = &lattice->layers[hx_layer_at(lattice, region, level)];
    const uint32_t *tags = tile->lists[walk].tags;
    for (uint32_t index = 0; index < tile->lists[walk].count; index++) {
        hx_place place = tile->lists[walk].places[index] & HX_INDICES;
        if (tags && hx_tag_level(lattice, tags[index]) != level)
            continue;
        if (hx_table_get(seen, place))
            return "a voxel holds at most one molecule";
        hx_table_put(seen, place, 0);
        if (lattice->plan->space.regions[region].membrane ? !hx_patch_site(&tile->patches[region], place)
                                                          : bit_at(lattice, tile, layer->walls, place))
            return "molecules lie in their own region";
        bool has_bit = !hx_sparse_at(tile, region, place);
        if (bit_at(lattice, tile, layer->words, place) != has_bit)
            return "a molecule's occupancy bit is set, except in the core of a sparse tile";
        *bits += has_bit;
    }
    return NULL;
}

static const char *check_layer(const hx_lattice *lattice, const hx_tile *tile, int region, int level)
{
    const char *broken = NULL;
    hx_table seen = {0};
    uint32_t bits = 0;
    for (int walk = 0; walk < lattice->plan->walk_count && !broken; walk++)
        if (lattice->plan->walks[walk].region == region)
            broken = check_places(lattice, tile, walk, level, &seen, &bits);
    hx_table_free(&seen);
    if (!broken && tile->patches[region].voxels &&
        count_bits(lattice, tile, &lattice->layers[hx_layer_at(lattice, region, level)]) != bits)
        return "every occupancy bit that is set belongs to a molecule or a wall";
    return broken;
}

const char *hx_broken_invariant(const hx_lattice *lattice, const hx_tile *tile)
{
    const char *broken = check_outboxes(lattice, tile);
    for (int walk = 0; walk < lattice->plan->walk_count && !broken; walk++)
        broken = check_list(lattice, tile, walk);
    for (int region = 0; region < lattice->plan->space.region_count && !broken; region++)
        for (int level = 0; level <= lattice->layers[region].highest_level && !broken; level++)
            broken = check_layer(lattice, tile, region, level);
    return broken;
}

void hx_assert_invariants(hx_lattice *lattice)
{
    lattice->checks.credit += (int64_t)lattice->pass.molecules + WORK_A_PASS;
    while (lattice->checks.credit > 0 && lattice->tile_count) {
        const hx_tile *tile = &lattice->tiles[lattice->checks.done++ % lattice->tile_count];
        const char *broken = hx_broken_invariant(lattice, tile);
        if (broken)
            hx_assertion_failed(__FILE__, __LINE__, broken);
        lattice->checks.credit -= CHARGE_A_VOXEL * (int64_t)hx_box_voxels(&tile->box);
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            lattice->checks.credit -= CHARGE_A_MOLECULE * (int64_t)tile->lists[walk].count;
    }
}
