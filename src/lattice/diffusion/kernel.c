/* The portable kernel, and what all kernels share. */
#include "lattice/diffusion/kernel.h"

#include "base/memory.h"
#include "lattice/diffusion/hop.h"

#include <string.h>

static void draw_group(const hx_aim *aim, uint32_t first, uint16_t draws[HX_LANES])
{
    for (uint32_t block = 0; block < HX_LANES / 8; block++) {
        uint32_t counter[4] = {first / 8 + block, aim->tile, (uint32_t)aim->event,
                               (uint32_t)(aim->event >> 32)};
        uint32_t words[4];
        hx_philox(aim->key, counter, words);
        for (uint32_t half = 0; half < 8; half++)
            draws[block / 2 * 16 + block % 2 * 4 + half / 4 * 8 + half % 4] =
                (uint16_t)(words[half / 2] >> half % 2 * 16);
    }
}

static void aim_batch(const hx_aim *shared, const hx_place *places, uint32_t first, uint32_t count,
                      hx_batch *batch)
{
    const hx_aim aim = *shared;
    for (uint32_t base = 0; base < count; base += HX_LANES) {
        uint16_t draws[HX_LANES];
        uint32_t moves = 0, probes = 0;
        draw_group(&aim, first + base, draws);
        for (uint32_t lane = base; lane < base + HX_LANES && lane < count; lane++) {
            hx_place place = places[first + lane];
            uint32_t thrice = 3U * draws[lane - base], luck = thrice % HX_LUCKS;
            hx_place target = place + aim.steps->packed[hx_place_parity(place)][thrice / HX_LUCKS];
            batch->target[lane] = target;
            if (aim.addressed) {
                batch->from[lane] = hx_place_address(place, aim.strides);
                batch->to[lane] = hx_place_address(target, aim.strides);
            }
            moves |= (uint32_t)(luck < aim.move_limit) << (lane - base);
            probes |= (uint32_t)(luck < aim.probe_limit) << (lane - base);
        }
        batch->moves.groups[base / HX_LANES] = moves;
        batch->probes.groups[base / HX_LANES] = probes;
    }
}

static uint32_t hop(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, hx_terrain terrain)
{
    return hx_hop_lanes(batch, words, first, end, terrain);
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

static void mark(hx_sketch sketch, const hx_place *places, uint32_t count)
{
    for (uint32_t index = 0; index < count; index++)
        *hx_sketch_word(sketch, places[index]) |= hx_sketch_pattern(places[index]);
}

static uint32_t sift(hx_sketch sketch, const hx_place *places, uint32_t count, uint32_t *claimed)
{
    uint32_t found = 0;
    for (uint32_t index = 0; index < count; index++) {
        uint32_t *word = hx_sketch_word(sketch, places[index]), pattern = hx_sketch_pattern(places[index]);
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

const hx_kernel hx_kernel_portable = {"portable", aim_batch, hop, commit, outside, find, mark, sift, rim};

const hx_kernel *hx_kernel_choose(const char *name)
{
#ifdef HX_X86_KERNELS
    bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
    const hx_kernel *usable[] = {avx512 ? &hx_kernel_avx512 : NULL, avx2 ? &hx_kernel_avx2 : NULL,
                                 &hx_kernel_portable};
#else
    const hx_kernel *usable[] = {&hx_kernel_portable};
#endif
    for (size_t n = 0; n < HX_LENGTH(usable); n++)
        if (usable[n] && (!name || strcmp(name, usable[n]->name) == 0))
            return usable[n];
    return NULL;
}

hx_steps hx_steps_make(const hx_grid *grid, int order)
{
    hx_steps steps = {0};
    for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
        const int8_t *step = grid->stencil[0][(direction + order) % HX_NEIGHBOURS];
        for (int axis = 0; axis < 3; axis++)
            steps.even[axis][direction] = step[axis];
        for (int parity = 0; parity < 4; parity++) {
            int j = parity % 2, k = parity / 2;
            steps.packed[parity][direction] =
                hx_place_pack(j == k ? step[0] : -step[0], k ? -step[1] : step[1], step[2]);
        }
    }
    return steps;
}
