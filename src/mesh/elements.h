/* The elements of one region in one tile, and which of them holds a voxel. */
#ifndef HX_MESH_ELEMENTS_H
#define HX_MESH_ELEMENTS_H

#include "mesh/tile_view.h"

/* From this place in a cell, x fastest, the region's voxels belong to this element of the tile. */
typedef struct {
    uint32_t place, element;
} hx_element_run;

struct hx_tile_elements {
    hx_box cells;
    uint32_t *first_run; /* by cell, and one more; nearly all cells have one run or none */
    hx_element_run *runs;
    hx_element *elements; /* NULL once the mesh is made */
    uint32_t *numbers;    /* by element of the tile: its number on this rank, or HX_NO_ELEMENT */
    uint32_t count, run_count;
};

/* Finds the connected pieces of each cell. `numbers` is left to the caller. */
hx_tile_elements hx_elements_find(const hx_tile_view *view, int region);
void hx_elements_free(hx_tile_elements *found);

/* Adds a part, which may be empty, to an element. */
void hx_element_absorb(hx_element *element, const hx_element *part);

/* The element of the tile that holds one of the region's voxels. */
uint32_t hx_elements_at(const hx_tile_elements *found, const hx_cuts *cuts, hx_voxel voxel);

#endif
