/* The choices for species that do more than diffuse evenly, and for boundary conditions that vary. */
#ifndef HX_POLICY_TRANSPORT_H
#define HX_POLICY_TRANSPORT_H

#include "policy/context.h"

/* The largest amount of a species, given the one that its reactions lead to, with all that comes in. */
double hx_peak_with_flows(const hx_policy *policy, int species, double peak);

/* The coarsest radius at which hops follow every velocity well; INFINITY if any will do. */
double hx_drift_radius(const hx_policy *policy);

/* Sets the diffusion coefficient of a species whose transport has formulas for it to their largest value. */
void hx_find_largest_diffusion(hx_policy *policy, int species);

/* Chooses the paces, once the diffusion coefficients stand. A collision whose rate would depend on the local
 * coefficient becomes a propensity. */
bool hx_choose_paces(hx_policy *policy) HX_MUST_USE;

/* Looks at the values of the plan's flows. */
bool hx_check_flows(hx_policy *policy) HX_MUST_USE;

#endif
