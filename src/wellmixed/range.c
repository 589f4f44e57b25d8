#include "wellmixed/range.h"

#include <math.h>

static const hx_range everything = {-INFINITY, INFINITY}, true_or_false = {0, 1};

hx_range hx_range_between(double one, double other)
{
    if (isnan(one) || isnan(other))
        return everything;
    return one < other ? (hx_range){one, other} : (hx_range){other, one};
}

static hx_range hull(hx_range one, hx_range other)
{
    return (hx_range){fmin(one.low, other.low), fmax(one.high, other.high)};
}

static bool holds_zero(hx_range range)
{
    return range.low <= 0 && range.high >= 0;
}

static hx_range truth(hx_range range)
{
    return (hx_range){!holds_zero(range), range.low != 0 || range.high != 0};
}

/* For an operator that is monotonic in each operand. */
static hx_range corners(hx_op op, hx_range left, hx_range right)
{
    hx_range range =
        hx_range_between(hx_op_apply(op, left.low, right.low), hx_op_apply(op, left.high, right.low));
    if (right.low == right.high)
        return range;
    return hull(range, hx_range_between(hx_op_apply(op, left.low, right.high),
                                        hx_op_apply(op, left.high, right.high)));
}

/* Whether the range holds phase + n * period for some whole n. */
static bool passes(hx_range range, double phase, double period)
{
    return floor((range.high - phase) / period) >= ceil((range.low - phase) / period);
}

static hx_range wave(hx_range ends, hx_range angle, double crest)
{
    return (hx_range){passes(angle, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      passes(angle, crest, 2 * M_PI) ? 1 : ends.high};
}

static hx_range unary(hx_op op, hx_range operand)
{
    hx_range ends = corners(op, op == HX_OP_NOT ? truth(operand) : operand, (hx_range){0, 0});
    if (operand.low == operand.high)
        return ends;
    switch (op) {
    case HX_OP_ABS:
    case HX_OP_COSH:
        return holds_zero(operand) ? (hx_range){hx_op_apply(op, 0, 0), ends.high} : ends;
    case HX_OP_SIN:
        return wave(ends, operand, M_PI / 2);
    case HX_OP_COS:
        return wave(ends, operand, 0);
    case HX_OP_TAN:
        return passes(operand, M_PI / 2, M_PI) ? everything : ends;
    case HX_OP_FACTORIAL:
        return operand.low < 1 ? everything : ends;
    default:
        return ends;
    }
}

static hx_range power(hx_range base, hx_range exponent)
{
    hx_range ends = corners(HX_OP_POWER, base, exponent);
    if (base.low >= 0)
        return ends;
    if (exponent.low != exponent.high || (holds_zero(base) && exponent.low < 0))
        return everything;
    return holds_zero(base) ? hull(ends, (hx_range){0, 0}) : ends;
}

static hx_range remainder_of(hx_range left, hx_range right)
{
    hx_range quotient = holds_zero(right) ? everything : corners(HX_OP_QUOTIENT, left, right);
    if (quotient.low == quotient.high)
        return corners(HX_OP_REMAINDER, left, right);
    double most = fmax(-right.low, right.high);
    return (hx_range){left.low < 0 ? -most : 0, left.high > 0 ? most : 0};
}

static hx_range binary(hx_op op, hx_range left, hx_range right)
{
    if (left.low == left.high && right.low == right.high)
        return corners(op, left, right);
    switch (op) {
    case HX_OP_DIVIDE:
    case HX_OP_QUOTIENT:
        return holds_zero(right) ? everything : corners(op, left, right);
    case HX_OP_POWER:
        return power(left, right);
    case HX_OP_REMAINDER:
        return remainder_of(left, right);
    case HX_OP_AND:
    case HX_OP_OR:
    case HX_OP_XOR:
        return corners(op, truth(left), truth(right));
    case HX_OP_EQ:
    case HX_OP_NEQ:
        return left.low <= right.high && right.low <= left.high ? true_or_false : corners(op, left, right);
    default:
        return corners(op, left, right);
    }
}

hx_range hx_range_of(const hx_node *node, const hx_range *ranges)
{
    if (node->op == HX_OP_NUMBER)
        return hx_range_between(node->number, node->number);
    if (node->op == HX_OP_SLOT)
        return ranges[node->slot];
    hx_range first = hx_range_of(hx_node_operand(node, 0), ranges);
    if (hx_op_arity(node->op) == 1)
        return unary(node->op, first);
    if (node->op != HX_OP_IF)
        return binary(node->op, first, hx_range_of(hx_node_operand(node, 1), ranges));
    hx_range condition = truth(first);
    hx_range branch = hx_range_of(hx_node_operand(node, condition.high > 0 ? 1 : 2), ranges);
    if (condition.low == condition.high)
        return branch;
    return hull(branch, hx_range_of(hx_node_operand(node, 2), ranges));
}
