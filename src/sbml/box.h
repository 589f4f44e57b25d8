/* For a model without a geometry, `annotate` adds `spatial` elements that show other tools the box in which
 * it runs. They are derived from the annotation's settings, so the reader removes them and plans from the
 * settings alone. A checksum in the annotation shows whether they have been edited since. */
#ifndef HX_SBML_BOX_H
#define HX_SBML_BOX_H

#include "model/model.h"
#include "sbml/xml.h"

typedef struct {
    double extent[3];        /* m */
    const double *shares;    /* of the volume, by compartment; 0 for one that is not in the box */
    const double *diffusion; /* m^2/s, by species; NAN for one that is well mixed */
} hx_sbml_box;

/* Adds the elements to a Level 3 `model` element that has the annotation, and the checksum to that. */
void hx_box_write(xmlNode *element, const hx_model *model, const hx_sbml_box *box);

/* Takes them out again if there is a checksum, and fails if it no longer holds. */
bool hx_box_remove(xmlNode *element, hx_error *error) HX_MUST_USE;

#endif
