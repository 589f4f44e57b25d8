/* The loops that test and flip occupancy bits, which each kernel compiles for its own instruction set.
 * Unrolling them further makes them slower. */
#ifndef HX_LATTICE_DIFFUSION_HOP_H
#define HX_LATTICE_DIFFUSION_HOP_H

#include "lattice/diffusion/kernel.h"

#include <stddef.h>

#define HX_INLINE static inline __attribute__((always_inline))

/* Sets the bit at an address, and returns 1 if it was clear. */
HX_INLINE uint32_t hx_hop_claim(uint32_t *words, uint32_t address)
{
    uint32_t word = words[address / 32], vacant;
#if defined(__x86_64__) && defined(__GCC_ASM_FLAG_OUTPUTS__)
    __asm__("bts %2, %0" : "+r"(word), "=@ccnc"(vacant) : "r"(address));
#else
    vacant = ~word >> address % 32 & 1;
    word |= UINT32_C(1) << address % 32;
#endif
    words[address / 32] = word;
    return vacant;
}

/* Hops a whole group of lanes that all may move and none may react, and returns those that moved. In a crowd
 * the processor cannot predict whether a voxel is vacant, so there is no branch on it. */
HX_INLINE uint32_t hx_hop_crowd(const uint32_t *from, const uint32_t *to, uint32_t *restrict words)
{
    uint32_t moved = 0;
#pragma GCC unroll 1
    for (size_t four = 0; four < HX_LANES; four += 4, moved = moved >> 4 | moved << 28)
#pragma GCC unroll 4
        for (size_t n = 0; n < 4; n++) {
            uint32_t start = from[four + n], vacant = hx_hop_claim(words, to[four + n]);
            words[start / 32] ^= vacant << start % 32;
            moved += vacant << n;
        }
    return moved;
}

HX_INLINE void hx_hop_fetch(const hx_batch *batch, const uint32_t *words, size_t lane)
{
    __builtin_prefetch(&words[batch->from[lane] / 32], 1);
    __builtin_prefetch(&words[batch->to[lane] / 32], 1);
}

/* Hops lanes of a dilute lattice that all may move, up to the first whose target is occupied. Returns that
 * lane, or `end`. */
HX_INLINE uint32_t hx_hop_freely(const hx_batch *batch, uint32_t *restrict words, size_t lane, size_t end,
                                 size_t ahead)
{
#pragma GCC unroll 2
    for (; lane < end; lane++) {
        if (ahead)
            hx_hop_fetch(batch, words, lane + ahead);
        uint32_t start = batch->from[lane];
        if (__builtin_expect(!hx_hop_claim(words, batch->to[lane]), 0))
            break;
        words[start / 32] ^= UINT32_C(1) << start % 32;
    }
    return (uint32_t)lane;
}

/* The next three functions hop the `chosen` lanes of a group, and return the first that collides, or
 * HX_LANES. This one is for consecutive lanes in a crowd, which all may move. */
HX_INLINE uint32_t hx_hop_run(hx_batch *batch, uint32_t base, uint32_t chosen, uint32_t *restrict words)
{
    const uint32_t *from = batch->from + base, *to = batch->to + base,
                   probes = batch->probes.groups[base / HX_LANES];
    uint32_t blocked = 0;
    size_t n = (size_t)__builtin_ctz(chosen);
    for (uint32_t lane = chosen & -chosen; lane & chosen; lane <<= 1, n++) {
        uint32_t start = from[n], vacant = hx_hop_claim(words, to[n]);
        words[start / 32] ^= vacant << start % 32;
        blocked |= lane & (vacant - 1);
        if (__builtin_expect(blocked & probes, 0))
            break;
    }
    batch->moves.groups[base / HX_LANES] &= ~blocked;
    return blocked & probes ? (uint32_t)n : HX_LANES;
}

