#include "lattice/deal.h"

enum { DEALT_SINGLY = 24 };

static uint64_t weight(const hx_deck *deck, uint32_t tile)
{
    return deck->weights && deck->room[tile] ? deck->weights[tile] : deck->room[tile];
}

static uint64_t give(const hx_deck *deck, uint32_t tile, uint64_t count, uint64_t *dealt)
{
    count = count < deck->room[tile] ? count : deck->room[tile];
    deck->room[tile] -= count;
    dealt[tile] += count;
    return count;
}

bool hx_deal(hx_random *random, const hx_deck *deck, uint64_t count, uint64_t *dealt)
{
    /* What a tile has no room for is dealt again. */
    while (count > 0) {
        uint64_t total = 0, room = 0;
        for (uint32_t tile = 0; tile < deck->tiles; tile++) {
            total += weight(deck, tile);
            room += weight(deck, tile) ? deck->room[tile] : 0;
        }
        if (room < count)
            return false;
        if (count <= DEALT_SINGLY || total < count) {
            uint64_t ticket = (uint64_t)(hx_random_uniform(random) * (double)total);
            uint32_t tile = 0;
            for (ticket -= ticket == total; ticket >= weight(deck, tile); tile++)
                ticket -= weight(deck, tile);
            count -= give(deck, tile, 1, dealt);
            continue;
        }
        for (uint64_t tile = 0, left = count; tile < deck->tiles && left > 0; tile++) {
            uint64_t own = weight(deck, (uint32_t)tile),
                     drawn = hx_random_hypergeometric(random, total, left, own);
            total -= own;
            left -= drawn;
            count -= give(deck, (uint32_t)tile, drawn, dealt);
        }
    }
    return true;
}

void hx_count_room(const hx_lattice *lattice, int region, uint64_t *room)
{
    for (const hx_tile *tile = lattice->tiles; tile != lattice->tiles + lattice->tile_count; tile++) {
        room[tile->number] = tile->patches[region].voxels;
        for (int walk = 0; walk < lattice->plan->walk_count; walk++)
            if (lattice->plan->walks[walk].region == region)
                room[tile->number] -= tile->lists[walk].count;
    }
}

const uint64_t *hx_even_weights(const hx_lattice *lattice, int region)
{
    return lattice->plan->space.regions[region].membrane ? hx_tile_sizes(lattice, region) : NULL;
}
