/* The portable kernel, and what all kernels share. */
#include "lattice/kernel.h"

#include "base/memory.h"

#include <string.h>

enum { FETCH_DISTANCE = 24 };

static void draw_words(const hx_aim *aim, uint32_t first, uint32_t words[HX_LANES])
{
    for (uint32_t block = 0; block < HX_LANES / 4; block++) {
        uint32_t counter[4] = {first / 4 + block, aim->tile, (uint32_t)aim->event,
                               (uint32_t)(aim->event >> 32)};
        uint32_t drawn[4];
        hx_philox(aim->key, counter, drawn);
        for (uint32_t word = 0; word < 4; word++)
            words[2 * block + word % 2 + word / 2 * 16] = drawn[word];
    }
}

static void aim_batch(const hx_aim *shared, const hx_place *places, uint32_t first, uint32_t count,
                      hx_batch *batch)
{
    const hx_aim aim = *shared;
    uint32_t words[HX_LANES] = {0};
    for (uint32_t lane = 0; lane < count; lane++) {
        if (lane % HX_LANES == 0)
            draw_words(&aim, first + lane, words);
        hx_place place = places[first + lane];
        uint32_t alive = place == HX_DEAD ? 0 : UINT32_MAX;
        uint32_t thirds = 3 * (words[lane % HX_LANES] >> 2), luck = (thirds << 4) - 1;
        hx_place target = (place + aim.steps->packed[hx_place_parity(place)][thirds >> 28]) & alive;
        uint32_t bit = hx_place_bit(target) & alive;
        batch->target[lane] = target;
        batch->from_word[lane] = hx_place_word(place, aim.strides);
        batch->to_word[lane] = hx_place_word(target, aim.strides);
        batch->from_bit[lane] = hx_place_bit(place);
        batch->move_bit[lane] = luck < aim.move_limit ? bit : 0;
        batch->probe_bit[lane] = luck < aim.probe_limit ? bit : 0;
    }
}

static void commit(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end)
{
    for (uint32_t lane = first; lane < end; lane++)
        places[lane] ^= (places[lane] ^ batch->target[lane]) & -(uint32_t)(batch->from_bit[lane] != 0);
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

const hx_kernel hx_kernel_portable = {"portable", aim_batch, commit, outside, find};

const hx_kernel *hx_kernel_choose(const char *name)
{
    const hx_kernel *usable[] = {
#ifdef HX_X86_KERNELS
        __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") ? &hx_kernel_avx512 : NULL,
        __builtin_cpu_supports("avx2") ? &hx_kernel_avx2 : NULL,
#endif
        &hx_kernel_portable};
    for (size_t n = 0; n < HX_LENGTH(usable); n++)
        if (usable[n] && (!name || strcmp(name, usable[n]->name) == 0))
            return usable[n];
    return NULL;
}

hx_steps hx_steps_make(const hx_grid *grid)
{
    hx_steps steps = {0};
    for (int parity = 0; parity < 4; parity++)
        for (int direction = 0; direction < HX_NEIGHBOURS; direction++) {
            const int8_t *step = grid->stencil[parity][direction];
            steps.packed[parity][direction] = hx_place_step(step);
            steps.compact[parity][direction] =
                (uint8_t)((step[0] + 1) | (step[1] + 1) << 2 | (step[2] + 1) << 4);
        }
    return steps;
}

uint32_t hx_luck_limit(double chance)
{
    return chance < 1 ? (uint32_t)(chance * 0x1p32) : UINT32_MAX;
}

/* Whether a voxel is vacant is a toss-up in a crowd, so nothing here branches on it. */
static inline bool hop(hx_batch *restrict batch, uint32_t *restrict words, size_t lane)
{
    uint32_t *to = &words[batch->to_word[lane]], occupied = *to;
    if (__builtin_expect(occupied & batch->probe_bit[lane], 0)) {
        batch->from_bit[lane] = 0;
        return false;
    }
    uint32_t after = occupied | batch->move_bit[lane];
    uint32_t vacated = batch->from_bit[lane] & -(uint32_t)(occupied < after);
    *to = after;
    words[batch->from_word[lane]] ^= vacated;
    batch->from_bit[lane] = vacated;
    return true;
}

static inline void fetch(const hx_batch *batch, const uint32_t *words, size_t lane)
{
    __builtin_prefetch(&words[batch->from_word[lane]], 1);
    __builtin_prefetch(&words[batch->to_word[lane]], 1);
}

uint32_t hx_batch_hop(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, bool fetch_ahead)
{
    size_t lane = first;
    if (fetch_ahead) {
        for (size_t ahead = lane; ahead < lane + FETCH_DISTANCE && ahead < end; ahead++)
            fetch(batch, words, ahead);
        for (; lane + FETCH_DISTANCE < end; lane++) {
            fetch(batch, words, lane + FETCH_DISTANCE);
            if (!hop(batch, words, lane))
                return (uint32_t)lane;
        }
    }
#pragma GCC unroll 4
    for (; lane < end; lane++)
        if (!hop(batch, words, lane))
            break;
    return (uint32_t)lane;
}

/* Whether any bit is set in the cube of 27 voxels about a place, which has corners in at most four
 * words of each of its three planes. */
static inline bool any_around(const uint32_t *words, hx_strides strides, hx_place place)
{
    hx_place low = place - hx_place_pack(1, 1, 1), high = place + hx_place_pack(1, 1, 1);
    const uint32_t *planes[3] = {words + hx_place_word(low & 0xff0000, strides),
                                 words + hx_place_word(place & 0xff0000, strides),
                                 words + hx_place_word(high & 0xff0000, strides)};
    uint32_t columns[2] = {hx_place_word(low & 0xff, strides), hx_place_word(high & 0xff, strides)};
    uint32_t rows[2] = {hx_place_word(low & 0xff00, strides), hx_place_word(high & 0xff00, strides)};
    uint32_t column_bits[2] = {7U << (low & 7) & 0xff, 7U << (high & 7) >> 2};
    uint32_t row_bits[2] = {0x010101U << (low >> 5 & 24), 0x01010100U >> (~high >> 5 & 24)}, any = 0;
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; corner++) {
        uint32_t word = columns[corner % 2] + rows[corner / 2];
        any |= (planes[0][word] | planes[1][word] | planes[2][word]) &
               column_bits[corner % 2] * row_bits[corner / 2];
    }
    return any;
}

uint32_t hx_batch_hop_loners(hx_batch *batch, uint32_t *words, hx_strides strides, const hx_place *places,
                             uint32_t first, uint32_t end)
{
    for (uint32_t lane = first; lane < end; lane++) {
        uint32_t *from = &words[batch->from_word[lane]], before = *from;
        if (places[lane] == HX_DEAD)
            return lane;
        *from = before ^ batch->from_bit[lane];
        if (any_around(words, strides, places[lane])) {
            *from = before;
            return lane;
        }
        if (batch->move_bit[lane]) {
            words[batch->to_word[lane]] |= batch->move_bit[lane];
        } else {
            *from = before;
            batch->from_bit[lane] = 0;
        }
    }
    return end;
}
