#include "lattice/diffusion/short_list.h"

#include "lattice/diffusion/lanes.h"
#include "lattice/diffusion/proposal.h"
#include "lattice/domain/lists.h"
#include "lattice/domain/sparse_tile.h"

void hx_short_list_sweep(hx_worker *worker, int walk)
{
    const hx_lattice *lattice = worker->lattice;
    hx_tile *tile = worker->tile;
    hx_list *list = &tile->lists[walk];
    const uint32_t count = list->count;
    if (list->shuffled < count)
        hx_list_shuffle(tile, walk);
    uint16_t draws[HX_SHORT_LIST];
    hx_random stream = hx_sweep_stream(lattice, tile, walk);
    hx_random_halves(&stream, draws, count);
    const hx_proposal proposal = hx_sweep_proposal(lattice, tile, walk);
    uint32_t *words = lattice->layers[lattice->plan->walks[walk].region].words + tile->first_word;
    /* A hop that ends here needs nothing but its two bits: it stays in the tile, unseen by other ranks. */
    const hx_zone plain = proposal.addressed ? tile->unseen : (hx_zone){HX_INDICES, 0};
    bool all_plain = true;
    worker->walk = walk;
    worker->has_dead = false;
    for (uint32_t index = 0; index < count; index++) {
        hx_place place = list->places[index];
        uint32_t thrice = 3U * draws[index], variate = thrice % HX_VARIATES;
        hx_place target = place + proposal.steps->packed[hx_place_parity(place)][thrice / HX_VARIATES];
        uint32_t moves = variate < proposal.move_limit, probes = variate < proposal.probe_limit;
        if (__builtin_expect(hx_zone_holds(plain, target), 1)) {
            uint64_t from = hx_address_of(lattice, place), to = hx_address_of(lattice, target);
            uint32_t taken = words[to / 32] >> to % 32 & 1, goes = moves & ~taken;
            if (__builtin_expect(!(taken & probes), 1)) {
                words[to / 32] |= goes << to % 32;
                words[from / 32] ^= goes << from % 32;
                list->places[index] = place ^ ((place ^ target) & -goes);
                continue;
            }
        }
        all_plain = false;
        hx_attempt(worker, index, target, moves, probes);
    }
    worker->walk = HX_NONE;
    worker->events.hops += count;
    tile->revision++;
    if (all_plain)
        return;
    worker->filter_built &= proposal.addressed;
    hx_list_compact(worker, tile, walk);
}
