#include "lattice/diffusion/avx2.h"

enum { ODD_LANES = 0xaa };

/* Sixteen bytes, in both halves. */
AVX2 static inline __m256i table(const int8_t bytes[16])
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bytes));
}

AVX2 static inline __m256i below(const __m256i variates[2], uint32_t limit)
{
    __m256i bound = _mm256_set1_epi16((short)limit);
    return _mm256_packs_epi16(_mm256_cmpgt_epi16(bound, variates[0]), _mm256_cmpgt_epi16(bound, variates[1]));
}

/* Draws a batch's `moves` and `probes`, and a byte of direction for each lane. Four Philox blocks are
 * computed side by side, each word in the low half of 64 bits. */
AVX2 static inline void draw(const hx_proposal *proposal, uint32_t first, uint32_t count, hx_batch *batch,
                             __m256i *directions)
{
    static const uint32_t multiplier[] = HX_PHILOX_MULTIPLIERS, key_step[] = HX_PHILOX_KEY_STEPS;
    const __m256i twelve = _mm256_set1_epi16(HX_NEIGHBOURS);
    __m256i blocks = _mm256_add_epi32(all(first / 8), _mm256_setr_epi64x(0, 1, 2, 3));
    for (uint32_t group = 0; group * HX_LANES < count; group++, blocks = _mm256_add_epi32(blocks, all(4))) {
        __m256i a = blocks, b = all(proposal->tile), c = all((uint32_t)proposal->event),
                d = all((uint32_t)(proposal->event >> 32));
#pragma GCC unroll 8
        for (uint32_t round = 0; round < HX_PHILOX_ROUNDS; round++) {
            __m256i of_a = _mm256_mul_epu32(a, all(multiplier[0])),
                    of_c = _mm256_mul_epu32(c, all(multiplier[1]));
            a = _mm256_srli_epi64(of_c, 32) ^ (b ^ all(proposal->key.word[0] + round * key_step[0]));
            c = _mm256_srli_epi64(of_a, 32) ^ (d ^ all(proposal->key.word[1] + round * key_step[1]));
            b = of_c;
            d = of_a;
        }
        __m256i low = _mm256_blend_epi32(a, _mm256_slli_epi64(b, 32), ODD_LANES);
        __m256i high = _mm256_blend_epi32(c, _mm256_slli_epi64(d, 32), ODD_LANES);
        __m256i variates[2] = {_mm256_srli_epi16(_mm256_mullo_epi16(low, twelve), 2),
                               _mm256_srli_epi16(_mm256_mullo_epi16(high, twelve), 2)};
        directions[group] =
            _mm256_packus_epi16(_mm256_mulhi_epu16(low, twelve), _mm256_mulhi_epu16(high, twelve));
        batch->moves.groups[group] = (uint32_t)_mm256_movemask_epi8(below(variates, proposal->move_limit));
        batch->probes.groups[group] = (uint32_t)_mm256_movemask_epi8(below(variates, proposal->probe_limit));
    }
}

