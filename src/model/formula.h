/* Conditions on position that users type, such as "x < 1 and y^2 + z^2 < 0.25". */
#ifndef HX_MODEL_FORMULA_H
#define HX_MODEL_FORMULA_H

#include "base/error.h"
#include "model/expr.h"

/* Compiles an infix condition over x, y and z in micrometres, to an expression over the coordinate slots.
 * Returns NULL on failure, with an HX_USAGE error that marks the place. */
hx_expr *hx_formula_compile(const char *text, hx_error *error);

#endif
