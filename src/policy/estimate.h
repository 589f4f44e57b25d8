/* The time that a run on the lattice is expected to take, which users are told. It changes no choice: those
 * go by the rougher and higher costs of policy/cost.h. */
#ifndef HX_POLICY_ESTIMATE_H
#define HX_POLICY_ESTIMATE_H

#include "policy/context.h"

/* Adds the steps, hops and seconds of the lattice, without its reactions. */
void hx_estimate_lattice(const hx_policy *policy, hx_cost *cost);

/* The seconds of all that is done once, however many runs follow: reading, planning and the geometry. */
double hx_estimate_set_up(const hx_policy *policy);

/* The seconds of a run of `pde` with so many unknowns. Its tolerance must have been chosen. */
double hx_estimate_pde(const hx_policy *policy, double unknowns);

#endif
