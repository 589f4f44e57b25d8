/* The state of one rank's part of the lattice. Only the engine's own files include this.
 *
 * Time advances in passes. In a pass each colour of tiles has its turn. During its turn a tile may change
 * occupancy bits within its reach, but never another tile's lists. A molecule that ends up outside its tile
 * waits in an outbox until the pass is over. Between passes every molecule is in a list of the tile that it
 * lies in; lattice/invariants.h checks that. Each tile draws its own random numbers, so the results do not
 * depend on which rank or thread does its work. */
#ifndef HX_LATTICE_ENGINE_H
#define HX_LATTICE_ENGINE_H

#include "base/clock.h"
#include "lattice/diffusion/kernel.h"
#include "lattice/domain/site_index.h"
#include "lattice/domain/table.h"
#include "lattice/domain/tiling.h"
#include "lattice/reaction/chemistry.h"
#include "lattice/setup.h"
#include "parallel/exchange.h"
#include "parallel/team.h"
#include "wellmixed/solver.h"

#include <stdatomic.h>

/* A molecule with all its attributes together, as it is held outside the lists. */
typedef struct {
    hx_place place;
    int32_t species;
    uint32_t mark;   /* lattice/reaction/mark.h */
    uint32_t tag;    /* see hx_tag_layout */
    uint64_t origin; /* lattice/domain/packed_voxel.h */
} hx_molecule;

/* The molecules of one walk in one tile. `marks`, `tags` and `origins` are NULL unless the run needs them. */
typedef struct {
    hx_place *places;
    uint32_t *marks, *tags;
    uint64_t *origins;
    uint32_t count, capacity;
    uint32_t shuffled; /* how many are in random order; new arrivals follow them */
} hx_list;

typedef struct {
    hx_molecule *items;
    uint32_t count, capacity;
} hx_outbox;

typedef struct hx_hop_row hx_hop_row; /* lattice/diffusion/membrane.h */
typedef struct hx_inlet hx_inlet;     /* lattice/reaction/inflow.h */

/* The part of a region in a tile. */
typedef struct {
    uint32_t voxels; /* or sites */
    hx_zone bounds;  /* a box that contains them all */
    double share;    /* of the region's volume or area */
    hx_sites sites;  /* for a membrane: its sites within one voxel of the tile */
    hx_site_index site_index;
    hx_hop_row *hop_rows; /* by site; NULL if nothing walks there */
    double largest_site;  /* m^2 */
} hx_patch;

/* Whether a tile is sparse, and what decides that: see lattice/domain/sparse_tile.h. */
typedef struct {
    bool now;
    int region; /* HX_NONE if the tile can never be sparse */
    hx_zone core;
    uint32_t searches; /* of its lists, since its last turn began */
    int64_t credit;    /* work saved recently; if negative, minus the turns until it tries again */
} hx_sparse_state;

/* The memory of the list that a tile swept last. Any thread may read this, but only to prefetch: the list may
 * have moved since. */
typedef struct {
    const uint32_t *_Atomic arrays[2]; /* places and marks; NULL for none */
    _Atomic uint32_t count;
} hx_list_hint;

typedef struct {
    _Alignas(64) uint32_t number; /* over the whole lattice */
    int32_t index[3], origin[3];
    hx_box box;
    bool at_border;    /* some of its voxels are not interior */
    bool has_sites;    /* of any membrane */
    size_t first_word; /* of occupancy, at the origin */
    hx_zone bounds;    /* its own voxels, as places */
    hx_zone interior;  /* the voxels that no other rank sees */
    hx_zone unseen;    /* its own voxels, and the grid's walls, where all neighbours are interior */
    hx_sparse_state sparse;
    hx_list_hint list_hint;
    uint64_t revision;    /* rises whenever a molecule of its lists may have come, gone or moved */
    int neighbours[6];    /* among this rank's tiles, or HX_NONE */
    hx_list *lists;       /* by walk */
    uint32_t *counts;     /* by species: the molecules in its lists */
    hx_patch *patches;    /* by region */
    double *source_rates; /* by source */
    hx_inlet *inlets;     /* by inflow */
    hx_random random;
    double hazard;     /* integrated propensity left until its next decay, source or inflow fires */
    double propensity; /* of its decays and sources, kept up to date during a round */
    hx_outbox outboxes[6];
    hx_outbox *inboxes; /* by face, from other ranks; NULL unless it is at a border */
} hx_tile;

/* A region's occupancy bits on this rank, margins included. A voxel outside the region counts as occupied. */
typedef struct {
    uint32_t *words;
    uint32_t *walls;          /* the bits of the empty region; NULL if it has no walls but the grid's */
    uint32_t *locks;          /* for voxel locking */
    hx_table ghosts;          /* see lattice/domain/ghosts.h */
    uint64_t *tile_areas;     /* membrane: by tile of the whole lattice, in the units of hx_site_size() */
    bool uncached;            /* the layer is so large and empty that hops miss the cache */
    atomic_int highest_level; /* that has been used on this rank; it affects only speed */
} hx_layer;

