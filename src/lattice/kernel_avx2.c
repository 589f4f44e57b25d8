#include "lattice/kernel.h"

#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))

enum { WIDTH = 8, ODD_LANES = 0xaa };

AVX2 static inline __m256i all(uint32_t value)
{
    return _mm256_set1_epi32((int)value);
}

AVX2 static inline __m256i load(const uint32_t *values)
{
    return _mm256_loadu_si256((const __m256i *)values);
}

AVX2 static inline void store(uint32_t *values, __m256i vector)
{
    _mm256_storeu_si256((__m256i *)values, vector);
}

AVX2 static inline uint32_t lanes_set(__m256i mask)
{
    return (uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(mask));
}

/* value >> shift & mask */
AVX2 static inline __m256i field(__m256i value, int shift, uint32_t mask)
{
    return _mm256_srli_epi32(value, shift) & all(mask);
}

/* Four Philox blocks, a word in the low half of each 64-bit lane. */
AVX2 static inline void draw_blocks(const hx_aim *aim, uint32_t block, uint32_t *words)
{
    static const uint32_t multiplier[] = HX_PHILOX_MULTIPLIERS, key_step[] = HX_PHILOX_KEY_STEPS;
    __m256i a = all(block) + _mm256_setr_epi64x(0, 1, 2, 3), b = all(aim->tile);
    __m256i c = all((uint32_t)aim->event), d = all((uint32_t)(aim->event >> 32));
#pragma GCC unroll 8
    for (uint32_t round = 0; round < HX_PHILOX_ROUNDS; round++) {
        __m256i of_a = _mm256_mul_epu32(a, all(multiplier[0])),
                of_c = _mm256_mul_epu32(c, all(multiplier[1]));
        a = _mm256_srli_epi64(of_c, 32) ^ b ^ all(aim->key.word[0] + round * key_step[0]);
        c = _mm256_srli_epi64(of_a, 32) ^ d ^ all(aim->key.word[1] + round * key_step[1]);
        b = of_c;
        d = of_a;
    }
    store(words, _mm256_blend_epi32(a, _mm256_slli_epi64(b, 32), ODD_LANES));
    store(words + HX_LANES / 2, _mm256_blend_epi32(c, _mm256_slli_epi64(d, 32), ODD_LANES));
}

AVX2 static inline __m256i word_of(__m256i place, hx_strides strides)
{
    __m256i row = _mm256_mullo_epi32(field(place, 11, 31), all(strides.row));
    __m256i plane = _mm256_mullo_epi32(field(place, 19, 31), all(strides.plane));
    __m256i in_row = (_mm256_slli_epi32(place, 1) & all(0x1f0)) | field(place, 10, 1) | field(place, 15, 14);
    return _mm256_add_epi32(_mm256_add_epi32(row, plane), in_row);
}

AVX2 static inline __m256i bit_of(__m256i place)
{
    return _mm256_sllv_epi32(all(1), (place & all(7)) | field(place, 5, 24));
}

/* `set` in the lanes where bit `number` of `value` is, and `clear` in the others. */
AVX2 static inline __m256i by_bit(__m256i value, int number, __m256i clear, __m256i set)
{
    return _mm256_castps_si256(_mm256_blendv_ps(_mm256_castsi256_ps(clear), _mm256_castsi256_ps(set),
                                                _mm256_castsi256_ps(_mm256_slli_epi32(value, 31 - number))));
}

AVX2 static inline __m256i step_of(const hx_steps *steps, __m256i place, __m256i direction)
{
    __m256i by_parity[4];
#pragma GCC unroll 4
    for (int parity = 0; parity < 4; parity++) {
        __m128i table = _mm_loadu_si128((const __m128i *)steps->compact[parity]);
        by_parity[parity] = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), direction);
    }
    __m256i compact = all(0x3f) & by_bit(place, 16, by_bit(place, 8, by_parity[0], by_parity[1]),
                                         by_bit(place, 8, by_parity[2], by_parity[3]));
    __m256i spread = compact | _mm256_slli_epi32(compact, 6) | _mm256_slli_epi32(compact, 12);
    return _mm256_sub_epi32(spread & all(0x030303), all(0x010101));
}

