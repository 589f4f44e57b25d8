/* SBML units in SI. */
#ifndef HX_SBML_UNITS_H
#define HX_SBML_UNITS_H

#include "model/model.h"

#include <libxml/tree.h>

/* The unit with this id under a `model` element: one that it defines, a base unit, or one of those
 * built into Levels 1 and 2. False if there is none, or `id` is NULL. */
bool hx_unit_find(const xmlNode *model, const char *id, hx_unit *unit);

/* The model's own unit of "substance", "extent", "time", "volume", "area" or "length", at any level.
 * False if it declares none, or names one that it does not define. */
bool hx_unit_of_model(const xmlNode *model, const char *quantity, hx_unit *unit);

/* Whether the unit is a multiple of m^length * s^time * molecules^amount. */
bool hx_unit_is(const hx_unit *unit, double length, double time, double amount);

/* A short name such as "min", "nmol" or "fL", or else the size in SI. The caller frees it. */
char *hx_unit_label(const hx_unit *unit);

#endif
