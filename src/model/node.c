#include "model/node.h"

#include <math.h>

/* Exact for whole numbers as far as a double allows, which tgamma() is not. */
static double factorial(double x)
{
    enum { LARGEST_FINITE = 170 };
    if (!(x >= 0 && x <= LARGEST_FINITE) || x != floor(x))
        return tgamma(x + 1);
    double product = 1;
    for (int n = 2; n <= (int)x; n++)
        product *= n;
    return product;
}

double hx_op_apply(hx_op op, double left, double right)
{
    /* clang-format off */
    switch (op) {
    case HX_OP_NEGATE:    return -left;
    case HX_OP_NOT:       return left == 0;
    case HX_OP_ABS:       return fabs(left);
    case HX_OP_FLOOR:     return floor(left);
    case HX_OP_CEILING:   return ceil(left);
    case HX_OP_EXP:       return exp(left);
    case HX_OP_LN:        return log(left);
    case HX_OP_LOG10:     return log10(left);
    case HX_OP_SQRT:      return sqrt(left);
    case HX_OP_FACTORIAL: return factorial(left);
    case HX_OP_SIN:       return sin(left);
    case HX_OP_COS:       return cos(left);
    case HX_OP_TAN:       return tan(left);
    case HX_OP_SINH:      return sinh(left);
    case HX_OP_COSH:      return cosh(left);
    case HX_OP_TANH:      return tanh(left);
    case HX_OP_ASIN:      return asin(left);
    case HX_OP_ACOS:      return acos(left);
    case HX_OP_ATAN:      return atan(left);
    case HX_OP_ASINH:     return asinh(left);
    case HX_OP_ACOSH:     return acosh(left);
    case HX_OP_ATANH:     return atanh(left);
    case HX_OP_ADD:       return left + right;
    case HX_OP_SUBTRACT:  return left - right;
    case HX_OP_MULTIPLY:  return left * right;
    case HX_OP_DIVIDE:    return left / right;
    case HX_OP_POWER:     return right == 2 ? left * left : right == 3 ? left * left * left : pow(left, right);
    case HX_OP_MIN:       return left < right || isnan(left) ? left : right;
    case HX_OP_MAX:       return left > right || isnan(left) ? left : right;
    case HX_OP_QUOTIENT:  return trunc(left / right);
    case HX_OP_REMAINDER: return fmod(left, right);
    case HX_OP_AND:       return left != 0 && right != 0;
    case HX_OP_OR:        return left != 0 || right != 0;
    case HX_OP_XOR:       return (left != 0) != (right != 0);
    case HX_OP_LT:        return left < right;
    case HX_OP_LEQ:       return left <= right;
    case HX_OP_GT:        return left > right;
    case HX_OP_GEQ:       return left >= right;
    case HX_OP_EQ:        return left == right;
    case HX_OP_NEQ:       return left != right;
    default:              return NAN;
    }
    /* clang-format on */
}

const hx_node *hx_node_operand(const hx_node *node, int position)
{
    const hx_node *operand = node - 1;
    for (int n = hx_op_arity(node->op) - 1; n > position; n--)
        operand -= operand->size;
    return operand;
}

double hx_node_evaluate(const hx_node *node, const double *values)
{
    int arity = hx_op_arity(node->op);
    if (node->op == HX_OP_FIELD)
        return hx_field_value(node->field, &values[HX_SLOT_X]);
    if (arity == 0)
        return node->op == HX_OP_NUMBER ? node->number : values[node->slot];
    double first = hx_node_evaluate(hx_node_operand(node, 0), values);
    if (node->op == HX_OP_IF)
        return hx_node_evaluate(hx_node_operand(node, first != 0 ? 1 : 2), values);
    return hx_op_apply(node->op, first, arity == 2 ? hx_node_evaluate(hx_node_operand(node, 1), values) : 0);
}

void hx_nodes_share(const hx_node *nodes, int count)
{
    for (int n = 0; n < count; n++)
        if (nodes[n].op == HX_OP_FIELD)
            hx_field_share(nodes[n].field);
}

void hx_nodes_release(const hx_node *nodes, int count)
{
    for (int n = 0; n < count; n++)
        if (nodes[n].op == HX_OP_FIELD)
            hx_field_release(nodes[n].field);
}
