/* A field as an image: an even grid of pixels over the box, about one to a cell of the mesh. */
#ifndef HX_MESH_IMAGE_H
#define HX_MESH_IMAGE_H

#include "mesh/mesh.h"

/* The pixels on each axis. Where cells differ in length there are more pixels than cells. */
void hx_mesh_image_size(const hx_mesh *mesh, int32_t size[3]);

/* The pixels whose middles lie in a tile, which is numbered over the whole grid. */
hx_box hx_mesh_image_part(const hx_mesh *mesh, const int32_t size[3], uint32_t tile);

/* The mean of `values`, by element, in the cell at the middle of a pixel of this rank. It is NAN if the cell
 * holds nothing of the region. */
double hx_mesh_image_pixel(const hx_mesh *mesh, const int32_t size[3], hx_voxel pixel, int region,
                           const double *values);

#endif
