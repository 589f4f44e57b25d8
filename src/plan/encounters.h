/* From rate constants to the probability that an encounter reacts. Effective constants are turned into
 * intrinsic ones, and what that does to molecules that are born side by side is undone. */
#ifndef HX_PLAN_ENCOUNTERS_H
#define HX_PLAN_ENCOUNTERS_H

#include "plan/builder.h"

/* On a membrane no rate is truly out of reach, so the correction for depletion stops at this k_eff / k_D. */
#define HX_MOST_FLAT_DEPLETION 0.9

/* The probability that the encounter of a channel reacts, by that channel or any rival. It may exceed 1. */
double hx_encounter_probability(const hx_plan_builder *builder, int channel);

/* The diffusion coefficient that brings the reactants together: their sum, or that of the one that hops. */
double hx_closing_diffusion(const hx_plan_builder *builder, const hx_rule *rule);

/* Fills the plan's probabilities, and corrects the rules for rebinding. */
void hx_plan_add_probabilities(hx_plan_builder *builder);

#endif
