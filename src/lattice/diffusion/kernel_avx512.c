#include "lattice/diffusion/kernel.h"

#include <string.h>

/* A test defines this as nothing, and supplies emulated instructions. */
#ifndef AVX512
#include <immintrin.h>
#define AVX512 __attribute__((target("avx512f,avx512bw")))
#endif

enum { WIDTH = 16, XOR_OF_THREE = 0x96, FIRST_SELECTS = 0xca };

AVX512 static inline __m512i all(uint32_t value)
{
    return _mm512_set1_epi32((int)value);
}

AVX512 static inline __mmask16 lanes_below(uint32_t count)
{
    return (__mmask16)(count >= WIDTH ? 0xffff : (1U << count) - 1);
}

AVX512 static inline uint64_t below(const __m512i variates[2], uint32_t limit)
{
    __m512i bound = _mm512_set1_epi16((short)limit);
    return _mm512_movepi8_mask(
        _mm512_packs_epi16(_mm512_sub_epi16(variates[0], bound), _mm512_sub_epi16(variates[1], bound)));
}

/* Draws `moves`, `probes` and a byte of direction for each lane of two groups, from lane `base` on. Eight
 * Philox blocks are computed side by side, each word in the low half of 64 bits. */
AVX512 static inline void draw(const hx_proposal *proposal, uint32_t first, uint32_t base, hx_batch *batch,
                               uint8_t *directions)
{
    static const uint32_t multipliers[] = HX_PHILOX_MULTIPLIERS, key_steps[] = HX_PHILOX_KEY_STEPS;
    const __m512i twelve = _mm512_set1_epi16(HX_NEIGHBOURS);
    __m512i a = _mm512_add_epi64(all((first + base) / 8), _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7));
    __m512i b = all(proposal->tile), c = all((uint32_t)proposal->event),
            d = all((uint32_t)(proposal->event >> 32));
#pragma GCC unroll 8
    for (uint32_t round = 0; round < HX_PHILOX_ROUNDS; round++) {
        __m512i of_a = _mm512_mul_epu32(a, all(multipliers[0]));
        __m512i of_c = _mm512_mul_epu32(c, all(multipliers[1]));
        a = _mm512_ternarylogic_epi32(_mm512_shuffle_epi32(of_c, _MM_PERM_CDAB), b,
                                      all(proposal->key.word[0] + round * key_steps[0]), XOR_OF_THREE);
        c = _mm512_ternarylogic_epi32(_mm512_shuffle_epi32(of_a, _MM_PERM_CDAB), d,
                                      all(proposal->key.word[1] + round * key_steps[1]), XOR_OF_THREE);
        b = of_c;
        d = of_a;
    }
    __m512i low = _mm512_mask_shuffle_epi32(a, 0xaaaa, b, _MM_PERM_CDAB),
            high = _mm512_mask_shuffle_epi32(c, 0xaaaa, d, _MM_PERM_CDAB);
    __m512i variates[2] = {_mm512_srli_epi16(_mm512_mullo_epi16(low, twelve), 2),
                           _mm512_srli_epi16(_mm512_mullo_epi16(high, twelve), 2)};
    _mm512_storeu_si512(directions + base, _mm512_packus_epi16(_mm512_mulhi_epu16(low, twelve),
                                                               _mm512_mulhi_epu16(high, twelve)));
    uint64_t moves = below(variates, proposal->move_limit), probes = below(variates, proposal->probe_limit);
    memcpy(&batch->moves.groups[base / HX_LANES], &moves, sizeof moves);
    memcpy(&batch->probes.groups[base / HX_LANES], &probes, sizeof probes);
}

/* The bits of `mask` from `some`, and the rest from `others`. */
AVX512 static inline __m512i merge(uint32_t mask, __m512i some, __m512i others)
{
    return _mm512_ternarylogic_epi32(all(mask), some, others, FIRST_SELECTS);
}

/* Addresses by k / 8, and by j / 8: a look-up is cheaper than a product. */
typedef struct {
    __m512i rows[2], planes[2];
} offsets;

AVX512 static inline __m512i address_of(__m512i place, const offsets *of)
{
    __m512i row = _mm512_permutex2var_epi32(of->rows[0], _mm512_srli_epi32(place, 11), of->rows[1]);
    __m512i plane = _mm512_permutex2var_epi32(of->planes[0], _mm512_srli_epi32(place, 19), of->planes[1]);
    __m512i bit = _mm512_madd_epi16(
        _mm512_maddubs_epi16(_mm512_and_si512(place, all(0x070707)), all(0x400801)), all(0x010001));
    return _mm512_add_epi32(_mm512_add_epi32(row, plane), merge(0x3e00, _mm512_slli_epi32(place, 6), bit));
}

AVX512 static inline __m512i target_of(const hx_steps *steps, __m512i place, const uint8_t *directions)
{
    __m512i index = merge(15, _mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)directions)),
                          _mm512_srli_epi32(place, 4));
    __m512i even = _mm512_permutex2var_epi32(_mm512_load_si512(steps->packed[0]), index,
                                             _mm512_load_si512(steps->packed[1]));
    __m512i odd = _mm512_permutex2var_epi32(_mm512_load_si512(steps->packed[2]), index,
                                            _mm512_load_si512(steps->packed[3]));
    return _mm512_add_epi32(place,
                            _mm512_mask_blend_epi32(_mm512_test_epi32_mask(place, all(0x10000)), even, odd));
}

