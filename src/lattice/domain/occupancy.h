/* The occupancy bits, in one layer for each region: their walls, and the search for a vacant place. */
#ifndef HX_LATTICE_DOMAIN_OCCUPANCY_H
#define HX_LATTICE_DOMAIN_OCCUPANCY_H

#include "lattice/domain/levels.h"
#include "lattice/domain/sparse_tile.h"

/* These two take the index of any layer in place of a region. */
static inline bool hx_occupied(const hx_worker *worker, int region, hx_place place)
{
    const hx_lattice *lattice = worker->lattice;
    if (hx_sparse_at(worker->tile, region, place))
        return hx_sparse_search(lattice, worker->tile, place);
    return *hx_word_at(lattice, worker->tile, lattice->layers[region].words, place) & hx_place_bit(place);
}

static inline void hx_flip(const hx_worker *worker, int region, hx_place place)
{
    const hx_lattice *lattice = worker->lattice;
    if (!hx_sparse_at(worker->tile, region, place))
        *hx_word_at(lattice, worker->tile, lattice->layers[region].words, place) ^= hx_place_bit(place);
}

static inline void hx_flip_level(const hx_worker *worker, int region, hx_place place, int level)
{
    if (level)
        hx_level_note_use(worker->lattice, region, level);
    hx_flip(worker, hx_layer_at(worker->lattice, region, level), place);
}

/* Whether a voxel or a membrane site can take another molecule. */
static inline bool hx_has_room(const hx_worker *worker, int region, hx_place place)
{
    int levels = hx_levels_of(worker->lattice, region);
    return !hx_occupied(worker, region, place) ||
           (levels > 1 && hx_vacant_level(worker, region, place) < levels);
}

static inline void hx_write_bit(uint32_t *word, uint32_t bit, bool occupied)
{
    *word = (*word & ~bit) | (bit & -(uint32_t)occupied);
}

/* Whether a region is every voxel of the grid. */
bool hx_region_fills_grid(const hx_space *space, int region);

/* The number of words in each of this rank's layers. */
size_t hx_occupancy_words(const hx_lattice *lattice);

void hx_occupancy_build(hx_lattice *lattice);
void hx_occupancy_free(hx_lattice *lattice);

/* Counts the voxels of a volume in a tile, and finds their bounds. The tile must have no molecules yet. */
void hx_occupancy_survey(const hx_lattice *lattice, hx_tile *tile, int region);

/* Returns the index of a voxel's word in a layer, and sets `bit` to its bit in that word. This restates the
 * brick layout of place.h, because packing the voxel into a place first slows the halo exchange. A test
 * holds the two together. */
static inline size_t hx_occupancy_locate(const hx_lattice *lattice, hx_voxel voxel, uint32_t *bit)
{
    const int32_t *corner = lattice->corner;
    uint32_t i = (uint32_t)(voxel.at[0] - corner[0]), j = (uint32_t)(voxel.at[1] - corner[1]),
             k = (uint32_t)(voxel.at[2] - corner[2]);
    *bit = UINT32_C(1) << (i % HX_BRICK + j % 4 * HX_BRICK);
    return (size_t)(j / HX_BRICK) * lattice->strides.row + (size_t)(k / HX_BRICK) * lattice->strides.plane +
           (i / HX_BRICK * HX_BRICK_WORDS + k % HX_BRICK * 2 + j / 4 % 2);
}

/* The bits of up to 32 voxels along x, lowest first, within the margin of this rank's block. */
uint32_t hx_occupancy_strip(const hx_lattice *lattice, int region, hx_voxel first, uint32_t count);
void hx_occupancy_set_strip(const hx_lattice *lattice, int region, hx_voxel first, uint32_t count,
                            uint32_t bits);

/* Whether a place of the worker's tile is outside a volume. */
bool hx_is_wall(const hx_worker *worker, int region, hx_place place);

/* A random place within `bounds`. */
hx_place hx_random_place(hx_random *random, hx_zone bounds);

/* A place with room, of a region within `bounds`, which lie in the worker's tile, drawn evenly over volume
 * or area; or HX_DEAD if there is none. */
hx_place hx_find_room(const hx_worker *worker, int region, hx_zone bounds);

/* The places that had room, which are listed once drawing at random fails. It starts as {0}, and the caller
 * frees `places`. */
typedef struct {
    hx_place *places;
    uint32_t count;
    bool made;
} hx_room_list;

/* As hx_find_room(), for many molecules in a row with none removed between them. It stays fast in a crowd. */
hx_place hx_find_more_room(const hx_worker *worker, int region, hx_zone bounds, hx_room_list *room);

#endif
