/* How often each species attempts a hop, and which species step together. */
#ifndef HX_CHECKPOINT_FROZEN_WALKS_H
#define HX_CHECKPOINT_FROZEN_WALKS_H

#include "checkpoint/frozen/context.h"

/* The plan must have its probabilities and faces. */
void hx_frozen_choose_walks(hx_frozen_policy *policy);

#endif
