/* How well cells of some size sample a model's formulas. A small cell has few molecules, on which a formula
 * is biased; the counts are taken to be Poisson, about the forecast's means. A large one blurs position. */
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

/* Fills the length on each axis, in metres, over which no formula that acts changes much with position. It is
 * infinite where none changes. */
void hx_sampling_smooth_lengths(const hx_sampling *sampling, double lengths[3]);

/* In cells with these edges, in voxels. The search ends at the first share above `enough`. */
hx_sampling_bias hx_sampling_worst(const hx_sampling *sampling, const double edges[3], double enough);

/* Likewise, the bias of one symbol's formulas, as a share. If they are not linear in several species, it is
 * at least that of a square. */
double hx_sampling_bias_of(const hx_sampling *sampling, int owner, const double edges[3]);

/* The censuses a time unit that keep a law from emptying an element faster than diffusion refills it between
 * two of them. A law that acts in a spot, or at a membrane, does that long before it changes a compartment's
 * total. */
double hx_sampling_census_rate(const hx_sampling *sampling, const double edges[3]);

#endif