AVX2 static inline __m256i unless_below(__m256i luck, uint32_t limit)
{
    return _mm256_cmpeq_epi32(_mm256_max_epu32(luck, all(limit)), luck);
}

AVX2 static void aim_batch(const hx_aim *shared, const hx_place *places, uint32_t first, uint32_t count,
                           hx_batch *batch)
{
    const hx_aim aim = *shared;
    for (uint32_t lane = 0; lane < count; lane += HX_LANES) {
        draw_blocks(&aim, (first + lane) / 4, batch->target + lane);
        draw_blocks(&aim, (first + lane) / 4 + 4, batch->target + lane + WIDTH);
    }
    for (uint32_t lane = 0; lane < count; lane += WIDTH) {
        __m256i place = load(places + first + lane),
                quarter = _mm256_srli_epi32(load(batch->target + lane), 2);
        __m256i thirds = _mm256_add_epi32(quarter, _mm256_slli_epi32(quarter, 1));
        __m256i luck = _mm256_sub_epi32(_mm256_slli_epi32(thirds, 4), all(1));
        __m256i alive = ~_mm256_cmpeq_epi32(place, all(HX_DEAD));
        __m256i step = step_of(aim.steps, place, _mm256_srli_epi32(thirds, 28));
        __m256i target = _mm256_add_epi32(place, step) & alive, bit = bit_of(target) & alive;
        store(batch->target + lane, target);
        store(batch->from_word + lane, word_of(place, aim.strides));
        store(batch->to_word + lane, word_of(target, aim.strides));
        store(batch->from_bit + lane, bit_of(place));
        store(batch->move_bit + lane, bit & ~unless_below(luck, aim.move_limit));
        store(batch->probe_bit + lane, bit & ~unless_below(luck, aim.probe_limit));
    }
}

AVX2 static void commit(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end)
{
    for (uint32_t lane = first / WIDTH * WIDTH; lane < end; lane += WIDTH) {
        __m256i index = _mm256_add_epi32(all(lane), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        __m256i stays = _mm256_cmpeq_epi32(load(batch->from_bit + lane), all(0)) |
                        _mm256_cmpgt_epi32(all(first), index) | _mm256_cmpgt_epi32(index, all(end - 1));
        store(places + lane, _mm256_blendv_epi8(load(batch->target + lane), load(places + lane), stays));
    }
}

AVX2 static uint32_t outside(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices)
{
    __m256i low = all(bounds.low), last = all(bounds.last | ~(uint32_t)HX_INDICES);
    uint32_t found = 0;
    for (uint32_t first = 0; first < count; first += HX_LANES) {
        uint32_t within = count - first < HX_LANES ? UINT32_MAX << (count - first) : 0;
#pragma GCC unroll 4
        for (uint32_t lane = 0; lane < HX_LANES; lane += WIDTH) {
            __m256i place = load(places + first + lane);
            within |= lanes_set(_mm256_cmpeq_epi32(place, _mm256_min_epu8(_mm256_max_epu8(place, low), last)))
                      << lane;
        }
        for (uint32_t beyond = ~within; beyond; beyond &= beyond - 1)
            indices[found++] = first + (uint32_t)__builtin_ctz(beyond);
    }
    return found;
}

AVX2 static uint32_t find(const hx_place *places, uint32_t count, hx_place indices)
{
    uint32_t first = 0, same = 0;
    for (; first < count && !same; first += WIDTH)
        same = lanes_set(_mm256_cmpeq_epi32(load(places + first) & all(HX_INDICES), all(indices)));
    uint32_t index = same ? first - WIDTH + (uint32_t)__builtin_ctz(same) : count;
    return index < count ? index : count;
}

const hx_kernel hx_kernel_avx2 = {"avx2", aim_batch, commit, outside, find};
