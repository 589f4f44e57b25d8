/* The volume of the lattice, for a model without a geometry. */
#ifndef HX_POLICY_VOLUME_H
#define HX_POLICY_VOLUME_H

#include "policy/abundances.h"

/* Physical concentrations are kept. The particles must have been chosen. */
void hx_choose_volume(hx_policy *policy, const hx_abundances *found);

#endif
