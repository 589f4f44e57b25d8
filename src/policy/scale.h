/* The molecules in a unit of amount, and the volume of the lattice. The two are chosen apart. */
#ifndef HX_POLICY_SCALE_H
#define HX_POLICY_SCALE_H

#include "policy/context.h"

/* Also decides which species are kept off the lattice. */
bool hx_choose_scale(hx_policy *policy) HX_MUST_USE;

#endif
