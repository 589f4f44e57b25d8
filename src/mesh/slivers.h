/* A sliver of a cell would hold too few molecules to read a law on, and would shorten the steps of a field.
 */
#ifndef HX_MESH_SLIVERS_H
#define HX_MESH_SLIVERS_H

#include "mesh/elements.h"

/* Merges each element into the one that it touches most, among those of its tile that are several times as
 * large and on the same side of every plane. */
void hx_slivers_merge(const hx_tile_view *view, int region, hx_tile_elements *found);

#endif
