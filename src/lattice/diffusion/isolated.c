#include "lattice/diffusion/isolated.h"

enum { AHEAD = 12 };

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

uint32_t hx_isolated_hop(hx_batch *batch, uint32_t *words, hx_strides strides, const hx_place *places,
                         uint32_t first, uint32_t end)
{
    for (uint32_t lane = first; lane < end; lane++) {
        if (lane + AHEAD < end)
            __builtin_prefetch(&words[batch->from[lane + AHEAD] / 32], 1);
        if (places[lane] == HX_DEAD)
            return lane;
        uint32_t *from = &words[batch->from[lane] / 32], before = *from;
        *from = before ^ UINT32_C(1) << batch->from[lane] % 32;
        if (any_around(words, strides, places[lane])) {
            *from = before;
            return lane;
        }
        if (hx_lane_in(&batch->moves, lane))
            words[batch->to[lane] / 32] |= UINT32_C(1) << batch->to[lane] % 32;
        else
            *from = before;
    }
    return end;
}
