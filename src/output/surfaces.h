/* A coarse picture of a lattice's compartments: a grid of labels, and the surfaces between compartments. */
#ifndef HX_OUTPUT_SURFACES_H
#define HX_OUTPUT_SURFACES_H

#include "plan/plan.h"

typedef struct {
    uint32_t corners[4]; /* anticlockwise, as seen from sides[1] */
    int sides[2];        /* compartments, the lower first, but HX_NONE last */
} hx_quad;

typedef struct {
    int size[3];                 /* cells, which fill the lattice's box evenly */
    double origin[3], extent[3]; /* m */
    int32_t *cells;              /* the compartment of each, or HX_NONE; x fastest */
    double (*vertices)[3];       /* m */
    hx_quad *quads;              /* the walls of the box have none */
    uint32_t vertex_count, quad_count;
} hx_compartment_surfaces;

/* Uses about `most_cells` cells, or one for each voxel if that is fewer. */
hx_compartment_surfaces hx_compartment_surfaces_find(const hx_plan *plan, double most_cells);
void hx_compartment_surfaces_free(hx_compartment_surfaces *surfaces);

#endif
