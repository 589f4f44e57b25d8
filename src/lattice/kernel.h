/* The inner loops of a walk in a volume, once for each instruction set. All give the same results.
 *
 * Molecule m of a list takes word m % 2 + 2 (m / 16 % 2) of Philox block 8 (m / 32) + m % 16 / 2, which
 * is how the words fall in vector registers. From that word u comes t = 3 (u >> 2): its top four bits
 * are one of twelve directions, and the other 28, less one, are its luck. A luck of -1 never passes a
 * limit, which leaves all directions exactly equal chances. */
#ifndef HX_LATTICE_KERNEL_H
#define HX_LATTICE_KERNEL_H

#include "base/random.h"
#include "geometry/grid.h"
#include "lattice/place.h"

enum {
    HX_BATCH = 256,
    HX_LANES = 32 /* kernels may read places, and rewrite them unchanged, up to the next multiple of this */
};

#define HX_PHILOX_MULTIPLIERS                                                                                \
    {                                                                                                        \
        0xD2511F53, 0xCD9E8D57                                                                               \
    }
#define HX_PHILOX_KEY_STEPS                                                                                  \
    {                                                                                                        \
        0x9E3779B9, 0xBB67AE85                                                                               \
    }

/* By parity and direction. */
typedef struct {
    _Alignas(64) hx_place packed[4][16];
    uint8_t compact[4][16]; /* step + 1 on each axis, in two bits each */
} hx_steps;

hx_steps hx_steps_make(const hx_grid *grid);

typedef struct {
    const hx_steps *steps;
    hx_strides strides;
    hx_key key;
    uint32_t tile;
    uint64_t event;
    uint32_t move_limit, probe_limit; /* luck below which a molecule may move, and may react */
} hx_aim;

/* Where some molecules are going. Bits are 0 where luck or death rules the action out. */
typedef struct {
    _Alignas(64) hx_place target[HX_BATCH];
    uint32_t from_word[HX_BATCH], to_word[HX_BATCH];
    uint32_t from_bit[HX_BATCH]; /* after the hop, 0 if the molecule stayed */
    uint32_t move_bit[HX_BATCH], probe_bit[HX_BATCH];
} hx_batch;

typedef struct {
    const char *name;
    /* Fills the batch for places[first] .. places[first + count - 1]; `first` is a multiple of HX_LANES. */
    void (*aim)(const hx_aim *aim, const hx_place *places, uint32_t first, uint32_t count, hx_batch *batch);
    /* Writes the moves of lanes first .. end - 1 to `places`, which starts at lane 0. */
    void (*commit)(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end);
    /* Lists the places that are out of bounds, and returns how many; `indices` has HX_LANES to spare. */
    uint32_t (*outside)(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices);
    /* The first place with these indices, or `count`. */
    uint32_t (*find)(const hx_place *places, uint32_t count, hx_place indices);
} hx_kernel;

/* The named kernel, or the best one for NULL. Returns NULL if this processor cannot run it. */
const hx_kernel *hx_kernel_choose(const char *name);

extern const hx_kernel hx_kernel_portable, hx_kernel_avx2, hx_kernel_avx512;

/* The limit that luck is below with this chance, to within 2^-26. */
uint32_t hx_luck_limit(double chance);

/* Hops lanes from `first` on, in order, up to one that probes an occupied voxel. Returns that lane,
 * which stays where it is, or `end`. With `fetch_ahead`, for occupancy that is not in the cache. */
uint32_t hx_batch_hop(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, bool fetch_ahead);

/* The same for a walk that reacts by touch. It stops at a molecule that is dead or may touch something,
 * and leaves that lane as it was. `places` starts at lane 0. */
uint32_t hx_batch_hop_loners(hx_batch *batch, uint32_t *words, hx_strides strides, const hx_place *places,
                             uint32_t first, uint32_t end);

#endif
