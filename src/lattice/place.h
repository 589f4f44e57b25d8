/* A molecule is four bytes, its place: i | j << 8 | k << 16 | slot << 24. The indices count from its
 * tile's origin, and the slot is its species' number in its walk. Occupancy is one bit a voxel, in
 * bricks of 8 x 8 x 8 that are a cache line each; a word holds 8 x 4 x 1 voxels. */
#ifndef HX_LATTICE_PLACE_H
#define HX_LATTICE_PLACE_H

#include <stdbool.h>
#include <stdint.h>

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

/* The places with low <= index <= last on each axis. */
typedef struct {
    hx_place low, last;
} hx_zone;

/* Also packs a step, whose negative parts borrow from their neighbours until it is added to a place. */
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

/* As hx_voxel_parity(), since origins are even. */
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

/* The first face (2 * axis + side) that a place lies beyond, or -1 if it is within. */
static inline int hx_zone_face(hx_zone bounds, hx_place place)
{
    unsigned beyond = 0;
    for (int axis = 0; axis < 3; axis++) {
        int32_t index = hx_place_index(place, axis);
        beyond |= (unsigned)(index < hx_place_index(bounds.low, axis)) << 2 * axis;
        beyond |= (unsigned)(index > hx_place_index(bounds.last, axis)) << (2 * axis + 1);
    }
    return __builtin_ffs((int)beyond) - 1;
}

static inline bool hx_zone_hold(hx_zone bounds, hx_place place)
{
    /* With the indices spread apart, a guard bit above each survives exactly if nothing is borrowed. */
    const uint32_t outer = 0xff00ff, guards = 0x1000100;
    uint32_t i_and_k = ((place & outer) + guards - (bounds.low & outer)) &
                       ((bounds.last & outer) + guards - (place & outer)) & guards;
    uint32_t j = place & 0xff00;
    return (i_and_k == guards) & (j >= (bounds.low & 0xff00)) & (j <= (bounds.last & 0xff00));
}

#endif
