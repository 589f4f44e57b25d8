#include "mesh/graph.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Whole powers up to this become products, which are faster and show that a law is a polynomial. */
enum { HIGHEST_PRODUCT = 8, KEY_WORDS = 8 };

static void key_of(const hx_vertex *vertex, uint64_t key[KEY_WORDS])
{
    key[0] = vertex->op;
    for (int n = 0; n < 3; n++)
        key[1 + n] = (uint64_t)vertex->operands[n];
    key[4] = vertex->input.kind;
    key[5] = (uint64_t)vertex->input.index;
    key[6] = (uintptr_t)vertex->field;
    memcpy(&key[7], &vertex->number, sizeof key[7]);
}

/* The bucket that holds the vertex, or the empty one where it belongs. */
static int *bucket_of(const hx_graph *graph, const hx_vertex *vertex)
{
    uint64_t key[KEY_WORDS], other[KEY_WORDS], hash = 0;
    key_of(vertex, key);
    for (int n = 0; n < KEY_WORDS; n++)
        hash = (hash ^ hash >> 32 ^ key[n]) * UINT64_C(0x9E3779B97F4A7C15);
    for (hash >>= 32;; hash++) {
        int *bucket = &graph->buckets[hash % (uint64_t)graph->bucket_count];
        if (!*bucket)
            return bucket;
        key_of(&graph->vertices[*bucket - 1], other);
        if (memcmp(key, other, sizeof key) == 0)
            return bucket;
    }
}

static int add_vertex(hx_graph *graph, hx_vertex vertex)
{
    if (2 * graph->count >= graph->bucket_count) {
        free(graph->buckets);
        graph->bucket_count = 4 * graph->count + 61;
        graph->buckets = hx_allocate((size_t)graph->bucket_count, sizeof *graph->buckets);
        for (int n = 0; n < graph->count; n++)
            *bucket_of(graph, &graph->vertices[n]) = n + 1;
    }
    int *bucket = bucket_of(graph, &vertex);
    if (!*bucket) {
        for (int n = 0; n < vertex.operand_count; n++)
            vertex.depends |= graph->vertices[vertex.operands[n]].depends;
        *HX_APPEND(graph->vertices, graph->count) = vertex;
        *bucket = graph->count;
    }
    return *bucket - 1;
}

int hx_graph_number(hx_graph *graph, double number)
{
    return add_vertex(graph, (hx_vertex){HX_OP_NUMBER, .number = number});
}

int hx_graph_input(hx_graph *graph, hx_input_kind kind, int index)
{
    int depends = kind == HX_INPUT_UNIFORM ? HX_ON_UNIFORM
                  : kind == HX_INPUT_PLACE ? HX_ON_PLACE
                                           : HX_ON_ELEMENT;
    return add_vertex(graph, (hx_vertex){HX_OP_SLOT, .depends = depends, .input = {kind, index}});
}

static bool is_number(const hx_graph *graph, int vertex)
{
    return graph->vertices[vertex].op == HX_OP_NUMBER;
}

/* NAN unless the vertex is a number. */
static double number_of(const hx_graph *graph, int vertex)
{
    return is_number(graph, vertex) ? graph->vertices[vertex].number : NAN;
}

int hx_graph_unary(hx_graph *graph, hx_op op, int operand)
{
    if (is_number(graph, operand))
        return hx_graph_number(graph, hx_op_apply(op, number_of(graph, operand), 0));
    if (op == HX_OP_NEGATE)
        return hx_graph_binary(graph, HX_OP_MULTIPLY, operand, hx_graph_number(graph, -1));
    return add_vertex(graph, (hx_vertex){op, {operand}, .operand_count = 1});
}

int hx_graph_binary(hx_graph *graph, hx_op op, int left, int right)
{
    double first = number_of(graph, left), second = number_of(graph, right);
    if (is_number(graph, left) && is_number(graph, right))
        return hx_graph_number(graph, hx_op_apply(op, first, second));
    if ((op == HX_OP_MULTIPLY && first == 1) || (op == HX_OP_ADD && first == 0))
        return right;
    if ((second == 1 && (op == HX_OP_MULTIPLY || op == HX_OP_DIVIDE || op == HX_OP_POWER)) ||
        (second == 0 && (op == HX_OP_ADD || op == HX_OP_SUBTRACT)))
        return left;
    if (op == HX_OP_POWER && second > 1 && second <= HIGHEST_PRODUCT && second == floor(second))
        return hx_graph_binary(graph, HX_OP_MULTIPLY,
                               hx_graph_binary(graph, op, left, hx_graph_number(graph, second - 1)), left);
    return add_vertex(graph, (hx_vertex){op, {left, right}, .operand_count = 2});
}

int hx_graph_if(hx_graph *graph, int condition, int then, int otherwise)
{
    if (is_number(graph, condition))
        return number_of(graph, condition) != 0 ? then : otherwise;
    return add_vertex(graph, (hx_vertex){HX_OP_IF, {condition, then, otherwise}, .operand_count = 3});
}

static int add_node(hx_graph *graph, const hx_node *node, const int *operands, const int *slots)
{
    switch (node->op) {
    case HX_OP_NUMBER:
        return hx_graph_number(graph, node->number);
    case HX_OP_SLOT:
        return slots[node->slot];
    case HX_OP_FIELD:
        return add_vertex(graph, (hx_vertex){HX_OP_FIELD,
                                             {slots[HX_SLOT_X], slots[HX_SLOT_Y], slots[HX_SLOT_Z]},
                                             3,
                                             .field = node->field});
    case HX_OP_IF:
        return hx_graph_if(graph, operands[0], operands[1], operands[2]);
    default:
        return hx_op_arity(node->op) == 1 ? hx_graph_unary(graph, node->op, operands[0])
                                          : hx_graph_binary(graph, node->op, operands[0], operands[1]);
    }
}

int hx_graph_expression(hx_graph *graph, const hx_expr *expr, const int *slots)
{
    int count, depth = 0;
    const hx_node *nodes = hx_expr_nodes(expr, &count);
    int *stack = hx_allocate((size_t)count, sizeof *stack);
    for (const hx_node *node = nodes; node != nodes + count; node++, depth++) {
        depth -= hx_op_arity(node->op);
        stack[depth] = add_node(graph, node, &stack[depth], slots);
    }
    int root = stack[0];
    free(stack);
    return root;
}

bool *hx_graph_ancestry(const hx_graph *graph, const int *roots, int count)
{
    bool *needed = hx_allocate((size_t)graph->count, sizeof *needed);
    for (int n = 0; n < count; n++)
        needed[roots[n]] = true;
    for (int vertex = graph->count - 1; vertex >= 0; vertex--)
        for (int n = 0; needed[vertex] && n < graph->vertices[vertex].operand_count; n++)
            needed[graph->vertices[vertex].operands[n]] = true;
    return needed;
}

void hx_graph_free(hx_graph *graph)
{
    free(graph->vertices);
    free(graph->buckets);
}
