/* The choices of the `pde` solver. They need the forecast. */
#ifndef HX_POLICY_PDE_H
#define HX_POLICY_PDE_H

#include "policy/context.h"

/* Makes every species of the geometry a field, and chooses their mesh. */
bool hx_choose_pde(hx_policy *policy, const hx_sharing *sharing) HX_MUST_USE;

#endif
