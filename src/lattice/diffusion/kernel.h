/* The inner loops of a walk in a volume, written once for each instruction set. All give the same results.
 * They work on a batch of molecules at a time; a lane is one molecule's index in the batch.
 *
 * Molecule m of a list takes 16 random bits: half m % 2 of word m / 2 % 2 + 2 (m / 8 % 2) of Philox block 2
 * (m / 16) + m / 4 % 2, which is how they fall in vector registers. Three times that number has 18 bits. The
 * top four choose one of twelve directions. The other 14 are a uniform variate, which decides whether the
 * molecule may move and whether it may react.
 *
 * Each direction therefore gets every third value of the variate, and four directions get one value more than
 * the rest. To even that out, steps rotate through three orders of the directions. Over the three, all
 * directions have exactly the same chances. */
#ifndef HX_LATTICE_DIFFUSION_KERNEL_H
#define HX_LATTICE_DIFFUSION_KERNEL_H

#include "base/random.h"
#include "geometry/grid.h"
#include "lattice/domain/bloom.h"
#include "lattice/domain/prefetch_rows.h"

enum {
    HX_BATCH = 2048,
    HX_LANES = 32, /* kernels may read places, and rewrite them unchanged, up to the next multiple of this */
    HX_VARIATES = 1 << 14,
    HX_DIRECTION_ORDERS = 3
};

/* The steps to a voxel's neighbours, in one order of the directions. Those of a voxel whose j and k are even
 * serve for the others too, mirrored in i where j + k is odd, and in j where k is odd. */
typedef struct {
    _Alignas(64) hx_place packed[4][16]; /* by parity and direction */
    int8_t even[3][16];                  /* by axis and direction */
} hx_steps;

hx_steps hx_steps_make(const hx_grid *grid, int order);

typedef struct {
    const hx_steps *steps;
    hx_strides strides;
    hx_key key;
    uint32_t tile;
    uint64_t event;
    uint32_t move_limit, probe_limit; /* with a variate below these, a molecule may move, and may react */
    bool addressed;                   /* the batch needs `from` and `to` */
} hx_proposal;

/* A bit for each lane of a batch. */
typedef struct {
    uint32_t groups[HX_BATCH / HX_LANES];
} hx_lane_set;

static inline bool hx_lane_in(const hx_lane_set *set, uint32_t lane)
{
    return set->groups[lane / HX_LANES] >> lane % HX_LANES & 1;
}

static inline void hx_lane_drop(hx_lane_set *set, uint32_t lane)
{
    set->groups[lane / HX_LANES] &= ~(UINT32_C(1) << lane % HX_LANES);
}

/* The bits, in the group that starts at lane `base`, of lanes first .. end - 1. Some must be in it. */
static inline uint32_t hx_lanes_between(uint32_t base, uint32_t first, uint32_t end)
{
    return (first > base ? UINT32_MAX << (first - base) : UINT32_MAX) &
           (end - base < HX_LANES ? ~(UINT32_MAX << (end - base)) : UINT32_MAX);
}

/* The proposed hops of a batch. The lane of an HX_DEAD entry holds nonsense, and must be dropped from both
 * sets with hx_batch_skip(). */
typedef struct {
    _Alignas(64) hx_place target[HX_BATCH];
    uint32_t from[HX_BATCH], to[HX_BATCH]; /* as hx_place_address() */
    hx_lane_set moves;                     /* the lanes that may move; after their hops, those that did */
    hx_lane_set probes;                    /* the lanes that may react if their target is occupied */
    hx_prefetch_queue ahead; /* the next tile's memory, which the kernel prefetches as it goes */
} hx_batch;

static inline void hx_batch_skip(hx_batch *batch, uint32_t lane)
{
    hx_lane_drop(&batch->moves, lane);
    hx_lane_drop(&batch->probes, lane);
}

/* Which hop loop suits a sweep: targets are often occupied; they seldom are; or they seldom are, and their
 * bits are not in the cache. */
typedef enum { HX_CROWDED, HX_DILUTE, HX_UNCACHED } hx_hop_regime;

/* A lane that starts or ends in the rim of a sparse tile is listed as its number, with a flag for each end
 * that lies there. */
enum { HX_RIM_LANE = 0xffff, HX_FROM_RIM = 1 << 16, HX_TO_RIM = 1 << 17 };

typedef struct {
    const char *name;
    /* Fills the batch for places[first] .. places[first + count - 1]; `first` is a multiple of HX_LANES. */
    void (*propose)(const hx_proposal *proposal, const hx_place *places, uint32_t first, uint32_t count,
                    hx_batch *batch);
    /* Hops lanes from `first` on, in order, up to one that probes an occupied voxel. Returns that lane,
     * which stays where it is, or `end`. */
    uint32_t (*hop)(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, hx_hop_regime regime);
    /* Writes the moves of lanes first .. end - 1 to `places`, which starts at lane 0. */
    void (*commit)(const hx_batch *batch, hx_place *places, uint32_t first, uint32_t end);
    /* Lists the places that are out of bounds, and returns how many; `indices` has HX_LANES to spare. */
    uint32_t (*outside)(const hx_place *places, uint32_t count, hx_zone bounds, uint32_t *indices);
    /* The first place with these indices, or `count`. */
    uint32_t (*find)(const hx_place *places, uint32_t count, hx_place indices);
    /* Adds places to a Bloom filter. It may also add some of those that it reads beyond `count`. */
    void (*bloom_add)(hx_bloom filter, const hx_place *places, uint32_t count);
    /* The same, but tests each place first. Lists the indices of those that the filter reports, and returns
     * how many; `claimed` has HX_LANES to spare. */
    uint32_t (*bloom_test_and_add)(hx_bloom filter, const hx_place *places, uint32_t count,
                                   uint32_t *claimed);
    /* Lists the lanes that touch the rim, and returns how many; `lanes` has HX_LANES to spare. */
    uint32_t (*rim)(const hx_place *places, const hx_place *targets, uint32_t count, hx_zone core,
                    uint32_t *lanes);
} hx_kernel;

/* The named kernel, or the best one for NULL. Returns NULL if this processor cannot run it. */
const hx_kernel *hx_kernel_choose(const char *name);

extern const hx_kernel hx_kernel_portable, hx_kernel_avx2, hx_kernel_avx512;

/* Shared by the x86 kernels. */
uint32_t hx_hop_bmi2(hx_batch *batch, uint32_t *words, uint32_t first, uint32_t end, hx_hop_regime regime);
void hx_bloom_add_avx2(hx_bloom filter, const hx_place *places, uint32_t count);
uint32_t hx_bloom_test_and_add_avx2(hx_bloom filter, const hx_place *places, uint32_t count,
                                    uint32_t *claimed);
uint32_t hx_rim_avx2(const hx_place *places, const hx_place *targets, uint32_t count, hx_zone core,
                     uint32_t *lanes);

#endif
