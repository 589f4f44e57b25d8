/* Sizes for the spheres that were given none. */
#ifndef HX_SHAPE_FIT_H
#define HX_SHAPE_FIT_H

#include "shape/assembly.h"

/* Gives each such sphere the radius at which its volume and the one that it is cut from are in the model's
 * ratio, and measures the assembly. `stated` has the model's m^3, by volume. */
bool hx_assembly_fit(hx_assembly *assembly, const double *stated, hx_error *error) HX_MUST_USE;

#endif
