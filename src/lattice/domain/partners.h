/* Which molecule is at a voxel, and taking it away. Occupancy is a bit, so the lists are searched. */
#ifndef HX_LATTICE_DOMAIN_PARTNERS_H
#define HX_LATTICE_DOMAIN_PARTNERS_H

#include "lattice/engine.h"

/* Finds what occupies a place of a region within reach of the worker's tile. May miss a molecule that
 * is no partner of `seeker`. */
bool hx_keepers_find(const hx_worker *worker, const hx_kind *seeker, int region, hx_place place,
                     hx_handle *found);

/* Takes a molecule out of its list, and notes that its voxel is vacated, but leaves the bit. Another
 * tile's molecule stays in its keeping until hx_keepers_bury(). Handles into its list may go stale. */
void hx_keepers_kill(hx_worker *worker, const hx_handle *handle);

/* Adds to the victims the molecule, if it is held here, that a tile of `colour` on another rank killed. */
void hx_keepers_condemn(hx_lattice *lattice, hx_voxel voxel, int species, int colour);

/* After a colour's turn: forgets the ghosts among the victims, before other ranks are heard. */
void hx_keepers_forget(hx_lattice *lattice);

/* After they are heard: drops all victims, in such a way that their order does not matter. */
void hx_keepers_bury(hx_lattice *lattice);

#endif
