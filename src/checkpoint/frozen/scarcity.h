/* Where whole molecules part from the model's equations: at amounts near zero. */
#ifndef HX_CHECKPOINT_FROZEN_SCARCITY_H
#define HX_CHECKPOINT_FROZEN_SCARCITY_H

#include "checkpoint/frozen/context.h"

/* Rounds up the species that a law cannot do without, and warns of what rounding loses. */
void hx_frozen_round_scarce_species(hx_frozen_policy *policy);

#endif
