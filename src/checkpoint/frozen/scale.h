/* The molecules in a unit of amount, and the volume of the lattice. The two are chosen apart. */
#ifndef HX_CHECKPOINT_FROZEN_SCALE_H
#define HX_CHECKPOINT_FROZEN_SCALE_H

#include "checkpoint/frozen/context.h"

/* Also decides which species are kept off the lattice. */
bool hx_frozen_choose_scale(hx_frozen_policy *policy) HX_MUST_USE;

#endif
