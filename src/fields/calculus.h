/* Rewrites the formulas of a graph for the fields, and differentiates them. */
#ifndef HX_FIELDS_CALCULUS_H
#define HX_FIELDS_CALCULUS_H

#include "mesh/graph.h"
#include "mesh/variation.h"

/* Replaces each vertex by one that means the same, but for two things.
 *
 * A field may dip below zero within its tolerance. Divisors, roots and logarithms then read it as positive,
 * so that no law has a pole there, and what consumes it also brings it back.
 *
 * What depends on position alone is averaged over an element, so a condition may hold in a part of it. Logic
 * and choices weigh their operands by that part. */
void hx_soften(hx_graph *graph, const hx_variation *variation, int *vertices, int count);

/* Fills the derivative of each vertex by a symbol's inputs, or HX_NONE where that is zero. */
void hx_differentiate(hx_graph *graph, int symbol, const int *vertices, int count, int *derivatives);

#endif
