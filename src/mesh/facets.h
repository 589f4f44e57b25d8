/* The surface of a volume as its elements' faces leave it open: a facet in each cut voxel, and elsewhere the
 * faces of the staircase. */
#ifndef HX_MESH_FACETS_H
#define HX_MESH_FACETS_H

#include "geometry/vector.h"
#include "mesh/structure.h"

typedef struct {
    uint32_t element;
    int beyond;     /* the domain on the other side, or HX_NO_DOMAIN */
    hx_vector area; /* times the outward normal */
    bool cut;       /* then the surface passes through `middle` */
    hx_vector middle;
    hx_voxel inner, outer; /* near it on either side; the same if the other side has no voxel there */
} hx_mesh_facet;

typedef struct {
    hx_mesh_facet *items;
    uint32_t count;
} hx_facet_list;

/* Of one of this rank's tiles; the caller frees the items. Safe to call from several threads. */
hx_facet_list hx_mesh_facets(const hx_mesh *mesh, uint32_t tile, int region);

#endif
