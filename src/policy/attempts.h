/* Whether a spatial model's choices are made again with more fields, because the last ones were too slow, too
 * biased or impossible. */
#ifndef HX_POLICY_ATTEMPTS_H
#define HX_POLICY_ATTEMPTS_H

#include "policy/context.h"

/* Whether the policy may make fields of species that no option names. */
bool hx_may_choose_fields(const hx_policy *policy);

/* Whether an option keeps any species as particles. */
bool hx_has_kept_species(const hx_policy *policy);

/* After the choices are made, or have failed: whether to make them again as the next hx_attempt. */
bool hx_wants_more_fields(const hx_policy *policy, bool failed);

/* What the next attempt is told of this one. */
hx_misfit hx_misfit_of(const hx_policy *policy);

#endif
