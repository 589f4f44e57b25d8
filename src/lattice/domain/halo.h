/* Changes of occupancy near the faces of a block, which neighbouring ranks hear of after each colour. */
#ifndef HX_LATTICE_DOMAIN_HALO_H
#define HX_LATTICE_DOMAIN_HALO_H

#include "lattice/domain/packed_voxel.h"
#include "lattice/engine.h"

typedef enum {
    HX_ENTERED,
    HX_VACATED,
    HX_KILLED /* vacated, and the rank that holds the molecule must drop it */
} hx_change_kind;

void hx_halo_record(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule);

/* Notes a change that the worker's tile made, if another rank can see it. */
static inline void hx_halo_note(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule)
{
    if (worker->tile->exposed && !hx_zone_holds(worker->tile->secluded, molecule->place))
        hx_halo_record(worker, kind, molecule);
}

static inline void hx_halo_note_move(hx_worker *worker, hx_molecule molecule, hx_place target)
{
    hx_halo_note(worker, HX_VACATED, &molecule);
    molecule.place = target & HX_INDICES;
    hx_halo_note(worker, HX_ENTERED, &molecule);
}

/* The same for some lanes of the worker's batch, which have hopped but are not yet committed. */
void hx_halo_note_lanes(hx_worker *worker, const uint32_t *lanes, uint32_t count);

/* Whether the sweep under way had better leave its lanes unnoted, and end with hx_halo_note_strips(). That
 * tells the bits near the faces as they are, which is all that others need of a crowd that none seeks. */
bool hx_halo_prefers_strips(const hx_worker *worker);
void hx_halo_note_strips(hx_worker *worker, int region);

/* Starts to tell neighbours what was noted in the turn of `colour`. Tiles that are not exposed may go on
 * meanwhile. */
void hx_halo_start(hx_lattice *lattice, int colour);

/* Ends that, and applies what the neighbours tell. */
void hx_halo_finish(hx_lattice *lattice, int colour);

/* Both, after tiles have changed only their own voxels. */
void hx_halo_exchange(hx_lattice *lattice);

/* Tells neighbours of every molecule that they can see, on a lattice that has just been filled. */
void hx_halo_announce(hx_lattice *lattice);

/* Whether the block has a neighbour on this axis. */
bool hx_halo_crosses(const hx_lattice *lattice, int axis);

/* One stage on an axis, from lattice->out to lattice->in; both ways if `colour` is HX_NONE. The second
 * returns the clock's reading. */
void hx_halo_send(hx_lattice *lattice, int axis, int colour, double packing_since);
double hx_halo_receive(hx_lattice *lattice, int axis, int colour);

/* What to add to an index that is sent through a face: not 0 at a periodic wall. */
int32_t hx_halo_shift(const hx_lattice *lattice, int face);

/* A voxel in one word, which is never 0, and to which a shift along an axis can be added. */
enum { HX_KEY_BIAS = HX_BRICK };
static inline uint64_t hx_ghost_key(hx_voxel voxel)
{
    return (uint64_t)(voxel.at[0] + HX_KEY_BIAS) + ((uint64_t)(voxel.at[1] + HX_KEY_BIAS) << HX_INDEX_BITS) +
           ((uint64_t)(voxel.at[2] + HX_KEY_BIAS) << 2 * HX_INDEX_BITS);
}

static inline int32_t hx_ghost_index(uint64_t key, int axis)
{
    return (int32_t)(key >> HX_INDEX_BITS * axis & HX_INDEX_MASK) - HX_KEY_BIAS;
}

static inline hx_voxel hx_ghost_voxel(uint64_t key)
{
    return (hx_voxel){{hx_ghost_index(key, 0), hx_ghost_index(key, 1), hx_ghost_index(key, 2)}};
}

static inline hx_table *hx_ghosts_of(const hx_lattice *lattice, int species)
{
    return &lattice->layers[lattice->chemistry.kinds[species].region].ghosts;
}

/* Records that another rank holds a molecule at this voxel, or that none does. */
void hx_ghost_set(hx_lattice *lattice, hx_voxel voxel, int species, uint32_t mark, bool present);

#endif
