/* A molecule is four bytes, its place: i | j << 8 | k << 16 | slot << 24. The indices count from its
 * tile's origin, and the slot is its species' number in its walk. Occupancy is one bit a voxel, in
 * bricks of 8 x 8 x 8 that are a cache line each; a word holds 8 x 4 x 1 voxels. */
#ifndef HX_LATTICE_DOMAIN_PLACE_H
#define HX_LATTICE_DOMAIN_PLACE_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef uint32_t hx_place;

enum {
    HX_DEAD = 0, /* no molecule can reach its tile's origin */
    HX_INDICES = 0xffffff,
    HX_BRICK = 8,
    HX_BRICK_WORDS = 16
};

/* Words from one brick to the next in j and in k. */
typedef struct {
    uint32_t row, plane;
} hx_strides;

/* The places with low <= index <= last on each axis. There may be none. */
typedef struct {
    hx_place low, last;
} hx_zone;

/* This also packs a step. A negative index then borrows from the next byte, which comes right when the step
 * is added to a place. */
static inline hx_place hx_place_pack(int32_t i, int32_t j, int32_t k)
{
    return (hx_place)(i + j * 0x100 + k * 0x10000);
}

static inline hx_place hx_place_step(const int8_t step[3])
{
    return hx_place_pack(step[0], step[1], step[2]);
}

static inline int32_t hx_place_index(hx_place place, int axis)
{
    return (int32_t)(place >> 8 * axis & 0xff);
}

/* The same as hx_voxel_parity() of its voxel, since tiles' origins are even. */
static inline uint32_t hx_place_parity(hx_place place)
{
    return (place >> 8 & 1) | (place >> 15 & 2);
}

static inline uint32_t hx_place_word(hx_place place, hx_strides strides)
{
    return (place << 1 & 0x1f0) + (place >> 11 & 31) * strides.row + (place >> 19 & 31) * strides.plane +
           ((place >> 10 & 1) | (place >> 15 & 14));
}

static inline uint32_t hx_place_bit(hx_place place)
{
    return UINT32_C(1) << ((place & 7) | (place >> 5 & 24));
}

/* The number of a place's bit, counted from its tile's first word. It wraps on a very wide lattice. */
static inline uint32_t hx_place_address(hx_place place, hx_strides strides)
{
    return hx_place_word(place, strides) << 5 | (place & 7) | (place >> 5 & 24);
}

/* Bit 2 * axis + side is set for each face that a place lies beyond. */
static inline uint32_t hx_zone_excess(hx_zone zone, hx_place place)
{
#ifdef __SSE2__
    __m128i at = _mm_cvtsi32_si128((int)place);
    __m128i under = _mm_subs_epu8(_mm_cvtsi32_si128((int)zone.low), at);
    __m128i over = _mm_subs_epu8(at, _mm_cvtsi32_si128((int)zone.last));
    return ~(uint32_t)_mm_movemask_epi8(_mm_cmpeq_epi8(_mm_unpacklo_epi8(under, over), _mm_setzero_si128())) &
           0x3f;
#else
    uint32_t faces = 0;
    for (int axis = 0; axis < 3; axis++)
        faces |= (uint32_t)((hx_place_index(place, axis) < hx_place_index(zone.low, axis)) |
                            (hx_place_index(place, axis) > hx_place_index(zone.last, axis)) << 1)
                 << 2 * axis;
    return faces;
#endif
}

/* The first face that a place lies beyond, or -1 if it is within. */
static inline int hx_zone_face(hx_zone zone, hx_place place)
{
    uint32_t excess = hx_zone_excess(zone, place);
    return excess ? __builtin_ctz(excess) : -1;
}

static inline bool hx_zone_holds(hx_zone zone, hx_place place)
{
    return !hx_zone_excess(zone, place);
}

#endif
