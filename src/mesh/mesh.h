/* The mesh: finite volumes on the voxels and membrane sites of a space. It knows nothing of molecules.
 *
 * The grid is cut into tiles, and each tile into *cells*, which are boxes of voxels. An *element* is a
 * connected piece of one region in one cell: a volume, or a patch of membrane. So two pieces of a compartment
 * that do not touch are never mixed. A sliver joins the element of its tile that it touches most, if that is
 * several times as large.
 *
 * A rank owns a block of tiles, and numbers each region's elements tile by tile. After them come its
 * *ghosts*: the elements of other ranks that its own may touch; see mesh/halo.h. Nothing else depends on the
 * ranks or threads. A tile has the same elements in the same order, and an element the same faces and
 * contacts in the same order, so sums over them give the same bytes on any layout. Quantities are SI. */
#ifndef HX_MESH_MESH_H
#define HX_MESH_MESH_H

#include "mesh/structure.h"

/* Collective. */
hx_mesh *hx_mesh_create(const hx_mesh_setup *setup);
void hx_mesh_free(hx_mesh *mesh);
void hx_mesh_region_free(hx_mesh_region *region);

/* The element that holds a voxel or site of this rank's tiles, which must belong to the region. */
uint32_t hx_mesh_element_at(const hx_mesh *mesh, int region, hx_voxel voxel);

/* A voxel of a volume, or a site of a membrane with its point of the surface. */
typedef struct {
    uint32_t element;
    hx_voxel voxel;
    double position[3], size;
    hx_site site; /* zero in a volume */
} hx_mesh_point;

/* NULL in a volume. */
static inline const hx_site *hx_mesh_point_site(const hx_mesh_point *point)
{
    return point->site.area > 0 ? &point->site : NULL;
}

typedef void hx_point_visitor(void *context, const hx_mesh_point *point);

/* Visits all of a region in one of this rank's tiles, x fastest. Safe to call from several threads. */
void hx_mesh_visit(const hx_mesh *mesh, uint32_t tile, int region, hx_point_visitor *visit, void *context);

/* The same, but with cut cells the parts of cut voxels come last, in place of the whole ones. So the sizes
 * add up to those of the elements. A part has the `voxel` of its host. */
void hx_mesh_visit_parts(const hx_mesh *mesh, uint32_t tile, int region, hx_point_visitor *visit,
                         void *context);

/* Adds up `width` numbers from each of this rank's tiles, over all ranks and in the order of the tiles, so
 * that the sums do not depend on the layout. Collective. */
void hx_mesh_sum(const hx_mesh *mesh, const double *by_tile, size_t width, double *sums);

#endif
