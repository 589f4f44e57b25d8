/* Cut cells: the elements of a volume take their sizes, centres and faces from the true surfaces, instead of
 * the staircase of their voxels. The voxels still decide which elements there are. */
#ifndef HX_MESH_CUT_CELLS_H
#define HX_MESH_CUT_CELLS_H

#include "mesh/elements.h"
#include "mesh/tile_cuts.h"

/* All these functions need the view's labels. This one corrects the sizes and centres of whole voxels. */
void hx_cut_cells_measure(const hx_tile_view *view, int region, hx_tile_elements *found);

/* Whether the face between two voxels is that of a cut one. It is not if the other is whole and disagrees. */
bool hx_is_cut_face(const hx_tile_view *view, hx_voxel voxel, int face);

/* Visits the links through such faces, as hx_tile_view_links() does the others. */
void hx_cut_cells_links(const hx_tile_view *view, int region, const bool *wanted, hx_link_visitor *visit,
                        void *context);

#endif
