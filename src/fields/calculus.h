/* Rewrites the formulas of a graph for the fields, and differentiates them. */
#ifndef HX_FIELDS_CALCULUS_H
#define HX_FIELDS_CALCULUS_H

#include "fields/unknowns.h"
#include "mesh/graph.h"

/* How a formula reads the fields. */
typedef enum { HX_AS_THEY_ARE, HX_MAGNITUDES, HX_POSITIVE_PARTS, HX_READING_KINDS } hx_reading_kind;

/* Replaces each vertex by one that means the same, but for three things.
 *
 * A field may dip below zero within its tolerance. Divisors, roots and logarithms then read it as positive,
 * so that no law has a pole there, and what consumes it also brings it back.
 *
 * What depends on position alone is averaged over an element, so a condition may hold in a part of it. Logic
 * and choices weigh their operands by that part.
 *
 * A comparison of a field goes over from false to true within this relative `width`, unless that is 0. A law
 * that holds a field at a threshold then settles there, where it would switch back and forth without end. */
void hx_soften(hx_graph *graph, const hx_unknowns *unknowns, double width, hx_reading_kind outermost,
               int *vertices, int count);

/* Fills the derivative of each vertex by a symbol's inputs, or HX_NONE where that is zero. */
void hx_differentiate(hx_graph *graph, int symbol, const int *vertices, int count, int *derivatives);

#endif
