/* Deferred removal. A reaction may consume a molecule that another tile holds, but a tile may not change
 * another's lists during its turn. So the removal is recorded, and carried out when the whole colour has had
 * its turn. */
#ifndef HX_LATTICE_DOMAIN_REMOVAL_H
#define HX_LATTICE_DOMAIN_REMOVAL_H

#include "lattice/engine.h"

/* Records that the worker's tile has consumed a molecule of another tile or rank. */
void hx_removal_defer(hx_worker *worker, const hx_handle *handle, hx_voxel voxel);

/* Records that a tile of `colour` on another rank has consumed a molecule, if this rank holds it. */
void hx_removal_defer_remote(hx_lattice *lattice, hx_voxel voxel, const hx_molecule *molecule, int colour);

/* Drops the ghosts of the consumed molecules. Call it after a colour's turn, before the halo is received. */
void hx_removal_drop_ghosts(hx_lattice *lattice);

/* Carries out all recorded removals, after the halo is received. Their order does not affect the result. */
void hx_removal_apply(hx_lattice *lattice);

#endif
