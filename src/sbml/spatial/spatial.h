/* The SBML Level 3 `spatial` package. */
#ifndef HX_SBML_SPATIAL_SPATIAL_H
#define HX_SBML_SPATIAL_SPATIAL_H

#include "base/notes.h"
#include "geometry/atlas.h"
#include "model/model.h"
#include "sbml/mathml.h"

/* Metres in the unit of a `model` element's coordinates, which is the micrometre if it declares none.
 * 0 if it has no geometry. */
double hx_sbml_coordinate_unit(const xmlNode *element);

/* Whether a `model` element bears the marks of Spatial Model Editor. */
bool hx_sbml_is_from_sme(const xmlNode *element);

/* Takes from a `model` element, before it is read, what its editor left behind and no run can use. */
void hx_sbml_drop_leftovers(xmlNode *element, hx_notes *notes);

/* Adds what the package says to a model whose core is read, but whose rules are not yet ordered and whose
 * missing values are not yet filled in or reported: the geometry, the sizes of compartments, local
 * reactions, diffusion coefficients, and rules for coordinates and fields. Does nothing to a model that
 * does not use the package. `atlas` may be NULL. */
bool hx_sbml_read_spatial(const xmlNode *element, hx_model *model, const hx_math_scope *scope, bool as_in_0_2,
                          hx_atlas *atlas, hx_notes *notes, hx_error *error) HX_MUST_USE;

#endif
