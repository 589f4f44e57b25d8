#include "fields/calculus.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* How a formula reads the fields. */
typedef enum { AS_THEY_ARE, MAGNITUDES, POSITIVE_PARTS, READINGS } reading;

static int add(hx_graph *graph, int left, int right)
{
    return left == HX_NONE ? right : right == HX_NONE ? left : hx_graph_binary(graph, HX_OP_ADD, left, right);
}

static int times(hx_graph *graph, int left, int right)
{
    return left == HX_NONE || right == HX_NONE ? HX_NONE
                                               : hx_graph_binary(graph, HX_OP_MULTIPLY, left, right);
}

static int over(hx_graph *graph, int left, int right)
{
    return left == HX_NONE ? HX_NONE : hx_graph_binary(graph, HX_OP_DIVIDE, left, right);
}

static int scaled(hx_graph *graph, int vertex, double factor)
{
    return times(graph, vertex, hx_graph_number(graph, factor));
}

static int complement(hx_graph *graph, int part)
{
    return hx_graph_binary(graph, HX_OP_SUBTRACT, hx_graph_number(graph, 1), part);
}

static bool is_logic(hx_op op)
{
    return op == HX_OP_NOT || op == HX_OP_AND || op == HX_OP_OR;
}

/* `original` tells whether the vertex is a truth value already. */
static int truth(hx_graph *graph, int original, int vertex)
{
    hx_op op = graph->vertices[original].op;
    return is_logic(op) || hx_op_is_relation(op)
               ? vertex
               : hx_graph_binary(graph, HX_OP_NEQ, vertex, hx_graph_number(graph, 0));
}

static int weighed(hx_graph *graph, const hx_vertex *vertex, const int *operands)
{
    int first = truth(graph, vertex->operands[0], operands[0]);
    if (vertex->op == HX_OP_NOT)
        return complement(graph, first);
    if (vertex->op == HX_OP_IF) {
        /* The branch that is not taken may be undefined. */
        int zero = hx_graph_number(graph, 0), rest = complement(graph, first);
        int then = hx_graph_if(graph, first, times(graph, first, operands[1]), zero);
        return add(graph, then, hx_graph_if(graph, rest, times(graph, rest, operands[2]), zero));
    }
    int second = truth(graph, vertex->operands[1], operands[1]);
    if (vertex->op == HX_OP_AND)
        return times(graph, first, second);
    first = complement(graph, first);
    return complement(graph, times(graph, first, complement(graph, second)));
}

static reading reading_of(const hx_graph *graph, const hx_vertex *vertex, int operand, reading outer)
{
    if ((vertex->op == HX_OP_DIVIDE && operand == 1) || vertex->op == HX_OP_LN || vertex->op == HX_OP_LOG10)
        return MAGNITUDES;
    if (operand > 0 || (vertex->op != HX_OP_POWER && vertex->op != HX_OP_SQRT))
        return outer;
    const hx_vertex *exponent = &graph->vertices[vertex->operands[1]];
    bool inverse = vertex->op == HX_OP_POWER && exponent->op == HX_OP_NUMBER && exponent->number < 0;
    return inverse || outer == MAGNITUDES ? MAGNITUDES : POSITIVE_PARTS;
}

static int softened(hx_graph *graph, const hx_variation *variation, int index, reading how,
                    int (*known)[READINGS])
{
    hx_vertex vertex = graph->vertices[index];
    if (vertex.depends == HX_ON_PLACE || !(vertex.depends & ~HX_ON_UNIFORM))
        return index;
    if (vertex.op == HX_OP_SLOT) {
        if (how == AS_THEY_ARE || vertex.input.kind != HX_INPUT_STORED ||
            variation->kinds[vertex.input.index] != HX_HELD)
            return index;
        return how == MAGNITUDES ? hx_graph_unary(graph, HX_OP_ABS, index)
                                 : hx_graph_binary(graph, HX_OP_MAX, index, hx_graph_number(graph, 0));
    }
    int operands[3] = {0};
    for (int n = 0; n < vertex.operand_count; n++)
        operands[n] = known[vertex.operands[n]][reading_of(graph, &vertex, n, how)];
    if (is_logic(vertex.op) ||
        (vertex.op == HX_OP_IF && graph->vertices[vertex.operands[0]].depends & HX_ON_PLACE))
        return weighed(graph, &vertex, operands);
    return vertex.op == HX_OP_IF       ? hx_graph_if(graph, operands[0], operands[1], operands[2])
           : vertex.operand_count == 1 ? hx_graph_unary(graph, vertex.op, operands[0])
                                       : hx_graph_binary(graph, vertex.op, operands[0], operands[1]);
}

