/* A formula that is read on the few molecules of an element is biased unless it is linear. Molecules that are
 * spread independently have Poisson counts, for which n (n - 1) ... (n - k + 1) has exactly the mean's k-th
 * power as its mean. So a polynomial can be read without bias in an element of any size. */
#ifndef HX_MESH_UNBIASED_H
#define HX_MESH_UNBIASED_H

#include "mesh/graph.h"

enum { HX_HIGHEST_DEGREE = 8, HX_NO_POLYNOMIAL };

/* The degree of a vertex that is no input, given `degrees` by vertex. */
int hx_degree_from_operands(const hx_vertex *vertex, const int *degrees);

/* The degree of a vertex in one input: 0 if it does not read it, and at most HX_NO_POLYNOMIAL. */
int hx_graph_degree(const hx_graph *graph, int vertex, int input);

/* The same formula, with falling factorials for the powers of each count in which it is a polynomial. Returns
 * `vertex` if there are none. The result may be negative where the formula never is. */
int hx_graph_unbiased(hx_graph *graph, int vertex);

#endif
