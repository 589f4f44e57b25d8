/* The pieces of a region's boundary on which a condition holds. */
#ifndef HX_FIELDS_BOUNDARIES_H
#define HX_FIELDS_BOUNDARIES_H

#include "mesh/mesh.h"

typedef struct {
    uint32_t element;
    double area;     /* m^2, or the length of a membrane's rim */
    double nearness; /* 1/m: the inverse of its distance from the element's centre */
    double position[3], normal[3];
} hx_boundary_piece;

typedef struct {
    hx_boundary_piece *pieces;
    uint32_t count;
} hx_boundary_pieces;

/* By this rank's tile; the caller frees them all. */
hx_boundary_pieces *hx_boundary_find(const hx_mesh *mesh, int region, const hx_condition *condition);

#endif
