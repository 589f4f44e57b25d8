/* The ODE pre-run knows no positions. Left to itself it would read a spatial model's formulas at the centre
 * of the box, and miss a source that acts anywhere else. So it is given their means over the compartment. */
#ifndef HX_POLICY_AVERAGES_H
#define HX_POLICY_AVERAGES_H

#include "network/network.h"

/* The mean of a formula over a compartment, as a formula of the time and of the state, which is taken to be
 * even. It is a plain copy if the formula reads no position, or the compartment is HX_NONE or outside the
 * geometry. */
hx_expr *hx_average_formula(const hx_network *network, const hx_expr *formula, int compartment);

/* A copy of the network's model with such means for its local laws, and for the rate rules and event
 * assignments of its species. */
hx_model *hx_average_model(const hx_network *network);

#endif
