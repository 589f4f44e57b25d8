/* A field at one moment, as pictures take it. */
#ifndef HX_OUTPUT_SHOWN_FIELD_H
#define HX_OUTPUT_SHOWN_FIELD_H

#include "mesh/mesh.h"

typedef struct {
    const char *id;
    const hx_mesh *mesh; /* the same for all */
    int species, region;
    double *values; /* by element: the concentration, in the model's unit */
    double mean;
    double molecules; /* in all */
} hx_shown_field;

#endif
