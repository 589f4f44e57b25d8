/* The rate theory of encounters on the lattice. Rates are stated as probabilities: in units of the rate at
 * which the reactants would meet if reactions did not deplete their surroundings. */
#ifndef HX_PLAN_THEORY_H
#define HX_PLAN_THEORY_H

#include "plan/builder.h"

/* The `limit` in a volume. A walk on a close-packed lattice ever returns to where it began with this chance.
 */
#define HX_VOLUME_LIMIT (1 / 0.256318 - 1)

/* One kind of encounter, with all the channels that compete for it. */
typedef struct {
    double meetings; /* a time unit, over the product of the reactants' counts; linear in each D */
    double all;      /* the sum of the channels' constants */
    double using_up; /* the same, of those that do not give back both reactants */
    double limit;    /* the probability that stands for the diffusion limit, k_D; may be INFINITY */
} hx_encounter;

/* Attempts a time unit that a species on the lattice makes with a step factor of 1. */
double hx_hop_rate(const hx_plan_builder *builder, int species);

/* The channel must go by encounters. */
hx_encounter hx_encounter_of(const hx_plan_builder *builder, int channel);

/* k_eff / k_D, if the constants are effective; it must be below 1. */
double hx_encounter_depletion(const hx_encounter *encounter);

/* Whether both reactants are on a membrane. */
bool hx_encounter_is_flat(const hx_plan_builder *builder, const hx_rule *rule);

#endif
