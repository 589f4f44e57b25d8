/* The species on the lattice: the diffusion coefficients that they are given, and whether they fit. */
#ifndef HX_POLICY_POPULATION_H
#define HX_POLICY_POPULATION_H

#include "policy/context.h"

/* Adds them to the plan too. */
bool hx_choose_population(hx_policy *policy) HX_MUST_USE;

#endif
