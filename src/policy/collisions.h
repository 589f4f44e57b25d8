/* Which second-order reactions are collisions, in a model without a geometry. Hops cost far more than
 * firings, so unless the user asked about space, only as many are chosen as the run can afford, the cheapest
 * first. */
#ifndef HX_POLICY_COLLISIONS_H
#define HX_POLICY_COLLISIONS_H

#include "policy/partition.h"

typedef struct {
    bool *channels, *species; /* those chosen, and those that they take or make */
    int count;
    int possible; /* that the model has, if every species were particles */
    double seconds;
} hx_collisions;

hx_collisions hx_collisions_choose(const hx_policy *policy, const hx_partition *partition);
void hx_collisions_free(hx_collisions *collisions);

/* Whether a channel is of second order, among species of one compartment that the user lets be particles. */
bool hx_can_collide(const hx_policy *policy, int channel);

#endif
