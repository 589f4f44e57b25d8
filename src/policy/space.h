/* Whether space can matter to a run, and from which diffusion coefficient on it does not. */
#ifndef HX_POLICY_SPACE_H
#define HX_POLICY_SPACE_H

#include "policy/context.h"

/* Fills the choices' finding, and warns of options about space that cannot change the result. The plan must
 * be complete. */
void hx_judge_space(hx_policy *policy);

#endif
