/* Which of the counted species are particles on the lattice. Molecules whose positions nothing reads need no
 * hops, and an abundant species is hardly depleted anywhere, so both can do with a count. */
#ifndef HX_POLICY_PLACEMENT_H
#define HX_POLICY_PLACEMENT_H

#include "policy/abundances.h"

/* Marks the others as mixed, and decides whether anything hops. The scale must have been chosen. */
void hx_choose_particles(hx_policy *policy, const hx_abundances *found);

/* Once the plan has its rules: leaves to the well-mixed solver those that were not chosen for the tiles. */
void hx_choose_rules(hx_policy *policy);

#endif
