#include "fields/calculus.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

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

static hx_reading_kind reading_of(const hx_graph *graph, const hx_vertex *vertex, int operand,
                                  hx_reading_kind outer)
{
    if ((vertex->op == HX_OP_DIVIDE && operand == 1) || vertex->op == HX_OP_LN || vertex->op == HX_OP_LOG10)
        return HX_MAGNITUDES;
    if (operand > 0 || (vertex->op != HX_OP_POWER && vertex->op != HX_OP_SQRT))
        return outer;
    const hx_vertex *exponent = &graph->vertices[vertex->operands[1]];
    bool inverse = vertex->op == HX_OP_POWER && exponent->op == HX_OP_NUMBER && exponent->number < 0;
    return inverse || outer == HX_MAGNITUDES ? HX_MAGNITUDES : HX_POSITIVE_PARTS;
}

typedef struct {
    hx_graph *graph;
    const hx_unknowns *unknowns;
    double width;
    int (*known)[HX_READING_KINDS]; /* by vertex */
    bool *on_fields;                /* by vertex: it reads one */
} softener;

static bool is_field(const hx_unknowns *unknowns, const hx_vertex *vertex)
{
    if (vertex->op != HX_OP_SLOT || vertex->input.kind != HX_INPUT_STORED)
        return false;
    const hx_symbol *symbol = &unknowns->model->symbols[vertex->input.index];
    return symbol->kind == HX_SYMBOL_SPECIES &&
           unknowns->plan->choices->species[symbol->index].form == HX_FORM_FIELD;
}

/* It keeps its value where both sides are equal, and takes the width to get to the other. */
static int ramp(hx_graph *graph, hx_op op, const int *operands, double width)
{
    bool rising = op == HX_OP_GT || op == HX_OP_LEQ;
    int excess = hx_graph_binary(graph, HX_OP_SUBTRACT, operands[!rising], operands[rising]);
    int span = scaled(graph, hx_graph_unary(graph, HX_OP_ABS, operands[1]), width);
    int part = hx_graph_if(graph, hx_graph_binary(graph, HX_OP_GEQ, excess, span), hx_graph_number(graph, 1),
                           over(graph, excess, span));
    int zero = hx_graph_number(graph, 0);
    part = hx_graph_if(graph, hx_graph_binary(graph, HX_OP_GT, excess, zero), part, zero);
    return op == HX_OP_LT || op == HX_OP_GT ? part : complement(graph, part);
}

/* Within a ramp, the branch that the model does not take may be undefined. */
static int weighed_if_defined(hx_graph *graph, const hx_vertex *vertex, const int *operands)
{
    int blend = weighed(graph, vertex, operands),
        nothing = hx_graph_binary(graph, HX_OP_SUBTRACT, blend, blend);
    return hx_graph_if(graph, nothing, hx_graph_if(graph, vertex->operands[0], operands[1], operands[2]),
                       blend);
}

static int softened(const softener *work, int index, hx_reading_kind how)
{
    hx_graph *graph = work->graph;
    hx_vertex vertex = graph->vertices[index];
    if (how != HX_AS_THEY_ARE && is_field(work->unknowns, &vertex))
        return how == HX_MAGNITUDES ? hx_graph_unary(graph, HX_OP_ABS, index)
                                    : hx_graph_binary(graph, HX_OP_MAX, index, hx_graph_number(graph, 0));
    if (vertex.op == HX_OP_SLOT || vertex.depends == HX_ON_PLACE || !(vertex.depends & ~HX_ON_UNIFORM))
        return index;
    int operands[3] = {0};
    for (int n = 0; n < vertex.operand_count; n++)
        operands[n] = work->known[vertex.operands[n]][reading_of(graph, &vertex, n, how)];
    if (work->width > 0 && vertex.op >= HX_OP_LT && vertex.op <= HX_OP_GEQ && work->on_fields[index])
        return ramp(graph, vertex.op, operands, work->width);
    if (work->width > 0 && vertex.op == HX_OP_IF && work->on_fields[vertex.operands[0]])
        return weighed_if_defined(graph, &vertex, operands);
    if (is_logic(vertex.op) ||
        (vertex.op == HX_OP_IF && graph->vertices[vertex.operands[0]].depends & HX_ON_PLACE))
        return weighed(graph, &vertex, operands);
    return vertex.op == HX_OP_IF       ? hx_graph_if(graph, operands[0], operands[1], operands[2])
           : vertex.operand_count == 1 ? hx_graph_unary(graph, vertex.op, operands[0])
                                       : hx_graph_binary(graph, vertex.op, operands[0], operands[1]);
}

void hx_soften(hx_graph *graph, const hx_unknowns *unknowns, double width, hx_reading_kind outermost,
               int *vertices, int count)
{
    size_t size = (size_t)graph->count;
    softener work = {graph, unknowns, width, hx_allocate(size, sizeof(int[HX_READING_KINDS])),
                     hx_allocate(size, sizeof(bool))};
    bool *needed = hx_graph_ancestry(graph, vertices, count);
    for (int index = 0; index < (int)size; index++) {
        work.on_fields[index] = is_field(unknowns, &graph->vertices[index]);
        for (int n = 0; n < graph->vertices[index].operand_count; n++)
            work.on_fields[index] |= work.on_fields[graph->vertices[index].operands[n]];
        for (hx_reading_kind how = HX_AS_THEY_ARE; needed[index] && how < HX_READING_KINDS; how++)
            work.known[index][how] = softened(&work, index, how);
    }
    for (int n = 0; n < count; n++)
        vertices[n] = work.known[vertices[n]][outermost];
    free(needed);
    free(work.known);
    free(work.on_fields);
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
