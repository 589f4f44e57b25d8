/* A ghost is the record of a molecule that another rank holds, within reach of this rank's tiles. Only
 * species that are some reaction's partner have ghosts; for the others the occupancy bit is enough. */
#ifndef HX_LATTICE_DOMAIN_GHOSTS_H
#define HX_LATTICE_DOMAIN_GHOSTS_H

#include "lattice/domain/levels.h"
#include "lattice/domain/packed_voxel.h"

/* A ghost's key is its packed voxel, moved by HX_KEY_BIAS on each axis. Its indices are then positive, so
 * the key is never 0, and a shift along an axis can simply be added to it. */
enum { HX_KEY_BIAS = HX_BRICK };
static inline uint64_t hx_ghost_key(hx_voxel voxel)
{
    return hx_voxel_pack(
        (hx_voxel){{voxel.at[0] + HX_KEY_BIAS, voxel.at[1] + HX_KEY_BIAS, voxel.at[2] + HX_KEY_BIAS}});
}

static inline int32_t hx_ghost_index(uint64_t key, int axis)
{
    return (int32_t)(key >> HX_INDEX_BITS * axis & HX_INDEX_MASK) - HX_KEY_BIAS;
}

static inline hx_voxel hx_ghost_voxel(uint64_t key)
{
    return (hx_voxel){{hx_ghost_index(key, 0), hx_ghost_index(key, 1), hx_ghost_index(key, 2)}};
}

static inline hx_table *hx_ghosts_of(const hx_lattice *lattice, const hx_molecule *molecule)
{
    return &lattice->layers[hx_layer_of(lattice, molecule)].ghosts;
}

/* A ghost's value in the table, and what it holds. Its identity is its species plus its tag. */
static inline uint64_t hx_ghost_value(uint32_t identity, uint32_t mark)
{
    return (uint64_t)identity << 32 | mark;
}

static inline hx_molecule hx_ghost_molecule(const hx_lattice *lattice, uint64_t value)
{
    uint32_t identity = (uint32_t)(value >> 32), mask = lattice->tag_layout.species_mask;
    return (hx_molecule){
        .species = (int32_t)(identity & mask), .mark = (uint32_t)value, .tag = identity & ~mask};
}

/* Records that another rank holds a molecule at this voxel, or that it no longer does. */
static inline void hx_ghost_set(hx_lattice *lattice, hx_voxel voxel, const hx_molecule *molecule,
                                bool present)
{
    if (lattice->chemistry.kinds[molecule->species].is_partner)
        hx_table_set(hx_ghosts_of(lattice, molecule), hx_ghost_key(voxel),
                     hx_ghost_value((uint32_t)molecule->species + molecule->tag, molecule->mark), present);
}

#endif
