/* Keeps a rank's ghosts in step with their owners. It goes in three stages, one an axis, so that edges and
 * corners need no messages of their own. All functions are collective, and do nothing on one rank. */
#ifndef HX_MESH_HALO_H
#define HX_MESH_HALO_H

#include "mesh/structure.h"
#include "parallel/exchange.h"

/* `width` bytes for each of a region's elements, and then for each of its ghosts. */
typedef struct {
    int region;
    void *items;
    size_t width;
} hx_mesh_array;

/* Copies the owners' items to the ghosts. The messages are added to `traffic`. */
void hx_mesh_fill_ghosts(const hx_mesh *mesh, const hx_mesh_array *arrays, int count, hx_traffic *traffic);

/* The same by the lists of other regions than the mesh's, on the same tiles. */
void hx_mesh_fill_ghosts_of(const hx_mesh *mesh, const hx_mesh_region *regions, const hx_mesh_array *arrays,
                            int count, hx_traffic *traffic);

/* The way back, for arrays of int64_t: adds the ghosts' items to their owners', and sets them to 0. */
void hx_mesh_drain_ghosts(const hx_mesh *mesh, const hx_mesh_array *arrays, int count, hx_traffic *traffic);

/* For hx_mesh_create(): learns the elements of the tiles around the block, and numbers the ghosts. */
void hx_mesh_meet_neighbours(hx_mesh *mesh);

#endif
