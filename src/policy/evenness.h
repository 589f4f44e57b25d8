/* How evenly the species of a model in shapes stay spread over their compartments. */
#ifndef HX_POLICY_EVENNESS_H
#define HX_POLICY_EVENNESS_H

#include "policy/context.h"

/* The m^2/s that the options or the model give to a species; 0 if they give none. */
double hx_expected_diffusion(const hx_policy *policy, int species);

/* By species; the caller frees it. A species is even if diffusion mixes it much faster than reactions replace
 * it, or if only first-order reactions of even species change it, throughout its compartment. Other reactions
 * could make a pattern out of noise. */
bool *hx_find_even_species(const hx_policy *policy);

/* The most that a species with positions, which the channel reads or changes, varies in space, as a share. */
double hx_channel_unevenness(const hx_policy *policy, const hx_channel *channel);

/* The metres over which every species on the lattice is nearly even, so that cells of the mesh may be as
 * long. */
double hx_even_length(const hx_policy *policy);

#endif
