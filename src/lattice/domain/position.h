/* Where a molecule is, in metres. */
#ifndef HX_LATTICE_DOMAIN_POSITION_H
#define HX_LATTICE_DOMAIN_POSITION_H

#include "lattice/domain/block.h"
#include "lattice/engine.h"

/* The centre of a molecule's voxel, or its site on a membrane. */
static inline void hx_molecule_position(const hx_lattice *lattice, const hx_tile *tile,
                                        const hx_molecule *molecule, double position[3])
{
    int region = lattice->chemistry.kinds[molecule->species].region;
    const hx_site *site = hx_patch_site(&tile->patches[region], molecule->place);
    hx_grid_position(&lattice->plan->space.grid, hx_tile_voxel(tile, molecule->place), position);
    for (int axis = 0; axis < 3 && site; axis++)
        position[axis] += site->offset[axis];
}

#endif