/* Where a molecule is kept: in a list, in an outbox or, if `tile` is NULL, on another rank. */
typedef struct {
    hx_tile *tile;
    hx_outbox *outbox;
    uint32_t index;
    hx_molecule molecule; /* its place is relative to the tile that looked it up */
} hx_handle;

typedef struct {
    hx_handle handle;
    hx_voxel voxel;
} hx_removal;

typedef struct {
    uint64_t hops, reactions, failures;
} hx_event_counts;

typedef struct {
    uint64_t fired, failed;
} hx_rule_counts;

/* The working memory of one thread. */
typedef struct {
    hx_batch batch;
    hx_lattice *lattice;
    hx_tile *tile;                     /* whose turn it is */
    const hx_tile *following;          /* the next on the worklist, perhaps another thread's; or NULL */
    const uint32_t *prefetched_bricks; /* the first brick that its latest sweep queued for prefetching */
    /* The walk being swept, or HX_NONE. During the sweep its list keeps its order, and a molecule that is
     * consumed leaves HX_DEAD in its entry. */
    int walk;
    uint32_t first_lane, lanes; /* the part of that list in `batch` */
    bool has_dead;              /* that list may hold HX_DEAD entries */
    hx_hop_regime regime;
    hx_bloom filter;
    bool filter_built; /* in this turn */
    bool outdated;     /* a product has taken a lane's target since the filter was tested */
    uint32_t *indices, index_capacity;
    uint32_t leavers;     /* entries of `indices`: those that have left a sparse tile so far */
    hx_buffer changes;    /* of occupancy, to be sent to other ranks */
    hx_removal *removals; /* deferred until the present colour is over */
    uint32_t removal_count, removal_capacity;
    uint32_t earlier_removals; /* how many of them are from before this tile's turn */
    hx_event_counts events;
    hx_rule_counts *rule_counts; /* by rule */
} hx_worker;

/* What one pass does. */
typedef struct {
    uint64_t number;
    double reaction_span; /* the time that decays and sources cover; 0 for none */
    int *walks, walk_count;
    uint64_t molecules; /* roughly how many step in it on this rank */
} hx_pass;

typedef struct {
    double tick; /* INFINITY if nothing happens between observations */
    uint64_t ticks_a_round, ticks_a_census;
    uint64_t ticks, censuses, *steps; /* done so far; steps are by walk */
    double census_time;
    double round_time; /* of the latest round of decays */
} hx_schedule;

/* A molecule's tag holds its level (lattice/domain/levels.h), and above that the number of its track or 0.
 * Its low bits are clear, so that it can share a word with a species in the halo's messages. */
typedef struct {
    uint32_t species_mask;
    int level_shift, number_shift;
    int levels; /* of a membrane site; a power of two */
} hx_tag_layout;

/* See lattice/tracks.h. The molecules of each group are numbered after those of the one before, from 1. */
typedef struct {
    const hx_track_group *groups;
    int group_count;
    uint32_t last_number;
    int *heirs; /* by group and then by rule: see lattice/reaction/heirs.h */
} hx_tracks;

/* See hx_worklist_review(). */
typedef struct {
    bool shared; /* in the present spell */
    uint64_t hops, spells;
    double since;    /* the clock, when that began */
    double costs[2]; /* seconds a hop, alone and shared; 0 until known */
} hx_sharing_record;

typedef _Atomic uint64_t hx_tile_set; /* an array: one bit for each of this rank's tiles */

typedef struct hx_local hx_local;
typedef struct hx_locking hx_locking;
typedef struct hx_transport_state hx_transport_state;
typedef struct hx_crowding_watch hx_crowding_watch;

struct hx_lattice {
    hx_steps steps[HX_DIRECTION_ORDERS];
    const hx_plan *plan;
    hx_world *world;
    const hx_kernel *kernel;
    uint64_t addresses[3][UINT8_MAX + 1]; /* by axis and index: the parts of an address that does not wrap */
    hx_chemistry chemistry;
    hx_tag_layout tag_layout;
    hx_tracks tracks;
    hx_key keys[HX_FOR_CENSUS + 1]; /* by purpose */

    hx_tiling tiling;
    hx_decomposition block;
    hx_box box;        /* of the block */
    int32_t corner[3]; /* the voxel of the first occupancy bit */
    int32_t bricks[3];
    hx_strides strides;
    bool addresses_wrap; /* the block is too wide for hx_place_address() */
    bool at_border;      /* the block has a neighbour: another rank, or itself if periodic */
    hx_layer *layers;    /* by region, and then by hx_layer_at() */
    hx_tile *tiles;
    uint32_t tile_count, set_words;
    hx_tile_set *coloured, *populated, *receiving; /* by colour; by walk; by axis of migration */
    hx_tile_set *source_tiles, *border_tiles;      /* tiles with sources; tiles that another rank sees */
    uint64_t *active_tiles;                        /* the set of tiles that have work in this pass */
    uint32_t *worklist;                            /* see lattice/domain/worklist.h */

