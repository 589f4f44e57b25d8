/* The halo exchange. After each colour, neighbouring ranks are sent the changes of occupancy near the faces
 * of the block. */
#ifndef HX_LATTICE_DOMAIN_HALO_H
#define HX_LATTICE_DOMAIN_HALO_H

#include "lattice/domain/ghosts.h"

typedef enum {
    HX_ENTERED,
    HX_VACATED,
    HX_CONSUMED /* vacated, and the rank that holds the molecule must drop it */
} hx_change_kind;

void hx_halo_record(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule);

/* Notes a change that the worker's tile made, if another rank can see it. */
static inline void hx_halo_note(hx_worker *worker, hx_change_kind kind, const hx_molecule *molecule)
{
    if (worker->tile->at_border && !hx_zone_holds(worker->tile->interior, molecule->place))
        hx_halo_record(worker, kind, molecule);
}

static inline void hx_halo_note_move(hx_worker *worker, hx_molecule molecule, hx_place target)
{
    hx_halo_note(worker, HX_VACATED, &molecule);
    molecule.place = target & HX_INDICES;
    hx_halo_note(worker, HX_ENTERED, &molecule);
}

/* Notes the moves of some lanes of the worker's batch, which have hopped but are not yet committed. */
void hx_halo_note_lanes(hx_worker *worker, const uint32_t *lanes, uint32_t count);

/* For species that nothing reacts with, neighbours need only occupancy. If such a species is crowded, it is
 * cheaper to send the bits near the faces (strips) than each move. The first function says whether that holds
 * for the present sweep, and the second notes the strips at its end. */
bool hx_halo_prefers_strips(const hx_worker *worker);
void hx_halo_note_strips(hx_worker *worker, int region);

/* Starts to send what was noted in the turn of `colour`. Tiles that are not at a border may go on working
 * meanwhile. */
void hx_halo_start(hx_lattice *lattice, int colour);

/* Completes the exchange, and applies the neighbours' changes. */
void hx_halo_finish(hx_lattice *lattice, int colour);

/* A whole exchange, for use after tiles have changed only their own voxels. */
void hx_halo_exchange(hx_lattice *lattice);

/* Sends the neighbours every molecule that they can see, after the lattice has been filled. */
void hx_halo_announce(hx_lattice *lattice);

/* The clock by which exchanges are timed. It stands still on a single rank, where reading it would take as
 * long as they do. */
static inline double hx_halo_clock(const hx_lattice *lattice)
{
    return hx_world_ranks(lattice->world) > 1 ? hx_clock() : 0;
}

/* Whether the block has a neighbour on this axis. */
bool hx_halo_crosses(const hx_lattice *lattice, int axis);

/* One stage of an exchange along an axis, from lattice->out to lattice->in. It goes both ways if `colour` is
 * HX_NONE. hx_halo_receive() returns the clock's reading when the data have arrived. */
void hx_halo_send(hx_lattice *lattice, int axis, int colour, double packing_since);
double hx_halo_receive(hx_lattice *lattice, int axis, int colour);

/* What to add to a voxel index that is sent through a face. It is 0 except at a periodic wall. */
int32_t hx_halo_shift(const hx_lattice *lattice, int face);

#endif
