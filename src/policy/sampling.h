/* How far formulas are biased by being read on the few molecules of an element. The counts are taken to be
 * Poisson, about the forecast's means. */
#ifndef HX_POLICY_SAMPLING_H
#define HX_POLICY_SAMPLING_H

#include "mesh/variation.h"
#include "policy/context.h"

typedef struct hx_sampling hx_sampling;

typedef struct {
    double share;       /* of the formula's value over the run; 0 if nothing is biased */
    int owner, species; /* the symbol that it belongs to, and the species that is scarce */
    double molecules;   /* of that species in an element, at its peak */
} hx_sampling_bias;

/* Of all that acts on the mesh; if nothing does, of the rules, whose means it gives. */
hx_sampling *hx_sampling_create(const hx_policy *policy, const hx_variation *variation);
void hx_sampling_free(hx_sampling *sampling);

/* In cells with these edges, in voxels. */
hx_sampling_bias hx_sampling_worst(const hx_sampling *sampling, const double edges[3]);

#endif
