/* The kernel in plain C. The vector kernels must give the same results. */
#include "lattice/diffusion/hop.h"

static void draw_group(const hx_proposal *proposal, uint32_t first, uint16_t draws[HX_LANES])
{
    for (uint32_t block = 0; block < HX_LANES / 8; block++) {
        uint32_t counter[4] = {first / 8 + block, proposal->tile, (uint32_t)proposal->event,
                               (uint32_t)(proposal->event >> 32)};
        uint32_t words[4];
        hx_philox(proposal->key, counter, words);
        for (uint32_t half = 0; half < 8; half++)
            draws[block / 2 * 16 + block % 2 * 4 + half / 4 * 8 + half % 4] =
                (uint16_t)(words[half / 2] >> half % 2 * 16);
    }
}

static void propose_batch(const hx_proposal *shared, const hx_place *places, uint32_t first, uint32_t count,
                          hx_batch *batch)
{
    const hx_proposal proposal = *shared;
    for (uint32_t base = 0; base < count; base += HX_LANES) {
        uint16_t draws[HX_LANES];
        uint32_t moves = 0, probes = 0;
        draw_group(&proposal, first + base, draws);
        for (uint32_t lane = base; lane < base + HX_LANES && lane < count; lane++) {
            hx_place place = places[first + lane];
            uint32_t thrice = 3U * draws[lane - base], variate = thrice % HX_VARIATES;
            hx_place target = place + proposal.steps->packed[hx_place_parity(place)][thrice / HX_VARIATES];
            batch->target[lane] = target;
            if (proposal.addressed) {
                batch->from[lane] = hx_place_address(place, proposal.strides);
                batch->to[lane] = hx_place_address(target, proposal.strides);
            }
            moves |= (uint32_t)(variate < proposal.move_limit) << (lane - base);
            probes |= (uint32_t)(variate < proposal.probe_limit) << (lane - base);
        }
        batch->moves.groups[base / HX_LANES] = moves;
        batch->probes.groups[base / HX_LANES] = probes;
    }
}

static uint32_t hop(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, hx_hop_regime regime)
{
    return hx_hop_lanes(batch, words, first, end, regime);
}

static void commit(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end)
{
    for (uint32_t lane = first; lane < end; lane++)
        places[lane] ^= (places[lane] ^ batch->target[lane]) & -(uint32_t)hx_lane_in(&batch->moves, lane);
}

static uint32_t outside(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices)
{
    uint32_t found = 0;
    for (uint32_t index = 0; index < count; index++) {
        indices[found] = index;
        found += !hx_zone_holds(bounds, places[index]);
    }
    return found;
}

static uint32_t find(const hx_place *places, uint32_t count, hx_place indices)
{
    uint32_t index = 0;
    while (index < count && (places[index] & HX_INDICES) != indices)
        index++;
    return index;
}

static void bloom_add(hx_bloom filter, const hx_place *places, uint32_t count)
{
    for (uint32_t index = 0; index < count; index++)
        *hx_bloom_word(filter, places[index]) |= hx_bloom_pattern(places[index]);
}

static uint32_t bloom_test_and_add(hx_bloom filter, const hx_place *places, uint32_t count, uint32_t *claimed)
{
    uint32_t found = 0;
    for (uint32_t index = 0; index < count; index++) {
        uint32_t *word = hx_bloom_word(filter, places[index]), pattern = hx_bloom_pattern(places[index]);
        if (!(pattern & ~*word))
            claimed[found++] = index;
        *word |= pattern;
    }
    return found;
}

static uint32_t rim(const hx_place *places, const hx_place *targets, uint32_t count, hx_zone core,
                    uint32_t *lanes)
{
    uint32_t found = 0;
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t ends = (hx_zone_holds(core, places[lane]) ? 0 : HX_FROM_RIM) |
                        (hx_zone_holds(core, targets[lane]) ? 0 : HX_TO_RIM);
        lanes[found] = lane | ends;
        found += ends != 0;
    }
    return found;
}

const hx_kernel hx_kernel_portable = {"portable", propose_batch,      hop, commit, outside, find,
                                      bloom_add,  bloom_test_and_add, rim};
