/* The compartments of a lattice, coarsely: which is where, and the surfaces between them. */
#ifndef HX_OUTPUT_ANATOMY_H
#define HX_OUTPUT_ANATOMY_H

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
} hx_anatomy;

/* With about `most_cells` cells, or one a voxel if that is fewer. */
hx_anatomy hx_anatomy_survey(const hx_plan *plan, double most_cells);
void hx_anatomy_free(hx_anatomy *anatomy);

#endif
