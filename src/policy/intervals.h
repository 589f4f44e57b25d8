/* Walks, first-order rules and propensities take turns. A species that two of them act on is biased by about
 * half of the share of it that is replaced in one turn, so turns are kept short. */
#ifndef HX_POLICY_INTERVALS_H
#define HX_POLICY_INTERVALS_H

#include "policy/context.h"

/* The intervals of reaction rounds and censuses. The plan must have its walks, and the mesh be chosen. */
void hx_choose_intervals(hx_policy *policy);

/* Steps and censuses a time unit that a species needs for its level not to be biased; 0 if none. */
double hx_least_step_rate(const hx_policy *policy, int species);
double hx_least_census_rate(const hx_policy *policy, int species);

/* The molecules of a species that one catalyst of a first-order rule puts beside itself in a time unit, if
 * they could wall it in; else 0. */
double hx_production_rate(const hx_policy *policy, int channel, int species);

#endif
