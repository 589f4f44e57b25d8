/* Reactions that are faster than their molecules can meet. */
#ifndef HX_CHECKPOINT_FROZEN_ENCOUNTERS_H
#define HX_CHECKPOINT_FROZEN_ENCOUNTERS_H

#include "checkpoint/frozen/context.h"

/* Makes a propensity of each such reaction where the model allows it, and else refuses the run. */
bool hx_frozen_check_encounters(hx_frozen_policy *policy) HX_MUST_USE;

#endif
