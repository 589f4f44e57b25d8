/* Reactions that are faster than their molecules can meet. */
#ifndef HX_POLICY_ENCOUNTERS_H
#define HX_POLICY_ENCOUNTERS_H

#include "policy/context.h"

/* Makes a propensity of each such reaction where the model allows it, and else refuses the run. */
bool hx_check_encounters(hx_policy *policy) HX_MUST_USE;

#endif
