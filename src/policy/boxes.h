/* The lattice of a model without shapes: a box, with a smaller box in its corner for each further
 * compartment. */
#ifndef HX_POLICY_BOXES_H
#define HX_POLICY_BOXES_H

#include "policy/context.h"

bool hx_choose_boxes(hx_policy *policy) HX_MUST_USE;

#endif