    hx_sparse_mode sparse_mode;
    uint32_t turn_count; /* the worklist's length, while it lists a colour's turns */

    hx_team *team;
    hx_sharing_record sharing;
    hx_worker *workers;
    hx_locking *locking; /* NULL when threads share tiles */
    int worker_count;

    int sending_axis; /* of the halo exchange that is under way */
    hx_buffer changes, out[2], in[2];
    hx_traffic traffic;

    hx_transport_state *transport; /* NULL unless the plan has transports or flows */

    hx_schedule schedule;
    hx_pass pass;
    double time;
    uint32_t epoch; /* for marks */

    hx_well_mixed *well_mixed;
    const bool *dormant;     /* hx_well_mixed_dormant() */
    int *trigger_strides;    /* lattice/counts/triggers.h */
    hx_local *local;         /* lattice/local/local.h */
    uint64_t *totals;        /* by species, over all ranks, as last counted */
    uint64_t *unplaced;      /* by species: made on the mesh, in a tile that had no room for them */
    uint64_t *walk_totals;   /* by walk, as last counted */
    double (*moments)[2][3]; /* by species: mean displacement and mean square */

    hx_crowding_watch *crowding;
    hx_event_counts common;  /* known to every rank: censuses, and the run before it was restored */
    hx_event_counts checked; /* over all ranks, at the last check for a full lattice */
    struct {
        int64_t credit; /* work that may be spent on them */
        uint64_t done;
    } checks; /* of the invariants, in a build with assertions */
    struct {
        double set_up, stepping, pack, unpack, mpi;
    } seconds;
};

static inline hx_voxel hx_tile_voxel(const hx_tile *tile, hx_place place)
{
    return (hx_voxel){{tile->origin[0] + hx_place_index(place, 0), tile->origin[1] + hx_place_index(place, 1),
                       tile->origin[2] + hx_place_index(place, 2)}};
}

/* The voxel must be within HX_MARGIN of the tile. */
static inline hx_place hx_tile_place(const hx_tile *tile, hx_voxel voxel)
{
    return hx_place_pack(voxel.at[0] - tile->origin[0], voxel.at[1] - tile->origin[1],
                         voxel.at[2] - tile->origin[2]);
}

static inline hx_zone hx_tile_zone(const hx_tile *tile, const hx_box *box)
{
    hx_voxel low = {{box->low[0], box->low[1], box->low[2]}};
    hx_voxel high = {{box->high[0], box->high[1], box->high[2]}};
    return (hx_zone){hx_tile_place(tile, low), hx_tile_place(tile, high) - hx_place_pack(1, 1, 1)};
}

/* The membrane site at a place within one voxel of the tile, or NULL if there is none. It may be asked about
 * any place within HX_MARGIN. */
static inline const hx_site *hx_patch_site(const hx_patch *patch, hx_place place)
{
    uint32_t entry = patch->sites.site_count ? *hx_site_entry(&patch->site_index, place) & HX_SITE_NUMBER : 0;
    return entry ? &patch->sites.sites[entry - 1] : NULL;
}

/* The word that holds a place's bit. `words` is one of a layer's arrays. */
static inline uint32_t *hx_word_at(const hx_lattice *lattice, const hx_tile *tile, uint32_t *words,
                                   hx_place place)
{
    return &words[tile->first_word + hx_place_word(place, lattice->strides)];
}

/* As hx_place_address(), on a lattice of any width. */
static inline uint64_t hx_address_of(const hx_lattice *lattice, hx_place place)
{
    return lattice->addresses[0][hx_place_index(place, 0)] + lattice->addresses[1][hx_place_index(place, 1)] +
           lattice->addresses[2][hx_place_index(place, 2)];
}

static inline hx_tile_set *hx_set_of(const hx_lattice *lattice, hx_tile_set *sets, int which)
{
    return sets + (size_t)which * lattice->set_words;
}

static inline void hx_set_add(hx_tile_set *set, uint32_t tile)
{
    uint64_t bit = UINT64_C(1) << tile % 64;
    if (!(atomic_load_explicit(&set[tile / 64], memory_order_relaxed) & bit))
        atomic_fetch_or_explicit(&set[tile / 64], bit, memory_order_relaxed);
}

static inline const char *hx_lattice_species_id(const hx_lattice *lattice, int species)
{
    const hx_model *model = lattice->plan->network->model;
    return species < model->species_count ? hx_species_id(model, species) : "crowder";
}

#endif
