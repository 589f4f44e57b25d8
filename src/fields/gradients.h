/* Gradients by least squares, in the elements where a difference of two values is not enough: at a face that
 * is not square to the line between two centres, and beside a surface at which a formula reads the field. */
#ifndef HX_FIELDS_GRADIENTS_H
#define HX_FIELDS_GRADIENTS_H

#include "fields/layout.h"

/* What one slot of a group adds to the gradient for each unit of difference, and the part of the face's area
 * that its conductance leaves out, over the region's size. */
typedef struct {
    hx_lanes weights[3], skews[3];
} hx_fitted_slot;

typedef struct {
    hx_fitted_slot *slots;
    uint32_t *first_slot; /* by group; one that needs no gradient has no slots */
} hx_fit;

typedef struct {
    const hx_layout *layout;
    hx_fit *fits;          /* by region */
    double *components[3]; /* vectors, which stay zero where no gradient is needed */
    int axes;              /* those of the model, or 0 if no rank needs any gradient */
} hx_gradients;

/* Flags the elements of a region that need one. The caller frees the flags. */
bool *hx_find_fitted(const hx_mesh *mesh, const hx_unknowns *unknowns, int region);

/* `fitted` is by region. Collective. */
hx_gradients hx_gradients_make(const hx_layout *layout, bool *const *fitted);
void hx_gradients_free(hx_gradients *gradients);

/* For the mobile unknowns, with mirrors and ghosts. Collective. */
void hx_gradients_update(hx_gradients *gradients, const double *values);

#endif
