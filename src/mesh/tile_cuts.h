/* The cut voxels around a tile. The part of one that does not hold its centre belongs to a *host*, which is a
 * voxel of the same domain next to it. */
#ifndef HX_MESH_TILE_CUTS_H
#define HX_MESH_TILE_CUTS_H

#include "geometry/cut_voxels.h"
#include "geometry/labels.h"
#include "mesh/structure.h"

/* The cut voxels within HX_LONGEST_HOP of a tile. */
struct hx_tile_cuts {
    hx_cut_voxels voxels;
    hx_voxel *hosts; /* of their second parts; the voxel itself if there is none, and the part is left out */
    hx_box box;
    uint8_t *domains;                  /* over `box`; NULL if no voxel is cut */
    uint8_t regions[HX_NO_DOMAIN + 1]; /* by domain */
};

hx_tile_cuts hx_tile_cuts_find(const hx_mesh *mesh, uint32_t tile);
void hx_tile_cuts_free(hx_tile_cuts *cuts);

/* Over their box: one more than the number of a cut voxel, or 0. NULL if there are none. The caller frees it.
 */
uint32_t *hx_tile_cuts_index(const hx_tile_cuts *cuts);

/* Which part of a cut voxel belongs to a region, or HX_NONE. `host` gets the voxel that stands for it. */
int hx_cut_part_in(const hx_tile_cuts *cuts, uint32_t number, int region, hx_voxel *host);

#endif
