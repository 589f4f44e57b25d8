/* The species on the lattice: the diffusion coefficients that they are given, and whether they fit. */
#ifndef HX_CHECKPOINT_FROZEN_POPULATION_H
#define HX_CHECKPOINT_FROZEN_POPULATION_H

#include "checkpoint/frozen/context.h"

/* Adds them to the plan too. */
bool hx_frozen_choose_population(hx_frozen_policy *policy) HX_MUST_USE;

#endif
