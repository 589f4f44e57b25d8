/* A diffusion coefficient that nobody gave is no fact about the model. So it is raised where it would slow
 * the model's reactions, and lowered where it would only spend time. */
#ifndef HX_POLICY_DIFFUSION_H
#define HX_POLICY_DIFFUSION_H

#include "policy/context.h"

/* The meetings of an encounter in a volume that keep p at 1 or less, and the rate within `error` of mass
 * action. `at_limit` is its constant over its diffusion limit, both as in hx_encounter. */
double hx_meetings_in_volume(double constant, double at_limit, double turnover, double voxels, double error);

/* Reactions that no affordable coefficient can mix become propensities. */
void hx_choose_default_diffusion(hx_policy *policy);

#endif
