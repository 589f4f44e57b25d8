/* Counter-based random numbers (Philox4x32-7). A stream is named by seed, replicate, event and tile,
 * so its numbers do not depend on which rank or thread draws them. */
#ifndef HX_BASE_RANDOM_H
#define HX_BASE_RANDOM_H

#include <stdint.h>

/* The fewest rounds that pass BigCrush (Salmon et al., SC11). */
enum { HX_PHILOX_ROUNDS = 7 };
#define HX_PHILOX_MULTIPLIERS                                                                                \
    {                                                                                                        \
        0xD2511F53, 0xCD9E8D57                                                                               \
    }
#define HX_PHILOX_KEY_STEPS                                                                                  \
    {                                                                                                        \
        0x9E3779B9, 0xBB67AE85                                                                               \
    }

typedef struct {
    uint32_t word[2];
} hx_key;

/* Each use of random numbers has keys of its own. */
typedef enum {
    HX_FOR_HOPS,
    HX_FOR_TILES,
    HX_FOR_COLOURS,
    HX_FOR_POPULATION,
    HX_FOR_CENSUS,
    HX_FOR_GILLESPIE,
    HX_FOR_EVENTS,
    HX_FOR_SAMPLING
} hx_purpose;

hx_key hx_random_key(uint64_t seed, uint64_t replicate, hx_purpose purpose);

/* The four words of one counter. */
static inline void hx_philox(hx_key key, const uint32_t counter[4], uint32_t words[4])
{
    static const uint32_t multipliers[] = HX_PHILOX_MULTIPLIERS, key_steps[] = HX_PHILOX_KEY_STEPS;
    uint32_t a = counter[0], b = counter[1], c = counter[2], d = counter[3];
#pragma GCC unroll 7
    for (int round = 0; round < HX_PHILOX_ROUNDS; round++) {
        uint64_t first = (uint64_t)a * multipliers[0], second = (uint64_t)c * multipliers[1];
        a = (uint32_t)(second >> 32) ^ b ^ key.word[0];
        b = (uint32_t)second;
        c = (uint32_t)(first >> 32) ^ d ^ key.word[1];
        d = (uint32_t)first;
        key.word[0] += key_steps[0];
        key.word[1] += key_steps[1];
    }
    words[0] = a;
    words[1] = b;
    words[2] = c;
    words[3] = d;
}

/* The counter is {block, tile, event (low), event (high)}. A stream that outlasts 2^32 blocks runs on
 * into the next tile's. */
typedef struct {
    hx_key key;
    uint32_t counter[4], words[4], left;
} hx_random;

static inline hx_random hx_random_stream(hx_key key, uint64_t event, uint32_t tile)
{
    return (hx_random){.key = key, .counter = {0, tile, (uint32_t)event, (uint32_t)(event >> 32)}};
}

void hx_random_refill(hx_random *random);

static inline uint32_t hx_random_word(hx_random *random)
{
    if (!random->left)
        hx_random_refill(random);
    return random->words[--random->left];
}

/* Uniform on 0 .. bound - 1, without bias; bound > 0. */
static inline uint32_t hx_random_below(hx_random *random, uint32_t bound)
{
    uint64_t product = (uint64_t)hx_random_word(random) * bound;
    while ((uint32_t)product < bound && (uint32_t)product < -bound % bound)
        product = (uint64_t)hx_random_word(random) * bound;
    return (uint32_t)(product >> 32);
}

/* Fills `halves` with 16 random bits each, from a stream that serves nothing else. It writes whole blocks of
 * eight, so it needs room for a multiple of that. */
static inline void hx_random_halves(hx_random *random, uint16_t *halves, uint32_t count)
{
    for (uint32_t first = 0; first < count; first += 8, random->counter[0]++) {
        uint32_t words[4];
        hx_philox(random->key, random->counter, words);
#pragma GCC unroll 8
        for (uint32_t n = 0; n < 8; n++)
            halves[first + n] = (uint16_t)(words[n / 2] >> n % 2 * 16);
    }
}

/* Uniform on the open interval (0, 1), in steps of 2^-52. */
double hx_random_uniform(hx_random *random);

/* Exponential with mean 1. */
double hx_random_exponential(hx_random *random);

/* How many of `marked` items among `total` are in a sample of `drawn`. */
uint64_t hx_random_hypergeometric(hx_random *random, uint64_t total, uint64_t marked, uint64_t drawn);

#endif
