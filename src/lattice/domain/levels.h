/* Where the radius is only a resolution, a membrane site holds several molecules, so that a cluster is not
 * limited by it. Each takes one of the site's levels. A level has a layer of its own, with bits and ghosts,
 * so a place and a level name one molecule on every rank. A molecule's level is part of its tag. */
#ifndef HX_LATTICE_DOMAIN_LEVELS_H
#define HX_LATTICE_DOMAIN_LEVELS_H

#include "lattice/engine.h"

/* The molecules that a place of this region holds at most. */
static inline int hx_levels_of(const hx_lattice *lattice, int region)
{
    return lattice->plan->space.regions[region].membrane ? lattice->tag_layout.levels : 1;
}

static inline int hx_tag_level(const hx_lattice *lattice, uint32_t tag)
{
    return (int)(tag >> lattice->tag_layout.level_shift) & (lattice->tag_layout.levels - 1);
}

static inline uint32_t hx_tag_with_level(const hx_lattice *lattice, uint32_t tag, int level)
{
    return tag ^ (uint32_t)(hx_tag_level(lattice, tag) ^ level) << lattice->tag_layout.level_shift;
}

/* The index of a level's layer. That of level 0 is the region's own. */
static inline int hx_layer_at(const hx_lattice *lattice, int region, int level)
{
    return region + level * lattice->plan->space.region_count;
}

static inline int hx_layer_of(const hx_lattice *lattice, const hx_molecule *molecule)
{
    return hx_layer_at(lattice, lattice->chemistry.kinds[molecule->species].region,
                       hx_tag_level(lattice, molecule->tag));
}

/* Must precede the setting of a bit above level 0, so that searches can stop at the highest level in use. */
static inline void hx_level_note_use(const hx_lattice *lattice, int region, int level)
{
    atomic_int *highest = &lattice->layers[region].highest_level;
    int known = atomic_load_explicit(highest, memory_order_relaxed);
    while (known < level && !atomic_compare_exchange_weak(highest, &known, level))
        continue;
}

/* A bit for each level of a membrane site that is taken. */
static inline uint32_t hx_levels_taken(const hx_worker *worker, int region, hx_place place)
{
    const hx_lattice *lattice = worker->lattice;
    size_t word = worker->tile->first_word + hx_place_word(place, lattice->strides);
    uint32_t taken = 0;
    for (int level = atomic_load_explicit(&lattice->layers[region].highest_level, memory_order_relaxed);
         level >= 0; level--)
        taken = 2 * taken + ((lattice->layers[hx_layer_at(lattice, region, level)].words[word] &
                              hx_place_bit(place)) != 0);
    return taken;
}

/* The molecules on a membrane site. */
static inline uint32_t hx_levels_count(const hx_worker *worker, int region, hx_place place)
{
    const hx_lattice *lattice = worker->lattice;
    uint64_t address = hx_address_of(lattice, place);
    size_t word = worker->tile->first_word + address / 32;
    uint32_t count = 0;
    for (int level = atomic_load_explicit(&lattice->layers[region].highest_level, memory_order_relaxed);
         level >= 0; level--)
        count += lattice->layers[hx_layer_at(lattice, region, level)].words[word] >> address % 32 & 1;
    return count;
}

/* The lowest vacant level of a place that has room. */
static inline int hx_vacant_level(const hx_worker *worker, int region, hx_place place)
{
    return hx_levels_of(worker->lattice, region) == 1
               ? 0
               : __builtin_ctz(~hx_levels_taken(worker, region, place));
}

#endif
