/* Finds what each element touches: its faces, walls and contacts. */
#ifndef HX_MESH_ADJACENCY_H
#define HX_MESH_ADJACENCY_H

#include "mesh/tile_view.h"

/* For hx_mesh_create(), once the ghosts are numbered. `views` are by this rank's tile, and it closes them. */
void hx_mesh_connect(hx_mesh *mesh, hx_tile_view *views);

#endif
