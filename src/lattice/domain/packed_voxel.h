/* A voxel in one word, as three indices modulo 2^21. A tracked molecule keeps its starting voxel in this
 * form; when it crosses a periodic wall, that voxel is shifted with it. */
#ifndef HX_LATTICE_DOMAIN_PACKED_VOXEL_H
#define HX_LATTICE_DOMAIN_PACKED_VOXEL_H

#include "geometry/grid.h"

enum { HX_INDEX_BITS = 21, HX_INDEX_MASK = (1 << HX_INDEX_BITS) - 1 };

static inline uint64_t hx_voxel_pack(hx_voxel voxel)
{
    return (uint64_t)(voxel.at[0] & HX_INDEX_MASK) |
           (uint64_t)(voxel.at[1] & HX_INDEX_MASK) << HX_INDEX_BITS |
           (uint64_t)(voxel.at[2] & HX_INDEX_MASK) << 2 * HX_INDEX_BITS;
}

/* The image of a packed voxel that is nearest to `near`. */
static inline hx_voxel hx_voxel_unpack(uint64_t packed, hx_voxel near)
{
    const int32_t half = 1 << (HX_INDEX_BITS - 1);
    for (int axis = 0; axis < 3; axis++) {
        int32_t index = (int32_t)(packed >> HX_INDEX_BITS * axis & HX_INDEX_MASK);
        near.at[axis] += ((index - near.at[axis] + half) & HX_INDEX_MASK) - half;
    }
    return near;
}

#endif
