/* Voxel locking: any thread takes any molecule of the present colour, and tries to lock the two voxels of its
 * hop. A collision that may react keeps both locked, and a molecule that cannot get a lock waits. Each tile
 * then resolves these one by one. Threads race for the locks, so runs do not repeat. */
#ifndef HX_LATTICE_DIFFUSION_LOCKING_H
#define HX_LATTICE_DIFFUSION_LOCKING_H

#include "lattice/engine.h"

enum { HX_CHUNK = 256 }; /* molecules that a thread takes at a time */

hx_locking *hx_locking_create(hx_lattice *lattice);
void hx_locking_free(hx_locking *locking);

/* Whether a walk is swept with locks. Those on membranes and by touch involve more than two voxels a hop. */
static inline bool hx_locking_takes(const hx_lattice *lattice, int walk)
{
    const hx_walk *entry = &lattice->plan->walks[walk];
    return lattice->locking && !entry->by_touch && !entry->transport &&
           !lattice->plan->space.regions[entry->region].membrane;
}

/* One step of a walk in the first `tiles` tiles of the worklist. */
void hx_locking_sweep(hx_lattice *lattice, int walk, uint32_t tiles);

#endif
