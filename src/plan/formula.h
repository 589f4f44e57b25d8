/* A parameter's value at any place and time, as one expression that a tile can evaluate on its own. */
#ifndef HX_PLAN_FORMULA_H
#define HX_PLAN_FORMULA_H

#include "network/network.h"

/* It reads the time, the coordinates, and "state": symbols that are the same everywhere, but that rate rules,
 * events or reactions change. Starts as {0}, which stands for zero. */
typedef struct {
    hx_expr *expr;
    bool in_space, in_time; /* it reads a coordinate; it reads the time or state */
} hx_point_formula;

/* The symbol's value times `factor`. Refuses one that reads a species in space, or anything else that has a
 * history of its own at each place. */
bool hx_formula_make(const hx_network *network, int symbol, double factor, hx_point_formula *formula,
                     hx_error *error) HX_MUST_USE;

/* The same for a flux of a species, which may also read that species, as supply - drain * species. The drain
 * is per unit of the species' symbol, and is left empty if the flux does not read it. */
bool hx_flux_formulas_make(const hx_network *network, const hx_condition *flux, double supply_factor,
                           double drain_factor, hx_point_formula *supply, hx_point_formula *drain,
                           hx_error *error) HX_MUST_USE;

/* An expression in terms of the time, the coordinates, and what rate rules, events or reactions change. NULL
 * if that would be too large. */
hx_expr *hx_formula_expand(const hx_network *network, const hx_expr *expr);

/* `values` is by symbol, but only the slots that the formula reads need be filled. */
static inline double hx_formula_value(const hx_point_formula *formula, const double *values)
{
    return formula->expr ? hx_expr_evaluate(formula->expr, values) : 0;
}

/* The slots of the state that it reads, in rising order. */
const int *hx_formula_state(const hx_point_formula *formula, int *count);

/* Whether a symbol can come to differ from place to place. */
bool hx_symbol_feels_position(const hx_network *network, int symbol);

#endif
