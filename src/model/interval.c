/* Rounding to nearest is monotonic, so the four basic operations need no margin. The math library's
 * functions need not be monotonic in their last bits, so guaranteed bounds on them are widened. */
#include "model/interval.h"

#include <math.h>

typedef hx_interval interval;

static const interval everything = {-INFINITY, INFINITY};
static const double margin = 1e-14;

hx_interval hx_interval_between(double one, double other)
{
    if (isnan(one) || isnan(other))
        return everything;
    return one < other ? (interval){one, other} : (interval){other, one};
}

static bool is_everything(interval a)
{
    return a.low == -INFINITY && a.high == INFINITY;
}

static bool is_point(interval a)
{
    return a.low == a.high;
}

static interval hull(interval a, interval b)
{
    return (interval){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

static interval widened(interval a, hx_interval_mode mode)
{
    if (mode == HX_INTERVAL_TIGHT)
        return a;
    return hx_interval_between(a.low - fabs(a.low) * margin, a.high + fabs(a.high) * margin);
}

/* The bounds of a truth value. */
static interval verdict(bool always, bool never)
{
    return (interval){always, !never};
}

static interval magnitude(interval a)
{
    interval ends = hx_interval_between(fabs(a.low), fabs(a.high));
    return hx_interval_holds_zero(a) ? (interval){0, ends.high} : ends;
}

/* For a function that is monotonic wherever it is defined. */
static interval at_ends(hx_op op, interval a)
{
    return hx_interval_between(hx_op_apply(op, a.low, 0), hx_op_apply(op, a.high, 0));
}

/* As hx_op_apply(), without a call for the operators that most shapes are made of. */
static inline double apply(hx_op op, double left, double right)
{
    return op == HX_OP_ADD                   ? left + right
           : op == HX_OP_MULTIPLY            ? left * right
           : op == HX_OP_POWER && right == 2 ? left * left
                                             : hx_op_apply(op, left, right);
}

/* For an operator that is monotonic in each operand. */
static inline __attribute__((always_inline)) interval at_corners(hx_op op, interval a, interval b)
{
    interval result = hx_interval_between(apply(op, a.low, b.low), apply(op, a.high, b.low));
    if (is_point(b))
        return result;
    return hull(result, hx_interval_between(apply(op, a.low, b.high), apply(op, a.high, b.high)));
}

/* Whether the interval holds phase + n * period for some whole n, up to rounding. */
static bool passes(interval a, double phase, double period)
{
    return floor((a.high - phase) / period) >= ceil((a.low - phase) / period);
}

/* The sine or the cosine. The guaranteed bound uses only that neither has a slope above 1. */
static interval wave(hx_op op, interval angle, hx_interval_mode mode)
{
    if (mode == HX_INTERVAL_GUARANTEED) {
        double middle = hx_op_apply(op, (angle.low + angle.high) / 2, 0);
        double reach = (angle.high - angle.low) / 2 + margin * (1 + fabs(angle.low) + fabs(angle.high));
        return hx_interval_between(fmax(middle - reach, -1), fmin(middle + reach, 1));
    }
    interval ends = at_ends(op, angle);
    if (is_everything(ends))
        return everything;
    double crest = op == HX_OP_SIN ? M_PI / 2 : 0;
    return (interval){passes(angle, crest + M_PI, 2 * M_PI) ? -1 : ends.low,
                      passes(angle, crest, 2 * M_PI) ? 1 : ends.high};
}

static interval unary(hx_op op, interval a, hx_interval_mode mode)
{
    bool tight = mode == HX_INTERVAL_TIGHT;
    if (op == HX_OP_NOT)
        return verdict(hx_interval_is_zero(a), !hx_interval_holds_zero(a));
    if (is_everything(a))
        return everything;
    if (tight && is_point(a))
        return at_ends(op, a);
    switch (op) {
    case HX_OP_ABS:
        return magnitude(a);
    case HX_OP_COSH:
        return widened(at_ends(op, magnitude(a)), mode);
    case HX_OP_SIN:
    case HX_OP_COS:
        return wave(op, a, mode);
    case HX_OP_TAN:
        return tight && !passes(a, M_PI / 2, M_PI) ? at_ends(op, a) : everything;
    case HX_OP_FACTORIAL:
        return tight && a.low >= 1 ? at_ends(op, a) : everything;
    case HX_OP_NEGATE:
    case HX_OP_FLOOR:
    case HX_OP_CEILING:
    case HX_OP_SQRT:
        return at_ends(op, a);
    default:
        return widened(at_ends(op, a), mode);
    }
}

/* A negative base needs one whole exponent, and a pole inside the base leaves no bounds. */
static interval power(interval base, interval exponent)
{
    bool whole = is_point(exponent) && exponent.low == floor(exponent.low);
    if (base.low < 0 && (!whole || (base.high >= 0 && exponent.low < 0)))
        return everything;
    if (whole && exponent.low / 2 == floor(exponent.low / 2))
        base = magnitude(base);
    return at_corners(HX_OP_POWER, base, exponent);
}

/* A remainder is monotonic as long as the quotient stays the same. */
static interval remainder_of(interval a, interval b)
{
    if (hx_interval_holds_zero(b) || isinf(a.low) || isinf(a.high))
        return everything;
    if (is_point(at_corners(HX_OP_QUOTIENT, a, b)))
        return at_corners(HX_OP_REMAINDER, a, b);
    double most = magnitude(b).high;
    return (interval){a.low < 0 ? -most : 0, a.high > 0 ? most : 0};
}

static interval arithmetic(hx_op op, interval a, interval b, hx_interval_mode mode)
{
    if (is_everything(a) || is_everything(b))
        return everything;
    if (mode == HX_INTERVAL_TIGHT && is_point(a) && is_point(b))
        return at_corners(op, a, b);
    switch (op) {
    case HX_OP_ADD:
        return at_corners(HX_OP_ADD, a, b);
    case HX_OP_MULTIPLY:
        return at_corners(HX_OP_MULTIPLY, a, b);
    case HX_OP_DIVIDE:
    case HX_OP_QUOTIENT:
        return hx_interval_holds_zero(b) ? everything : at_corners(op, a, b);
    case HX_OP_POWER:
        if (mode == HX_INTERVAL_GUARANTEED && hx_interval_holds_zero(a) && b.low <= 0)
            return everything;
        return widened(power(a, b), mode);
    case HX_OP_REMAINDER:
        return mode == HX_INTERVAL_TIGHT ? remainder_of(a, b) : everything;
    default:
        return at_corners(op, a, b);
    }
}

static interval comparison(hx_op op, interval a, interval b)
{
    if (is_everything(a) || is_everything(b))
        return verdict(false, false);
    bool same = a.low == b.high && a.high == b.low, apart = a.high < b.low || b.high < a.low;
    if (op == HX_OP_EQ || op == HX_OP_NEQ)
        return op == HX_OP_EQ ? verdict(same, apart) : verdict(apart, same);
    return at_corners(op, a, b);
}

static interval truth(interval a)
{
    return verdict(!hx_interval_holds_zero(a), hx_interval_is_zero(a));
}

static interval binary(hx_op op, interval a, interval b, hx_interval_mode mode)
{
    if (op == HX_OP_AND || op == HX_OP_OR || op == HX_OP_XOR)
        return at_corners(op, truth(a), truth(b));
    return hx_op_is_relation(op) ? comparison(op, a, b) : arithmetic(op, a, b, mode);
}

/* The least and the greatest of the samples that a position within the box can read. */
static interval field_range(const hx_field *field, const interval box[3], hx_interval_mode mode)
{
    int low[3], high[3];
    for (int axis = 0; axis < 3; axis++) {
        double reach = field->linear ? field->spacing[axis] / 2 : 0;
        low[axis] = hx_field_nearest(field, axis, box[axis].low - reach);
        high[axis] = hx_field_nearest(field, axis, box[axis].high + reach);
    }
    interval result = {INFINITY, -INFINITY};
    for (int k = low[2]; k <= high[2]; k++) {
        for (int j = low[1]; j <= high[1]; j++) {
            const double *row = &field->samples[hx_field_index(field, 0, j, k)];
            for (int i = low[0]; i <= high[0]; i++)
                result = hull(result, (interval){row[i], row[i]});
        }
    }
    return field->linear ? widened(result, mode) : result;
}

static interval branches(const hx_node *node, const interval *slots, hx_interval_mode mode)
{
    interval condition = truth(hx_interval_of(hx_node_operand(node, 0), slots, mode));
    interval taken = hx_interval_of(hx_node_operand(node, condition.high > 0 ? 1 : 2), slots, mode);
    return is_point(condition) ? taken : hull(taken, hx_interval_of(hx_node_operand(node, 2), slots, mode));
}

static interval node_range(const hx_node *node, const interval *slots, hx_interval_mode mode)
{
    if (node->op == HX_OP_NUMBER)
        return hx_interval_between(node->number, node->number);
    if (node->op == HX_OP_SLOT)
        return slots[node->slot];
    if (node->op == HX_OP_FIELD)
        return field_range(node->field, &slots[HX_SLOT_X], mode);
    if (node->op == HX_OP_IF)
        return branches(node, slots, mode);
    const hx_node *last = node - 1;
    interval operand = hx_interval_of(last, slots, mode);
    if (hx_op_arity(node->op) == 1)
        return unary(node->op, operand, mode);
    return binary(node->op, hx_interval_of(last - last->size, slots, mode), operand, mode);
}

hx_interval hx_interval_of(const hx_node *node, const hx_interval *slots, hx_interval_mode mode)
{
    interval result = node_range(node, slots, mode);
    /* An infinite operand can give NaN away from the corners, as in 0 * INFINITY. */
    bool finite = isfinite(result.low) && isfinite(result.high);
    return finite || mode == HX_INTERVAL_TIGHT ? result : everything;
}
