/* The fields' tolerance bounds the error of one step. Oscillations and growth magnify such errors over a run,
 * so it is chosen by what they come to in the well-mixed equations. */
#ifndef HX_POLICY_TOLERANCE_H
#define HX_POLICY_TOLERANCE_H

#include "policy/context.h"

/* The loosest tolerance, from this one down, at which the whole run stays accurate. */
double hx_choose_field_tolerance(hx_policy *policy, double loosest);

#endif
