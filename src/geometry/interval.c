/* Rounding to nearest is monotonic, so the four operations bound what hx_expr_evaluate() gives exactly.
 * The library's functions get a margin. */
#include "geometry/interval.h"

typedef hx_interval interval;

static const interval anything = {-INFINITY, INFINITY};
static const double margin = 1e-14;

static interval between(double a, double b)
{
    if (!isfinite(a) || !isfinite(b))
        return anything;
    return a < b ? (interval){a, b} : (interval){b, a};
}

static interval hull(interval a, interval b)
{
    return (interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static interval widened(interval a)
{
    return between(a.low - fabs(a.low) * margin, a.high + fabs(a.high) * margin);
}

static bool holds_zero(interval a)
{
    return a.low <= 0 && a.high >= 0;
}

static bool is_zero(interval a)
{
    return a.low == 0 && a.high == 0;
}

static interval verdict(bool always, bool never)
{
    return (interval){always, !never};
}

static interval magnitude(interval a)
{
    interval ends = between(fabs(a.low), fabs(a.high));
    return holds_zero(a) ? between(0, ends.high) : ends;
}

/* For a function that is monotonic wherever it is defined. */
static interval at_ends(hx_op op, interval a)
{
    return between(hx_op_apply(op, a.low, 0), hx_op_apply(op, a.high, 0));
}

/* Neither the sine nor the cosine has a slope above 1. */
static interval wave(hx_op op, interval a)
{
    double middle = hx_op_apply(op, (a.low + a.high) / 2, 0);
    double reach = (a.high - a.low) / 2 + margin * (1 + fabs(a.low) + fabs(a.high));
    return between(fmax(middle - reach, -1), fmin(middle + reach, 1));
}

static interval unary(hx_op op, interval a)
{
    if (op == HX_OP_NOT)
        return verdict(is_zero(a), !holds_zero(a));
    if (isinf(a.low) || op == HX_OP_TAN || op == HX_OP_FACTORIAL)
        return anything;
    switch (op) {
    case HX_OP_ABS:
        return magnitude(a);
    case HX_OP_COSH:
        return widened(at_ends(op, magnitude(a)));
    case HX_OP_SIN:
    case HX_OP_COS:
        return wave(op, a);
    case HX_OP_NEGATE:
    case HX_OP_FLOOR:
    case HX_OP_CEILING:
    case HX_OP_SQRT:
        return at_ends(op, a);
    default:
        return widened(at_ends(op, a));
    }
}

static interval at_corners(hx_op op, interval a, interval b)
{
    return hull(between(hx_op_apply(op, a.low, b.low), hx_op_apply(op, a.high, b.high)),
                between(hx_op_apply(op, a.low, b.high), hx_op_apply(op, a.high, b.low)));
}

static interval power(interval base, interval exponent)
{
    bool whole = exponent.low == exponent.high && exponent.low == floor(exponent.low);
    if ((base.low < 0 && !whole) || (holds_zero(base) && exponent.low <= 0))
        return anything;
    if (whole && exponent.low / 2 == floor(exponent.low / 2))
        base = magnitude(base);
    if (whole && exponent.low == 2)
        return widened(between(base.low * base.low, base.high * base.high));
    return widened(at_corners(HX_OP_POWER, base, exponent));
}

static interval arithmetic(hx_op op, interval a, interval b)
{
    if (isinf(a.low) || isinf(b.low) || op == HX_OP_REMAINDER)
        return anything;
    if ((op == HX_OP_DIVIDE || op == HX_OP_QUOTIENT) && holds_zero(b))
        return anything;
    if (op == HX_OP_ADD)
        return between(a.low + b.low, a.high + b.high);
    if (op == HX_OP_MULTIPLY)
        return hull(between(a.low * b.low, a.high * b.high), between(a.low * b.high, a.high * b.low));
    return op == HX_OP_POWER ? power(a, b) : at_corners(op, a, b);
}

static interval binary(hx_op op, interval a, interval b)
{
    bool same = a.low == b.high && a.high == b.low, apart = a.high < b.low || b.high < a.low;
    switch (op) {
    case HX_OP_AND:
        return verdict(!holds_zero(a) && !holds_zero(b), is_zero(a) || is_zero(b));
    case HX_OP_OR:
        return verdict(!holds_zero(a) || !holds_zero(b), is_zero(a) && is_zero(b));
    case HX_OP_XOR:
        return binary(HX_OP_NEQ, unary(HX_OP_NOT, a), unary(HX_OP_NOT, b));
    case HX_OP_LT:
        return verdict(a.high < b.low, a.low >= b.high);
    case HX_OP_LEQ:
        return verdict(a.high <= b.low, a.low > b.high);
    case HX_OP_GT:
        return binary(HX_OP_LT, b, a);
    case HX_OP_GEQ:
        return binary(HX_OP_LEQ, b, a);
    case HX_OP_EQ:
        return verdict(same, apart);
    case HX_OP_NEQ:
        return verdict(apart, same);
    default:
        return arithmetic(op, a, b);
    }
}

static interval field_range(const hx_field *field, const hx_bounds *bounds)
{
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        double reach = field->linear ? field->spacing[axis] / 2 : 0;
        low[axis] = hx_field_nearest(field, axis, bounds->low.at[axis] - reach);
        high[axis] = hx_field_nearest(field, axis, bounds->high.at[axis] + reach);
    }
    interval result = {INFINITY, -INFINITY};
    for (int k = low[2]; k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            const double *row = &field->samples[hx_field_index(field, 0, j, k)];
            for (int i = low[0]; i <= high[0]; i++)
                result = hull(result, (interval){row[i], row[i]});
        }
    }
    return field->linear ? widened(result) : result;
}

static interval range(const hx_node *node, const hx_bounds *bounds)
{
    if (node->op == HX_OP_NUMBER)
        return between(node->number, node->number);
    if (node->op == HX_OP_SLOT)
        return between(bounds->low.at[node->slot - HX_SLOT_X], bounds->high.at[node->slot - HX_SLOT_X]);
    if (node->op == HX_OP_FIELD)
        return field_range(node->field, bounds);
    const hx_node *last = node - 1;
    if (hx_op_arity(node->op) == 1)
        return unary(node->op, range(last, bounds));
    if (node->op != HX_OP_IF)
        return binary(node->op, range(last - last->size, bounds), range(last, bounds));
    interval condition = range(hx_node_operand(node, 0), bounds);
    if (is_zero(condition))
        return range(last, bounds);
    interval then = range(hx_node_operand(node, 1), bounds);
    return holds_zero(condition) ? hull(then, range(last, bounds)) : then;
}

hx_interval hx_formula_range(const hx_expr *formula, const hx_bounds *bounds)
{
    return range(hx_expr_root(formula), bounds);
}

hx_cover hx_formula_cover(const hx_expr *formula, const hx_bounds *bounds)
{
    interval value = hx_formula_range(formula, bounds);
    return is_zero(value) ? HX_OUTSIDE : holds_zero(value) ? HX_PARTLY : HX_INSIDE;
}