AVX512 static void propose_batch(const hx_proposal *shared, const hx_place *places, uint32_t first,
                                 uint32_t count, hx_batch *batch)
{
    const hx_proposal proposal = *shared;
    _Alignas(64) uint8_t directions[HX_BATCH];
    for (uint32_t base = 0; base < count; base += 2 * HX_LANES)
        draw(&proposal, first, base, batch, directions);
    __m512i rising = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    uint32_t row = 32 * proposal.strides.row, plane = 32 * proposal.strides.plane;
    offsets of = {{_mm512_mullo_epi32(rising, all(row))}, {_mm512_mullo_epi32(rising, all(plane))}};
    of.rows[1] = _mm512_add_epi32(of.rows[0], all(WIDTH * row));
    of.planes[1] = _mm512_add_epi32(of.planes[0], all(WIDTH * plane));

    for (uint32_t lane = 0; lane < count; lane += WIDTH) {
        __m512i place = _mm512_loadu_si512(places + first + lane),
                target = target_of(proposal.steps, place, directions + lane);
        _mm512_store_si512(batch->target + lane, target);
        if (!proposal.addressed)
            continue;
        if (lane % (2 * HX_LANES) == 0)
            hx_prefetch_next_row(&batch->ahead);
        _mm512_store_si512(batch->from + lane, address_of(place, &of));
        _mm512_store_si512(batch->to + lane, address_of(target, &of));
    }
}

AVX512 static void commit(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end)
{
    for (uint32_t base = first / HX_LANES * HX_LANES; base < end; base += HX_LANES) {
        uint32_t moved = batch->moves.groups[base / HX_LANES] & hx_lanes_between(base, first, end);
        for (uint32_t lane = base; lane < base + HX_LANES; lane += WIDTH, moved >>= WIDTH)
            _mm512_storeu_si512(places + lane,
                                _mm512_mask_blend_epi32((__mmask16)moved, _mm512_loadu_si512(places + lane),
                                                        _mm512_load_si512(batch->target + lane)));
    }
}

AVX512 static inline __mmask16 lanes_beyond(hx_zone zone, const hx_place *places, __mmask16 wanted)
{
    __m512i place = _mm512_loadu_si512(places);
    return _mm512_mask_cmpneq_epi32_mask(wanted, _mm512_max_epu8(place, all(zone.low)),
                                         _mm512_min_epu8(place, all(zone.last | ~(uint32_t)HX_INDICES)));
}

AVX512 static uint32_t outside(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices)
{
    __m512i index = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    uint32_t found = 0;
    for (uint32_t first = 0; first < count; first += WIDTH, index = _mm512_add_epi32(index, all(WIDTH))) {
        __mmask16 beyond = lanes_beyond(bounds, places + first, lanes_below(count - first));
        _mm512_storeu_si512(indices + found, _mm512_maskz_compress_epi32(beyond, index));
        found += (uint32_t)__builtin_popcount(beyond);
    }
    return found;
}

AVX512 static uint32_t rim(const hx_place *places, const hx_place *targets, uint32_t count, hx_zone core,
                           uint32_t *listed)
{
    __m512i index = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    uint32_t found = 0;
    for (uint32_t first = 0; first < count; first += WIDTH, index = _mm512_add_epi32(index, all(WIDTH))) {
        __mmask16 from = lanes_beyond(core, places + first, 0xffff),
                  to = lanes_beyond(core, targets + first, 0xffff);
        __m512i flagged = _mm512_mask_or_epi32(index, from, index, all(HX_FROM_RIM));
        flagged = _mm512_mask_or_epi32(flagged, to, flagged, all(HX_TO_RIM));
        _mm512_storeu_si512(listed + found, _mm512_maskz_compress_epi32(from | to, flagged));
        found += (uint32_t)__builtin_popcount(from | to);
    }
    while (found && (listed[found - 1] & HX_RIM_LANE) >= count)
        found--;
    return found;
}

AVX512 static inline uint32_t matches(const hx_place *places, hx_place indices)
{
    return _mm512_testn_epi32_mask(_mm512_xor_si512(_mm512_loadu_si512(places), all(indices)),
                                   all(HX_INDICES));
}

AVX512 static uint32_t find(const hx_place *places, uint32_t count, hx_place indices)
{
    for (uint32_t first = 0; first < count; first += HX_LANES) {
        uint32_t same = matches(places + first, indices) | matches(places + first + WIDTH, indices) << WIDTH;
        if (same) {
            uint32_t index = first + (uint32_t)__builtin_ctz(same);
            return index < count ? index : count;
        }
    }
    return count;
}

const hx_kernel hx_kernel_avx512 = {"avx512", propose_batch, hx_hop_bmi2,       commit,
                                    outside,  find,          hx_bloom_add_avx2, hx_bloom_test_and_add_avx2,
                                    rim};
