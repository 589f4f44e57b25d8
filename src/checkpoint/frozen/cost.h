/* What a run is likely to take on one core. */
#ifndef HX_CHECKPOINT_FROZEN_COST_H
#define HX_CHECKPOINT_FROZEN_COST_H

#include "checkpoint/frozen/context.h"

/* Fills the choices' cost, for any solver, and warns if it is hours. */
void hx_frozen_estimate_cost(hx_frozen_policy *policy);

/* Seconds for one step of all molecules, one round of first-order reactions, and one census. */
double hx_frozen_step_cost(const hx_frozen_policy *policy);
double hx_frozen_round_cost(const hx_frozen_policy *policy);
double hx_frozen_census_cost(const hx_frozen_policy *policy);

#endif