/* The steps of a group's lanes, as they are from even voxels. */
AVX2 static inline void look_up(const hx_steps *steps, __m256i directions, __m256i even[HX_LANES / WIDTH])
{
    __m256i permuted = _mm256_permutevar8x32_epi32(directions, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
    __m256i i = _mm256_shuffle_epi8(table(steps->even[0]), permuted),
            j = _mm256_shuffle_epi8(table(steps->even[1]), permuted);
    __m256i k = _mm256_shuffle_epi8(table(steps->even[2]), permuted);
    __m256i low[2] = {_mm256_unpacklo_epi8(i, j), _mm256_unpacklo_epi8(k, all(0))};
    __m256i high[2] = {_mm256_unpackhi_epi8(i, j), _mm256_unpackhi_epi8(k, all(0))};
    even[0] = _mm256_unpacklo_epi16(low[0], low[1]);
    even[1] = _mm256_unpackhi_epi16(low[0], low[1]);
    even[2] = _mm256_unpacklo_epi16(high[0], high[1]);
    even[3] = _mm256_unpackhi_epi16(high[0], high[1]);
}

AVX2 static inline __m256i target_of(__m256i place, __m256i even)
{
    __m256i odd = place & all(0x010100);
    __m256i signs = (_mm256_srli_epi32(odd, 1) ^ _mm256_srli_epi32(odd, 9)) | all(0x010101);
    return _mm256_add_epi8(place, _mm256_sign_epi8(even, signs));
}

/* As hx_place_address(). `row` and `plane` are in bricks, and `row` must fit in a signed byte. */
AVX2 static inline __m256i narrow_address(__m256i place, uint32_t row, uint32_t plane)
{
    __m256i bit =
        _mm256_madd_epi16(_mm256_maddubs_epi16(place & all(0x070707), all(0x400801)), all(0x010001));
    __m256i pairs = _mm256_maddubs_epi16(place & all(0xf8f8f8), all(0x010001 | row << 8));
    return _mm256_slli_epi32(_mm256_madd_epi16(pairs, all(1 | plane << 16)), 6) | bit;
}

AVX2 static inline __m256i wide_address(__m256i place, uint32_t row, uint32_t plane)
{
    __m256i rows = _mm256_mullo_epi32(place & all(0xf800), all(row));
    __m256i planes = _mm256_mullo_epi32(_mm256_srli_epi32(place, 10) & all(0x3e00), all(plane));
    return _mm256_add_epi32(narrow_address(place, 0, 0),
                            _mm256_add_epi32(_mm256_srli_epi32(rows, 2), planes));
}

typedef enum { NONE, NARROW, WIDE } addressing;

AVX2 HX_INLINE void propose_groups(const hx_proposal *proposal, const hx_place *places, uint32_t count,
                                   const __m256i *directions, hx_batch *restrict batch, addressing way)
{
    const uint32_t row = proposal->strides.row / HX_BRICK_WORDS,
                   plane = proposal->strides.plane / HX_BRICK_WORDS;
    for (size_t base = 0; base < count; base += HX_LANES) {
        __m256i even[HX_LANES / WIDTH];
        if (way != NONE && base / HX_LANES % 2)
            hx_prefetch_next_row(&batch->ahead);
        look_up(proposal->steps, directions[base / HX_LANES], even);
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++) {
            size_t lane = base + part * WIDTH;
            __m256i place = load(places + lane), target = target_of(place, even[part]);
            store(batch->target + lane, target);
            if (way == NONE)
                continue;
            store(batch->from + lane,
                  way == WIDE ? wide_address(place, row, plane) : narrow_address(place, row, plane));
            store(batch->to + lane,
                  way == WIDE ? wide_address(target, row, plane) : narrow_address(target, row, plane));
        }
    }
}

AVX2 static void propose_batch(const hx_proposal *shared, const hx_place *places, uint32_t first,
                               uint32_t count, hx_batch *batch)
{
    const hx_proposal proposal = *shared;
    __m256i directions[HX_BATCH / HX_LANES];
    draw(&proposal, first, count, batch, directions);
    if (!proposal.addressed)
        propose_groups(&proposal, places + first, count, directions, batch, NONE);
    else if (proposal.strides.row / HX_BRICK_WORDS > INT8_MAX ||
             proposal.strides.plane / HX_BRICK_WORDS > INT16_MAX)
        propose_groups(&proposal, places + first, count, directions, batch, WIDE);
    else
        propose_groups(&proposal, places + first, count, directions, batch, NARROW);
}

AVX2 uint32_t hx_hop_bmi2(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end,
                          hx_hop_regime regime)
{
    return hx_hop_lanes(batch, words, first, end, regime);
}

AVX2 static void commit(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end)
{
    for (uint32_t base = first / HX_LANES * HX_LANES; base < end; base += HX_LANES) {
        uint32_t chosen = batch->moves.groups[base / HX_LANES] & hx_lanes_between(base, first, end);
        __m256i moved = all(chosen);
        const hx_place *targets = batch->target + base;
        hx_place *group = places + base;
        if (chosen == UINT32_MAX) {
#pragma GCC unroll 4
            for (int lane = 0; lane < HX_LANES; lane += WIDTH)
                store(group + lane, load(targets + lane));
            continue;
        }
#pragma GCC unroll 4
        for (int lane = 0; lane < HX_LANES; lane += WIDTH) {
            __m256i shifts =
                _mm256_sub_epi32(_mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24), all((uint32_t)lane));
            __m256 after = _mm256_blendv_ps(_mm256_castsi256_ps(load(group + lane)),
                                            _mm256_castsi256_ps(load(targets + lane)),
                                            _mm256_castsi256_ps(_mm256_sllv_epi32(moved, shifts)));
            store(group + lane, _mm256_castps_si256(after));
        }
    }
}

const hx_kernel hx_kernel_avx2 = {
    "avx2",          propose_batch, hx_hop_bmi2,       commit,
    hx_outside_avx2, hx_find_avx2,  hx_bloom_add_avx2, hx_bloom_test_and_add_avx2,
    hx_rim_avx2};
