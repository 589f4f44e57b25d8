/* A model's formulas as they read in an element of one region. Assignment rules and patterns are written out,
 * and constants become numbers. A species has the value that it would have if all its compartment were like
 * this element; on a membrane, like the element beside it. One that is out of reach has its mean. */
#ifndef HX_MESH_LOCAL_FORMULAS_H
#define HX_MESH_LOCAL_FORMULAS_H

#include "mesh/graph.h"
#include "mesh/variation.h"

typedef struct {
    const hx_variation *variation; /* borrowed, as are the initial values */
    const double *initial_values;
    double molecules_per_amount;
    int region;
    hx_graph graph;
    int *vertices[2]; /* by slot, now and at the start; HX_NONE until it is needed */
} hx_local_formulas;

typedef enum { HX_NOW, HX_AT_START } hx_moment_kind;

hx_local_formulas hx_local_formulas_make(const hx_variation *variation, const double *initial_values,
                                         double molecules_per_amount, int region);
void hx_local_formulas_free(hx_local_formulas *formulas);

/* Both return a vertex. At the start, it depends on position alone. */
int hx_local_symbol(hx_local_formulas *formulas, int slot, hx_moment_kind moment);
int hx_local_expression(hx_local_formulas *formulas, const hx_expr *expr, hx_moment_kind moment);

/* What one molecule in its element adds to the value of a held species. */
int hx_local_per_molecule(hx_local_formulas *formulas, int species);

/* Appends to `planes` the coordinates on each axis at which any of the model's formulas compares that
 * coordinate with a constant. The caller frees them. */
void hx_find_planes(const hx_variation *variation, const double *initial_values, double *planes[3],
                    int counts[3]);

/* The same, with all that is not a coordinate at its initial value. */
void hx_find_fixed_planes(const hx_network *network, double *planes[3], int counts[3]);

/* The same, and also for the formulas of the geometry's shapes. */
void hx_find_flat_faces(const hx_network *network, double *planes[3], int counts[3]);

#endif
