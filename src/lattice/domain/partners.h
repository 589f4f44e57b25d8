/* Partner lookup: which molecule is at a voxel. Occupancy is only a bit, so the lists have to be searched. */
#ifndef HX_LATTICE_DOMAIN_PARTNERS_H
#define HX_LATTICE_DOMAIN_PARTNERS_H

#include "lattice/engine.h"

/* Finds the molecule at a place of a region, within reach of the worker's tile. It may miss a molecule
 * that `seeker` cannot react with. */
bool hx_partner_find(const hx_worker *worker, const hx_species_chemistry *seeker, int region, hx_place place,
                     int level, hx_handle *found);

/* Finds the molecule that a tile of `colour` on another rank has consumed, if this rank holds it. */
bool hx_partner_find_consumed(const hx_lattice *lattice, hx_voxel voxel, const hx_molecule *molecule,
                              int colour, hx_handle *found);

#endif
