/* Finds the species whose small amounts matter out of all proportion, so that rounding them to whole
 * molecules would change the answer. It holds for any scale. */
#ifndef HX_POLICY_FRAGILITY_H
#define HX_POLICY_FRAGILITY_H

#include "policy/context.h"

/* Fills each species' `vital_level`, `least_level`, `divisor`, `overdrawn` and `triggers`. */
void hx_find_fragile_species(hx_policy *policy);

/* Whether a channel was read as a count of pairs, k X (X - 1), but is logistic growth: at this scale X can
 * lie between 0 and 1, where the law is negative. Its reaction must then be continuous. */
bool hx_runs_backwards(const hx_policy *policy, int channel, double scale);

#endif
