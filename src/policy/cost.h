/* What a run is likely to take on one core. */
#ifndef HX_POLICY_COST_H
#define HX_POLICY_COST_H

#include "policy/context.h"

/* Fills the policy's `firing_costs`, `hybrid_step_cost` and `has_smooth_laws`. */
void hx_measure_unit_costs(hx_policy *policy);

/* Fills the choices' cost, for any solver, and warns if it is hours. */
void hx_estimate_cost(hx_policy *policy);

/* Seconds for one step of all molecules, one round of first-order reactions, and one census. */
double hx_step_cost(const hx_policy *policy);
double hx_round_cost(const hx_policy *policy);
double hx_census_cost(const hx_policy *policy);

/* The seconds that the fields take from one census to the next. */
double hx_span_cost(const hx_policy *policy);

#endif
