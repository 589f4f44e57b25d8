/* Writing the elements of the `spatial` package that every geometry needs. Lengths are in micrometres. */
#ifndef HX_SBML_PACKAGE_H
#define HX_SBML_PACKAGE_H

#include "sbml/xml.h"

#define HX_LENGTH_UNIT_ID "hexcyte_um"

/* Declares the package, and the unit of length, for a Level 3 `model` element. */
xmlNs *hx_package_declare(xmlNode *model);

/* An element of the package with the id hexcyte_STEM, or hexcyte_STEM_ENDING. */
xmlNode *hx_package_add(xmlNode *parent, xmlNs *space, const char *name, const char *stem,
                        const char *ending);

/* A `geometry` with its axes, whose ids are hexcyte_x, hexcyte_y and hexcyte_z. The box is in metres. */
xmlNode *hx_package_add_geometry(xmlNode *model, xmlNs *space, int dimensions, const double *low,
                                 const double *high);

/* A parameter that is a species' diffusion coefficient, with this value in this unit. */
void hx_package_add_diffusion(xmlNode *model, xmlNs *space, const char *species, double value,
                              const char *unit);

#endif
