/* What must hold of a hierarchical model before libSBML may flatten it. */
#ifndef HX_SBML_COMP_H
#define HX_SBML_COMP_H

#include "sbml/xml.h"

enum { HX_COMP_MOST_DEPTH = 20, HX_COMP_MOST_SUBMODELS = 1000, HX_COMP_MOST_ELEMENTS = 100000 };

/* Whether a `model` element has submodels. */
bool hx_comp_is_used(const xmlNode *model);

/* Fails if a submodel is in another file, is undefined or holds itself, or the whole is too large. */
bool hx_comp_check(const xmlNode *model, hx_error *error) HX_MUST_USE;

#endif
