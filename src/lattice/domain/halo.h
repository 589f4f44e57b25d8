/* Changes of occupancy near the faces of a block, which neighbouring ranks hear of after each colour. */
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

#endif
