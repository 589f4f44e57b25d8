#include "mesh/unbiased.h"

#include "base/memory.h"

#include <stdlib.h>

/* The vertex of each power's coefficient; HX_NONE for 0. */
typedef struct {
    int of[HX_HIGHEST_DEGREE + 1];
} polynomial;

int hx_degree_from_operands(const hx_vertex *vertex, const int *degrees)
{
    int of[3] = {0}, highest = 0;
    for (int n = 0; n < vertex->operand_count; n++) {
        of[n] = degrees[vertex->operands[n]];
        highest = of[n] > highest ? of[n] : highest;
    }
    if (vertex->op == HX_OP_MULTIPLY)
        return of[0] + of[1] < HX_NO_POLYNOMIAL ? of[0] + of[1] : HX_NO_POLYNOMIAL;
    bool keeps = vertex->op == HX_OP_ADD || vertex->op == HX_OP_SUBTRACT ||
                 (vertex->op == HX_OP_DIVIDE && !of[1]) || (vertex->op == HX_OP_IF && !of[0]);
    return keeps || !highest ? highest : HX_NO_POLYNOMIAL;
}

/* Of all vertices up to `last`. The caller frees them. */
static int *find_degrees(const hx_graph *graph, int last, int input)
{
    int *degrees = hx_allocate((size_t)last + 1, sizeof *degrees);
    for (int index = input; index <= last; index++)
        degrees[index] = index == input ? 1 : hx_degree_from_operands(&graph->vertices[index], degrees);
    return degrees;
}

int hx_graph_degree(const hx_graph *graph, int vertex, int input)
{
    int *degrees = find_degrees(graph, vertex, input), degree = degrees[vertex];
    free(degrees);
    return degree;
}

static polynomial monomial(int power, int coefficient)
{
    polynomial result;
    for (int n = 0; n <= HX_HIGHEST_DEGREE; n++)
        result.of[n] = n == power ? coefficient : HX_NONE;
    return result;
}

static int or_zero(hx_graph *graph, int coefficient)
{
    return coefficient == HX_NONE ? hx_graph_number(graph, 0) : coefficient;
}

static polynomial multiply(hx_graph *graph, const polynomial *left, const polynomial *right)
{
    polynomial product = monomial(0, HX_NONE);
    for (int n = 0; n <= HX_HIGHEST_DEGREE; n++)
        for (int m = 0; n + m <= HX_HIGHEST_DEGREE && left->of[n] != HX_NONE; m++)
            if (right->of[m] != HX_NONE)
                product.of[n + m] =
                    hx_graph_binary(graph, HX_OP_ADD, or_zero(graph, product.of[n + m]),
                                    hx_graph_binary(graph, HX_OP_MULTIPLY, left->of[n], right->of[m]));
    return product;
}

static polynomial expand(hx_graph *graph, hx_vertex vertex, const polynomial *known)
{
    const polynomial *left = &known[vertex.operands[vertex.op == HX_OP_IF]],
                     *right = &known[vertex.operands[vertex.operand_count - 1]];
    if (vertex.op == HX_OP_MULTIPLY)
        return multiply(graph, left, right);
    polynomial result = monomial(0, HX_NONE);
    for (int n = 0; n <= HX_HIGHEST_DEGREE; n++) {
        if (left->of[n] == HX_NONE && (vertex.op == HX_OP_DIVIDE || right->of[n] == HX_NONE))
            continue;
        int first = or_zero(graph, left->of[n]);
        int second = vertex.op == HX_OP_DIVIDE ? vertex.operands[1] : or_zero(graph, right->of[n]);
        result.of[n] = vertex.op == HX_OP_IF ? hx_graph_if(graph, vertex.operands[0], first, second)
                                             : hx_graph_binary(graph, vertex.op, first, second);
    }
    return result;
}

/* By Horner's rule: a0 + n (a1 + (n - 1) (a2 + ...)). */
static int with_falling_powers(hx_graph *graph, const polynomial *terms, int degree, int count)
{
    int sum = or_zero(graph, terms->of[degree]);
    for (int power = degree - 1; power >= 0; power--) {
        int others = hx_graph_binary(graph, HX_OP_SUBTRACT, count, hx_graph_number(graph, power));
        sum = hx_graph_binary(graph, HX_OP_ADD, hx_graph_binary(graph, HX_OP_MULTIPLY, sum, others),
                              or_zero(graph, terms->of[power]));
    }
    return sum;
}

static int unbiased_in(hx_graph *graph, int root, int count)
{
    int *degrees = find_degrees(graph, root, count), degree = degrees[root], result = root;
    if (degree > 1 && degree < HX_NO_POLYNOMIAL) {
        bool *needed = hx_graph_ancestry(graph, &root, 1);
        polynomial *known = hx_allocate((size_t)root + 1, sizeof *known);
        for (int index = 0; index <= root; index++)
            if (needed[index])
                known[index] = index == count   ? monomial(1, hx_graph_number(graph, 1))
                               : degrees[index] ? expand(graph, graph->vertices[index], known)
                                                : monomial(0, index);
        result = with_falling_powers(graph, &known[root], degree, count);
        free(known);
        free(needed);
    }
    free(degrees);
    return result;
}

/* Counts of different species are independent, so they can be mended one after another. */
int hx_graph_unbiased(hx_graph *graph, int vertex)
{
    bool *needed = hx_graph_ancestry(graph, &vertex, 1);
    int result = vertex;
    for (int index = 0; index < vertex; index++)
        if (needed[index] && graph->vertices[index].op == HX_OP_SLOT &&
            graph->vertices[index].input.kind == HX_INPUT_COUNT &&
            !(graph->real_counts && graph->real_counts[graph->vertices[index].input.index]))
            result = unbiased_in(graph, result, index);
    free(needed);
    return result;
}
