/* Cut cells: the elements of a volume take their sizes, centres and faces from the true surfaces, instead of
 * the staircase of their voxels. The voxels still decide which elements there are. A part of a cut voxel that
 * does not hold its centre belongs to a *host*, which is a voxel of the same domain next to it. */
#ifndef HX_MESH_CUT_CELLS_H
#define HX_MESH_CUT_CELLS_H

#include "geometry/cut_voxels.h"
#include "mesh/elements.h"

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

/* The functions below need the view's labels. This one corrects the sizes and centres of whole voxels. */
void hx_cut_cells_measure(const hx_tile_view *view, int region, hx_tile_elements *found);

/* Whether the face between two voxels is that of a cut one. It is not if the other is whole and disagrees. */
bool hx_is_cut_face(const hx_tile_view *view, hx_voxel voxel, int face);

/* Visits the links through such faces, as hx_tile_view_links() does the others. */
void hx_cut_cells_links(const hx_tile_view *view, int region, const bool *wanted, hx_link_visitor *visit,
                        void *context);

#endif
