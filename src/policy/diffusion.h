/* A diffusion coefficient that nobody gave is no fact about the model. So it is raised where it would slow
 * the model's reactions, and lowered where it would only spend time. */
#ifndef HX_POLICY_DIFFUSION_H
#define HX_POLICY_DIFFUSION_H

#include "policy/context.h"

/* Reactions that no affordable coefficient can mix become propensities. */
void hx_choose_default_diffusion(hx_policy *policy);

#endif
