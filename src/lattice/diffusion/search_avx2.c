/* The loops of the AVX2 kernel that look for places, in lists and in Bloom filters. */
#include "lattice/diffusion/avx2.h"

enum { STRETCH = 256 }; /* places hashed at a time */

/* For each set of eight bits, the numbers of those that are clear: a byte each, lowest first. */
#define NUMBER(set, n)                                                                                       \
    ((set) >> (n)&1 ? 0 : (uint64_t)(n) << 8 * __builtin_popcount(~(set) & ((1 << (n)) - 1)))
#define CLEAR_1(set)                                                                                         \
    (NUMBER(set, 1) | NUMBER(set, 2) | NUMBER(set, 3) | NUMBER(set, 4) | NUMBER(set, 5) | NUMBER(set, 6) |   \
     NUMBER(set, 7))
#define CLEAR_4(set) CLEAR_1(set), CLEAR_1((set) + 1), CLEAR_1((set) + 2), CLEAR_1((set) + 3)
#define CLEAR_16(set) CLEAR_4(set), CLEAR_4((set) + 4), CLEAR_4((set) + 8), CLEAR_4((set) + 12)
#define CLEAR_64(set) CLEAR_16(set), CLEAR_16((set) + 16), CLEAR_16((set) + 32), CLEAR_16((set) + 48)
static const uint64_t clear_bits[256] = {CLEAR_64(0), CLEAR_64(64), CLEAR_64(128), CLEAR_64(192)};

AVX2 static inline __m256i lanes_clear(uint32_t set)
{
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)&clear_bits[set]));
}

AVX2 static inline __m256i within(hx_zone zone, __m256i place)
{
    return _mm256_cmpeq_epi32(_mm256_max_epu8(place, all(zone.low)),
                              _mm256_min_epu8(place, all(zone.last | ~(uint32_t)HX_INDICES)));
}

AVX2 uint32_t hx_outside_avx2(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices)
{
    __m256i index = all(0);
    uint32_t *next = indices;
    for (size_t first = 0; first < count; first += HX_LANES) {
        uint32_t inside[HX_LANES / WIDTH];
        __m256i beyond[HX_LANES / WIDTH];
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++, index = _mm256_add_epi32(index, all(WIDTH))) {
            inside[part] = lanes_set(within(bounds, load(places + first + part * WIDTH)));
            beyond[part] = index | lanes_clear(inside[part]);
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++) {
            store(next, beyond[part]);
            next += WIDTH - __builtin_popcount(inside[part]);
        }
    }
    while (next != indices && next[-1] >= count)
        next--;
    return (uint32_t)(next - indices);
}

AVX2 uint32_t hx_find_avx2(const hx_place *places, uint32_t count, hx_place indices)
{
    for (uint32_t first = 0; first < count; first += HX_LANES) {
        __m256i same[HX_LANES / WIDTH];
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++)
            same[part] =
                _mm256_cmpeq_epi32(load(places + first + part * WIDTH) & all(HX_INDICES), all(indices));
        if (!lanes_set(same[0] | same[1] | same[2] | same[3]))
            continue;
        uint32_t index = first + (uint32_t)__builtin_ctz(lanes_set(same[0]) | lanes_set(same[1]) << 8 |
                                                         lanes_set(same[2]) << 16 | lanes_set(same[3]) << 24);
        return index < count ? index : count;
    }
    return count;
}

/* The words and bit patterns of some places in a Bloom filter. The patterns differ from the portable
 * kernel's. */
typedef struct {
    _Alignas(32) uint32_t words[STRETCH], patterns[STRETCH];
} marks;

AVX2 static inline void hash_places(hx_bloom filter, const hx_place *places, size_t count, marks *hashed)
{
    const __m256i bits = _mm256_set1_epi64x((long long)UINT64_C(0x8040201008040201));
    for (size_t n = 0; n < count; n += WIDTH) {
        __m256i place = load(places + n), hash = _mm256_mullo_epi32(place, all(HX_BLOOM_MULTIPLIER));
        __m256i numbers = (place & all(0x070707)) | (_mm256_slli_epi32(hash, 10) & all(0x07000000));
        store(hashed->words + n, _mm256_mulhi_epu16(_mm256_srli_epi32(hash, 16), all(filter.size)));
        store(hashed->patterns + n, _mm256_shuffle_epi8(bits, numbers));
    }
}

/* If `claimed` is NULL, it only adds the places. */
AVX2 HX_INLINE uint32_t bloom_test_and_add(hx_bloom filter, const hx_place *places, uint32_t count,
                                           uint32_t *claimed)
{
    uint32_t found = 0;
    for (size_t first = 0; first < count; first += STRETCH) {
        size_t length = count - first < STRETCH ? count - first : STRETCH;
        marks hashed;
        hash_places(filter, places + first, length, &hashed);
        for (size_t eight = 0; eight < length; eight += WIDTH)
#pragma GCC unroll 8
            for (size_t n = 0; n < WIDTH; n++) {
                uint32_t *word = &filter.words[hashed.words[eight + n]], before = *word;
                uint32_t after = *word = before | hashed.patterns[eight + n];
                if (claimed && __builtin_expect(after == before, 0))
                    claimed[found++] = (uint32_t)(first + eight + n);
            }
    }
    while (found && claimed[found - 1] >= count)
        found--;
    return found;
}

AVX2 void hx_bloom_add_avx2(hx_bloom filter, const hx_place *places, uint32_t count)
{
    bloom_test_and_add(filter, places, count, NULL);
}

AVX2 __attribute__((nonnull)) uint32_t hx_bloom_test_and_add_avx2(hx_bloom filter, const hx_place *places,
                                                                  uint32_t count, uint32_t *claimed)
{
    return bloom_test_and_add(filter, places, count, claimed);
}

AVX2 uint32_t hx_rim_avx2(const hx_place *places, const hx_place *targets, uint32_t count, hx_zone core,
                          uint32_t *lanes)
{
    __m256i index = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    uint32_t *next = lanes;
    for (size_t first = 0; first < count; first += HX_LANES) {
        uint32_t inside[HX_LANES / WIDTH];
        __m256i touching[HX_LANES / WIDTH];
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++, index = _mm256_add_epi32(index, all(WIDTH))) {
            __m256i from = within(core, load(places + first + part * WIDTH)),
                    to = within(core, load(targets + first + part * WIDTH));
            inside[part] = lanes_set(from & to);
            touching[part] = _mm256_permutevar8x32_epi32(
                index | (all(HX_FROM_RIM) & ~from) | (all(HX_TO_RIM) & ~to), lanes_clear(inside[part]));
        }
#pragma GCC unroll 4
        for (size_t part = 0; part < HX_LANES / WIDTH; part++) {
            store(next, touching[part]);
            next += WIDTH - __builtin_popcount(inside[part]);
        }
    }
    while (next != lanes && (next[-1] & HX_RIM_LANE) >= count)
        next--;
    return (uint32_t)(next - lanes);
}
