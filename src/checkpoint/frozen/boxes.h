/* The lattice of a model without shapes: a box, with a smaller box in its corner for each further
 * compartment. */
#ifndef HX_CHECKPOINT_FROZEN_BOXES_H
#define HX_CHECKPOINT_FROZEN_BOXES_H

#include "checkpoint/frozen/context.h"

bool hx_frozen_choose_boxes(hx_frozen_policy *policy) HX_MUST_USE;

#endif
