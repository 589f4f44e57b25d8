/* Where whole molecules part from the model's equations: at amounts near zero. */
#ifndef HX_POLICY_SCARCITY_H
#define HX_POLICY_SCARCITY_H

#include "policy/context.h"

/* Rounds up the species that a law cannot do without, and warns of what rounding loses. A scale that the
 * options or a geometry fixed is also tried out. */
void hx_round_scarce_species(hx_policy *policy, bool fixed_scale);

#endif