void hx_soften(hx_graph *graph, const hx_variation *variation, int *vertices, int count)
{
    int size = graph->count, (*known)[READINGS] = hx_allocate((size_t)size, sizeof *known);
    bool *needed = hx_graph_ancestry(graph, vertices, count);
    for (int index = 0; index < size; index++)
        for (reading how = AS_THEY_ARE; needed[index] && how < READINGS; how++)
            known[index][how] = softened(graph, variation, index, how, known);
    for (int n = 0; n < count; n++)
        vertices[n] = known[vertices[n]][AS_THEY_ARE];
    free(needed);
    free(known);
}

static int choice(hx_graph *graph, int condition, int then, int otherwise)
{
    int zero = hx_graph_number(graph, 0);
    return then == otherwise ? then
                             : hx_graph_if(graph, condition, then == HX_NONE ? zero : then,
                                           otherwise == HX_NONE ? zero : otherwise);
}

/* Of a function of one operand. The rarer ones take a central difference, which is good enough for Newton. */
static int slope(hx_graph *graph, hx_op op, int operand, int value)
{
    static const double width = 1e-6;
    int one = hx_graph_number(graph, 1);
    switch (op) {
    case HX_OP_ABS:
        return choice(graph, hx_graph_binary(graph, HX_OP_LT, operand, hx_graph_number(graph, 0)),
                      hx_graph_number(graph, -1), one);
    case HX_OP_EXP:
        return value;
    case HX_OP_LN:
    case HX_OP_LOG10:
        return over(graph, hx_graph_number(graph, op == HX_OP_LN ? 1 : 1 / log(10)), operand);
    case HX_OP_SQRT:
        return over(graph, hx_graph_number(graph, 0.5), value);
    case HX_OP_NOT:
    case HX_OP_FLOOR:
    case HX_OP_CEILING:
        return HX_NONE;
    default:
        break;
    }
    int above = hx_graph_unary(graph, op, add(graph, operand, hx_graph_number(graph, width)));
    int below = hx_graph_unary(graph, op, add(graph, operand, hx_graph_number(graph, -width)));
    return scaled(graph, hx_graph_binary(graph, HX_OP_SUBTRACT, above, below), 0.5 / width);
}

static int power_rule(hx_graph *graph, int value, const int *of, const int *by)
{
    int lower = hx_graph_binary(graph, HX_OP_POWER, of[0], add(graph, of[1], hx_graph_number(graph, -1)));
    int by_base = times(graph, times(graph, of[1], lower), by[0]);
    return add(graph, by_base,
               times(graph, times(graph, value, hx_graph_unary(graph, HX_OP_LN, of[0])), by[1]));
}

/* `of` holds the operands, and `by` their derivatives. */
static int chain_rule(hx_graph *graph, hx_op op, int value, const int *of, const int *by)
{
    switch (op) {
    case HX_OP_ADD:
        return add(graph, by[0], by[1]);
    case HX_OP_SUBTRACT:
        return by[0] == HX_NONE || by[1] == HX_NONE ? add(graph, by[0], scaled(graph, by[1], -1))
                                                    : hx_graph_binary(graph, op, by[0], by[1]);
    case HX_OP_MULTIPLY: {
        int first = times(graph, by[0], of[1]);
        return add(graph, first, times(graph, of[0], by[1]));
    }
    case HX_OP_DIVIDE:
        return over(graph, add(graph, by[0], times(graph, value, scaled(graph, by[1], -1))), of[1]);
    case HX_OP_POWER:
        return power_rule(graph, value, of, by);
    case HX_OP_MIN:
    case HX_OP_MAX:
        return choice(graph, hx_graph_binary(graph, op == HX_OP_MIN ? HX_OP_LEQ : HX_OP_GEQ, of[0], of[1]),
                      by[0], by[1]);
    case HX_OP_REMAINDER:
        return by[0];
    case HX_OP_IF:
        return choice(graph, of[0], by[1], by[2]);
    default:
        return hx_op_arity(op) == 1 ? times(graph, slope(graph, op, of[0], value), by[0]) : HX_NONE;
    }
}

void hx_differentiate(hx_graph *graph, int symbol, const int *vertices, int count, int *derivatives)
{
    int size = graph->count, *known = hx_allocate((size_t)size, sizeof *known);
    bool *needed = hx_graph_ancestry(graph, vertices, count);
    for (int index = 0; index < size; index++) {
        hx_vertex vertex = graph->vertices[index];
        int by[3] = {HX_NONE, HX_NONE, HX_NONE};
        bool changes = false;
        for (int n = 0; needed[index] && n < vertex.operand_count; n++)
            changes |= (by[n] = known[vertex.operands[n]]) != HX_NONE;
        bool itself = vertex.op == HX_OP_SLOT && vertex.input.index == symbol &&
                      (vertex.input.kind == HX_INPUT_STORED || vertex.input.kind == HX_INPUT_CENTRAL);
        known[index] = itself    ? hx_graph_number(graph, 1)
                       : changes ? chain_rule(graph, vertex.op, index, vertex.operands, by)
                                 : HX_NONE;
    }
    for (int n = 0; n < count; n++)
        derivatives[n] = known[vertices[n]];
    free(needed);
    free(known);
}
