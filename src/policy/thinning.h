/* The number of molecules of a model that was put into shapes. Such a model was not written for that size,
 * and its diffusion coefficients are the user's, so only fewer molecules can make its run short. */
#ifndef HX_POLICY_THINNING_H
#define HX_POLICY_THINNING_H

#include "policy/context.h"

/* Sets the scale, and takes off the lattice the species that can do without positions, if that is needed. */
void hx_thin_shaped_model(hx_policy *policy);

/* Whether its literal molecules would take longer than a user should have to wait. */
bool hx_shaped_model_is_slow(const hx_policy *policy);

#endif
