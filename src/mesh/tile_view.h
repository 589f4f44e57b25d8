/* The voxels and membrane sites in and around one tile. */
#ifndef HX_MESH_TILE_VIEW_H
#define HX_MESH_TILE_VIEW_H

#include "geometry/labels.h"
#include "mesh/structure.h"

enum { HX_FACE_PARTS = 1 << 20 }; /* the units of a link's area in the face of a voxel */

typedef struct {
    const hx_mesh *mesh;
    uint32_t tile;      /* its number in the grid */
    hx_box box, around; /* its voxels, and one more on every side, or two if any is cut */
    uint8_t *labels;    /* over `around` */
    hx_sites *sites;    /* by region: those within one voxel of the tile, or for faces all in `around` */
    const hx_tile_cuts *cuts;
    uint32_t *cut_numbers; /* over `around`, and loaded with the labels; NULL if no voxel is cut */
} hx_tile_view;

/* Of one of this rank's tiles. The labels and the sites are loaded when they are first needed. */
hx_tile_view hx_tile_view_open(const hx_mesh *mesh, uint32_t local);
void hx_tile_view_need(hx_tile_view *view, int region);
void hx_tile_view_drop_labels(hx_tile_view *view);
void hx_tile_view_close(hx_tile_view *view);

static inline int hx_tile_view_label(const hx_tile_view *view, hx_voxel voxel)
{
    return view->labels[hx_box_place(&view->around, voxel)];
}

/* One more than the number of a cut voxel, or 0. */
static inline uint32_t hx_tile_view_cut(const hx_tile_view *view, hx_voxel voxel)
{
    return view->cut_numbers ? view->cut_numbers[hx_box_place(&view->around, voxel)] : 0;
}

static inline hx_voxel hx_voxel_moved(hx_voxel voxel, const int8_t step[3])
{
    return (hx_voxel){{voxel.at[0] + step[0], voxel.at[1] + step[1], voxel.at[2] + step[2]}};
}

/* A way out of a cell, within one region. Its area is a whole number, so that sums do not depend on their
 * order, and the way back has the opposite one. */
typedef struct {
    hx_voxel from, to; /* `to` is not wrapped, and may lie beyond a wall of the grid */
    int64_t area[3];   /* as in hx_mesh_face, in hx_link_unit() */
} hx_cell_link;

typedef void hx_link_visitor(void *context, const hx_cell_link *link);

#endif
