/* The order in memory of one region's elements, for vector arithmetic.
 *
 * An array by *place* holds this rank's elements tile by tile, then its ghosts, and then the *mirrors*:
 * copies of the elements that another tile may read. A tile reads others only through ghosts and mirrors, so
 * it may change its own values while they work, and the result does not depend on who does what. Within a
 * tile the red cells of a chequerboard come before the black, in *groups* of HX_LANES places. Spare places
 * have no share. */
#ifndef HX_FIELDS_ARRANGEMENT_H
#define HX_FIELDS_ARRANGEMENT_H

#include "base/lanes.h"
#include "geometry/vector.h"
#include "mesh/mesh.h"

typedef struct {
    const hx_mesh_region *region;
    uint32_t own, capacity;           /* the places before the ghosts, and all */
    uint32_t *places, *mirrors;       /* by element; the first includes the ghosts */
    uint32_t *elements;               /* by own place; HX_NO_ELEMENT if it is spare */
    uint32_t *first_place;            /* by this rank's tile */
    uint32_t *first_mirror, *sources; /* by tile, as places; by mirror, the place that it copies */
    hx_mesh_region halo;              /* only its lists, which hold places */
    double *shares, *roots;           /* by own place: of the region's size, and their square roots */
    /* A group has as many *slots* as its elements have faces at most. These are by slot and then by lane. */
    uint32_t *first_slot; /* by group */
    uint32_t *neighbours;
    double *conductances;     /* over the region's size */
    hx_vector *displacements; /* by element, on the finest level; see fields/displacements.h */
} hx_arrangement;

/* The cell of an element, counted from its tile's corner. */
hx_voxel hx_cell_in_tile(const hx_mesh *mesh, const hx_element *element);

/* `region` is one of the mesh's, or has cells 2^level times as long. The elements flagged `apart`, which may
 * be NULL, get groups of their own as far as possible. */
hx_arrangement hx_arrange(const hx_mesh *mesh, const hx_mesh_region *region, int level, const bool *apart);
void hx_arrangement_free(hx_arrangement *arrangement);

/* Where a tile, by its number in the grid, reads an element. */
static inline uint32_t hx_place_seen_from(const hx_arrangement *part, uint32_t tile, uint32_t element)
{
    return element < part->region->count && part->region->elements[element].tile != tile
               ? part->mirrors[element]
               : part->places[element];
}

/* The index of an element's face in the arrays by slot and lane. */
static inline size_t hx_slot_of(const hx_arrangement *part, uint32_t element, uint32_t face)
{
    uint32_t place = part->places[element];
    return ((size_t)part->first_slot[place / HX_LANES] + face - part->region->first_face[element]) *
               HX_LANES +
           place % HX_LANES;
}

static inline size_t hx_slot_count(const hx_arrangement *part)
{
    return (size_t)part->first_slot[part->own / HX_LANES] * HX_LANES;
}

/* Brings the mirrors of one of this rank's tiles up to date, in `rows` arrays that follow one another. */
void hx_mirror(const hx_arrangement *part, uint32_t tile, double *values, int rows);

#endif
