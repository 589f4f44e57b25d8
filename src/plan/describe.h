/* A plan in the words and numbers that `check` shows. All of it works for any solver. */
#ifndef HX_PLAN_DESCRIBE_H
#define HX_PLAN_DESCRIBE_H

#include "base/buffer.h"
#include "plan/plan.h"

/* A word or two for how a reaction is simulated, such as "collision", "first-order" or "propensity".
 * Of a reaction with channels of several kinds, it is the kind of the first that can fire. */
const char *hx_plan_reaction_kind(const hx_plan *plan, int reaction);

/* The chance that an encounter reacts, before any shortening of the walks, so that it may exceed 1:
 * the largest among the reaction's channels. NAN if it does not go by encounters. */
double hx_plan_reaction_probability(const hx_plan *plan, int reaction);

/* Appends a line without its end, such as "A + B -> C: collision, p = 0.26; C -> A + B: first-order, ...". */
void hx_plan_describe_reaction(const hx_plan *plan, int reaction, hx_buffer *text);

/* Molecules at the start; a fraction only for a species that is not whole molecules. */
double hx_plan_initial_count(const hx_plan *plan, int species);

/* "particles", "count", "continuous" or "given". */
const char *hx_plan_form(const hx_plan *plan, int species);

/* Simulated over literal molecules. */
double hx_plan_scale(const hx_plan *plan);

/* Whether space matters: "none", "negligible" or "possible"; and why, as a sentence. */
const char *hx_plan_space_effect(const hx_plan *plan);
const char *hx_plan_space_reason(const hx_plan *plan);

/* The voxels or sites of a compartment; 0 if it has no region. */
uint64_t hx_plan_compartment_voxels(const hx_plan *plan, int compartment);

/* A compartment's size as it is simulated: in m^2 if `*is_area` is set, else in m^3. */
double hx_plan_compartment_size(const hx_plan *plan, int compartment, bool *is_area);

#endif
