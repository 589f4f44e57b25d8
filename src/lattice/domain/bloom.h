/* A Bloom filter of places, in which a place sets one bit in each byte of one word. It may report a place
 * that was never added, but it never misses one that was. */
#ifndef HX_LATTICE_DOMAIN_BLOOM_H
#define HX_LATTICE_DOMAIN_BLOOM_H

#include "lattice/domain/place.h"

typedef struct {
    uint32_t *words;
    uint32_t size; /* up to UINT16_MAX */
} hx_bloom;

/* An odd number times 256. A place's slot then overflows out of the product, and its indices do not. */
#define HX_BLOOM_MULTIPLIER UINT32_C(0x9e377900)

static inline uint32_t *hx_bloom_word(hx_bloom filter, hx_place place)
{
    return &filter.words[(place * HX_BLOOM_MULTIPLIER >> 16) * filter.size >> 16];
}

static inline uint32_t hx_bloom_pattern(hx_place place)
{
    uint32_t hash = place * HX_BLOOM_MULTIPLIER;
    return 1U << (hash >> 8 & 7) | 0x100U << (hash >> 11 & 7) | 0x10000U << (hash >> 14 & 7) |
           0x1000000U << (hash >> 17 & 7);
}

#endif
