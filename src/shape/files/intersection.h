/* Whether a surface passes through itself. */
#ifndef HX_SHAPE_FILES_INTERSECTION_H
#define HX_SHAPE_FILES_INTERSECTION_H

#include "shape/files/polyhedron.h"

typedef enum {
    HX_INTERSECTION_NONE,
    HX_INTERSECTION_FOUND,
    HX_INTERSECTION_UNKNOWN /* so many long facets lie side by side that the search was given up */
} hx_intersection;

/* Looks for an edge that pierces a facet of a welded polyhedron, and gives the point where it does. */
hx_intersection hx_polyhedron_self_intersection(const hx_polyhedron *polyhedron, hx_vector *where);

#endif