/* This one is for any lanes. Those that may neither move nor react cost nothing. */
HX_INLINE uint32_t hx_hop_some(hx_batch *batch, uint32_t base, uint32_t chosen, uint32_t *restrict words)
{
    uint32_t moves = batch->moves.groups[base / HX_LANES], probes = batch->probes.groups[base / HX_LANES];
    const uint32_t *from = batch->from + base, *to = batch->to + base;
    uint32_t stop = HX_LANES;
    for (chosen &= moves | probes; chosen; chosen &= chosen - 1) {
        uint32_t n = (uint32_t)__builtin_ctz(chosen), before = words[to[n] / 32];
        uint32_t taken = before >> to[n] % 32 & 1;
        moves &= ~(taken << n);
        if (__builtin_expect(taken & probes >> n, 0)) {
            stop = n;
            break;
        }
        uint32_t goes = moves >> n & 1;
        words[to[n] / 32] = before | goes << to[n] % 32;
        words[from[n] / 32] ^= goes << from[n] % 32;
    }
    batch->moves.groups[base / HX_LANES] = moves;
    return stop;
}

/* This one is for consecutive lanes in a dilute lattice, which all may move. */
HX_INLINE uint32_t hx_hop_dilute(hx_batch *batch, uint32_t base, uint32_t chosen, uint32_t *words,
                                 size_t ahead)
{
    uint32_t lane = base + (uint32_t)__builtin_ctz(chosen),
             end = base + HX_LANES - (uint32_t)__builtin_clz(chosen);
    for (; (lane = hx_hop_freely(batch, words, lane, end, ahead)) < end; lane++) {
        hx_lane_drop(&batch->moves, lane);
        if (hx_lane_in(&batch->probes, lane))
            return lane - base;
    }
    return HX_LANES;
}

HX_INLINE void hx_hop_fetch_group(const hx_batch *batch, const uint32_t *words, uint32_t base, uint32_t end)
{
    if (base >= end)
        return;
    uint32_t lanes = batch->moves.groups[base / HX_LANES] | batch->probes.groups[base / HX_LANES];
    for (lanes &= hx_lanes_between(base, base, end); lanes; lanes &= lanes - 1)
        hx_hop_fetch(batch, words, base + (uint32_t)__builtin_ctz(lanes));
}

HX_INLINE uint32_t hx_hop_group(hx_batch *batch, uint32_t *words, uint32_t base, uint32_t chosen,
                                uint32_t end, hx_hop_regime regime)
{
    uint32_t *moves = &batch->moves.groups[base / HX_LANES];
    bool all_may_move = !(chosen & ~*moves);
    if (regime == HX_UNCACHED) {
        if (all_may_move && base + 2 * HX_LANES <= end)
            return hx_hop_dilute(batch, base, chosen, words, HX_LANES);
        hx_hop_fetch_group(batch, words, base + HX_LANES, end);
    } else if (regime == HX_DILUTE) {
        hx_prefetch_next_row(&batch->ahead);
    }
    if (!all_may_move)
        return hx_hop_some(batch, base, chosen, words);
    if (regime != HX_CROWDED)
        return hx_hop_dilute(batch, base, chosen, words, 0);
    if ((chosen & ~batch->probes.groups[base / HX_LANES]) != UINT32_MAX)
        return hx_hop_run(batch, base, chosen, words);
    *moves = hx_hop_crowd(batch->from + base, batch->to + base, words);
    return HX_LANES;
}

HX_INLINE uint32_t hx_hop_lanes(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end,
                                hx_hop_regime regime)
{
    if (regime == HX_UNCACHED && first == 0)
        hx_hop_fetch_group(batch, words, 0, end);
    for (uint32_t base = first / HX_LANES * HX_LANES; base < end && first < end; base += HX_LANES) {
        uint32_t stop = hx_hop_group(batch, words, base, hx_lanes_between(base, first, end), end, regime);
        if (stop < HX_LANES)
            return base + stop;
    }
    return end;
}

#endif
