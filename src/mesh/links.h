/* The links that leave the cells of a tile. */
#ifndef HX_MESH_LINKS_H
#define HX_MESH_LINKS_H

#include "mesh/tile_view.h"

double hx_link_unit(const hx_space *space, int region, int axis);

/* Visits the links that leave those cells of the tile for which `wanted` is set, or all if it is NULL. */
void hx_tile_view_links(const hx_tile_view *view, int region, const bool *wanted, hx_link_visitor *visit,
                        void *context);

#endif
