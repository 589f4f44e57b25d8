/* The mesh of fields among particles. They take a step in every span between two censuses, so where spans are
 * many, the cells are coarser than those of the `pde` solver. */
#ifndef HX_POLICY_SPANS_H
#define HX_POLICY_SPANS_H

#include "policy/context.h"

/* The spans that a whole species cuts the run into. */
double hx_spans_for(const hx_policy *policy, int species);

/* The longest edge (m) that the fields allow, given the one that resolves them. */
double hx_coarsest_field_edge(const hx_policy *policy, double fine);

/* The edge between those two at which the spans of all whole species are cheap. */
double hx_edge_among_particles(const hx_policy *policy, double fine);

#endif
