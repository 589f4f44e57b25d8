#include "network/terms.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
    const hx_network *network;
    hx_sum *rules; /* by symbol */
} expander;

static bool same_base(const hx_node *a, const hx_node *b)
{
    return a == b || (a->op == HX_OP_SLOT && b->op == HX_OP_SLOT && a->slot == b->slot);
}

static double power_of(const hx_product *term, const hx_node *base)
{
    for (int n = 0; n < term->factor_count; n++)
        if (same_base(term->factors[n].node, base))
            return term->factors[n].power;
    return 0;
}

double hx_product_power(const hx_product *term, int slot)
{
    return power_of(term, &(hx_node){.op = HX_OP_SLOT, .slot = slot});
}

static bool are_like(const hx_product *a, const hx_product *b)
{
    for (int n = 0; n < a->factor_count; n++)
        if (power_of(b, a->factors[n].node) != a->factors[n].power)
            return false;
    return a->factor_count == b->factor_count;
}

/* Returns false if there is no room for another factor. */
static bool multiply_by(hx_product *term, hx_factor factor)
{
    for (int n = 0; n < term->factor_count; n++) {
        if (!same_base(term->factors[n].node, factor.node))
            continue;
        term->factors[n].power += factor.power;
        if (term->factors[n].power == 0)
            term->factors[n] = term->factors[--term->factor_count];
        return true;
    }
    if (term->factor_count == HX_MOST_FACTORS)
        return false;
    term->factors[term->factor_count++] = factor;
    return true;
}

/* Returns false if there is no room for another term, or if it is not finite. */
static bool add_term(hx_sum *sum, const hx_product *term)
{
    if (!isfinite(term->coefficient))
        return false;
    for (int n = 0; n < sum->count; n++) {
        if (!are_like(&sum->terms[n], term))
            continue;
        sum->terms[n].coefficient += term->coefficient;
        if (fabs(sum->terms[n].coefficient) <= 4 * DBL_EPSILON * fabs(term->coefficient))
            sum->terms[n] = sum->terms[--sum->count];
        return true;
    }
    if (sum->count == HX_MOST_TERMS)
        return false;
    if (term->coefficient != 0)
        *HX_APPEND(sum->terms, sum->count) = *term;
    return true;
}

static bool add_sum(hx_sum *sum, const hx_sum *other, double sign)
{
    for (int n = 0; n < other->count; n++) {
        hx_product term = other->terms[n];
        term.coefficient *= sign;
        if (!add_term(sum, &term))
            return false;
    }
    return true;
}

static bool add_product(hx_sum *sum, const hx_sum *left, const hx_sum *right)
{
    for (int a = 0; a < left->count; a++) {
        for (int b = 0; b < right->count; b++) {
            hx_product term = left->terms[a];
            term.coefficient *= right->terms[b].coefficient;
            for (int n = 0; n < right->terms[b].factor_count; n++)
                if (!multiply_by(&term, right->terms[b].factors[n]))
                    return false;
            if (!add_term(sum, &term))
                return false;
        }
    }
    return true;
}

static bool is_number(const hx_sum *sum, double *value)
{
    *value = sum->count ? sum->terms[0].coefficient : 0;
    return sum->count == 0 || (sum->count == 1 && sum->terms[0].factor_count == 0);
}

static bool add_number(hx_sum *sum, double value)
{
    return add_term(sum, &(hx_product){.coefficient = value});
}

static bool add_whole(hx_sum *sum, const hx_node *node, double power, bool never_negative)
{
    return add_term(sum, &(hx_product){1, {{node, power, never_negative}}, 1});
}

static bool is_positive_product(const hx_product *term)
{
    for (int n = 0; n < term->factor_count; n++)
        if (!term->factors[n].never_negative)
            return false;
    return term->coefficient > 0;
}

bool hx_sum_never_negative(const hx_sum *sum)
{
    for (int n = 0; n < sum->count; n++)
        if (!is_positive_product(&sum->terms[n]))
            return false;
    return true;
}

/* (a b)^p = a^p b^p holds for a whole p, or for factors that are not negative. */
static bool add_power(hx_sum *sum, const hx_node *node, const hx_sum *base, double power)
{
    if (power == 0 || power == 1)
        return power == 0 ? add_number(sum, 1) : add_sum(sum, base, 1);
    if (base->count != 1 || (power != floor(power) && !is_positive_product(base->terms)))
        return add_whole(sum, node, power, hx_sum_never_negative(base));
    hx_product term = base->terms[0];
    term.coefficient = pow(term.coefficient, power);
    for (int n = 0; n < term.factor_count; n++)
        term.factors[n].power *= power;
    return term.coefficient != 0 && add_term(sum, &term);
}

static bool add_quotient(hx_sum *sum, const hx_node *node, const hx_sum operands[2])
{
    hx_sum inverse = {0};
    bool fits = operands[1].count > 0 && add_power(&inverse, hx_node_operand(node, 1), &operands[1], -1) &&
                add_product(sum, &operands[0], &inverse);
    free(inverse.terms);
    return fits;
}

/* Returns false if the operator does not multiply out. */
static bool combine(hx_sum *sum, const hx_node *node, const hx_sum operands[3])
{
    double left, right;
    bool left_known = is_number(&operands[0], &left), right_known = is_number(&operands[1], &right);
    if (node->op == HX_OP_IF)
        return left_known && add_sum(sum, &operands[left != 0 ? 1 : 2], 1);
    if (left_known && right_known)
        return add_number(sum, hx_op_apply(node->op, left, right));
    switch (node->op) {
    case HX_OP_NEGATE:
        return add_sum(sum, &operands[0], -1);
    case HX_OP_ADD:
    case HX_OP_SUBTRACT:
        return add_sum(sum, &operands[0], 1) && add_sum(sum, &operands[1], node->op == HX_OP_ADD ? 1 : -1);
    case HX_OP_MULTIPLY:
        return add_product(sum, &operands[0], &operands[1]);
    case HX_OP_DIVIDE:
        return add_quotient(sum, node, operands);
    case HX_OP_POWER:
        return right_known && add_power(sum, hx_node_operand(node, 0), &operands[0], right);
    case HX_OP_SQRT:
        return add_power(sum, hx_node_operand(node, 0), &operands[0], 0.5);
    case HX_OP_ABS:
        return hx_sum_never_negative(&operands[0]) && add_sum(sum, &operands[0], 1);
    default:
        return false;
    }
}

static bool result_never_negative(hx_op op, const hx_sum operands[3])
{
    bool left = hx_sum_never_negative(&operands[0]), right = hx_sum_never_negative(&operands[1]);
    switch (op) {
    case HX_OP_ADD:
    case HX_OP_MULTIPLY:
    case HX_OP_DIVIDE:
    case HX_OP_MIN:
        return left && right;
    case HX_OP_MAX:
        return left || right;
    case HX_OP_POWER:
    case HX_OP_FLOOR:
    case HX_OP_CEILING:
    case HX_OP_TANH:
        return left;
    case HX_OP_IF:
        return right && hx_sum_never_negative(&operands[2]);
    case HX_OP_ABS:
    case HX_OP_EXP:
    case HX_OP_NOT:
    case HX_OP_AND:
    case HX_OP_OR:
        return true;
    default:
        return hx_op_is_relation(op);
    }
}

static bool add_slot(const expander *from, hx_sum *sum, const hx_node *node)
{
    const hx_network *network = from->network;
    const hx_symbol *symbol = &network->model->symbols[node->slot];
    if (!network->varies[node->slot])
        return add_number(sum, network->initial_values[node->slot]);
    if (symbol->rule)
        return add_sum(sum, &from->rules[node->slot], 1);
    bool counted = symbol->kind == HX_SYMBOL_SPECIES && network->roles[symbol->index] == HX_ROLE_MOLECULES;
    return add_whole(sum, node, 1, counted || node->slot == HX_SLOT_TIME);
}

static hx_sum expand(const expander *from, const hx_node *node)
{
    hx_sum sum = {0}, operands[3] = {{0}};
    int arity = hx_op_arity(node->op);
    for (int n = 0; n < arity; n++)
        operands[n] = expand(from, hx_node_operand(node, n));
    bool expanded = node->op == HX_OP_NUMBER ? add_number(&sum, node->number)
                    : node->op == HX_OP_SLOT ? add_slot(from, &sum, node)
                                             : arity > 0 && combine(&sum, node, operands);
    if (!expanded) {
        free(sum.terms);
        sum = (hx_sum){0};
        add_whole(&sum, node, 1, result_never_negative(node->op, operands));
    }
    for (int n = 0; n < arity; n++)
        free(operands[n].terms);
    return sum;
}

hx_sum *hx_terms_of_rules(const hx_network *network)
{
    const hx_model *model = network->model;
    expander from = {network, hx_allocate((size_t)model->symbol_count, sizeof(hx_sum))};
    for (int n = 0; n < model->rule_count; n++) {
        int symbol = model->rule_order[n];
        from.rules[symbol] = expand(&from, hx_expr_root(model->symbols[symbol].rule));
    }
    return from.rules;
}

void hx_terms_free(hx_sum *sums, int count)
{
    for (int n = 0; n < count; n++)
        free(sums[n].terms);
    free(sums);
}

static void build_factor(hx_builder *builder, const hx_factor *factor)
{
    double power = fabs(factor->power);
    hx_op op = factor->power > 0 ? HX_OP_MULTIPLY : HX_OP_DIVIDE;
    hx_builder_copy(builder, factor->node);
    if (power == 2 && factor->node->op == HX_OP_SLOT) {
        hx_builder_apply(builder, op);
        hx_builder_copy(builder, factor->node);
    } else if (power != 1) {
        hx_builder_number(builder, power);
        hx_builder_apply(builder, HX_OP_POWER);
    }
    hx_builder_apply(builder, op);
}

hx_expr *hx_sum_expression(const hx_sum *sum)
{
    if (sum->count == 0)
        return hx_expr_number(0);
    hx_builder builder = {0};
    for (int n = 0; n < sum->count; n++) {
        hx_builder_number(&builder, sum->terms[n].coefficient);
        for (int f = 0; f < sum->terms[n].factor_count; f++)
            build_factor(&builder, &sum->terms[n].factors[f]);
        if (n > 0)
            hx_builder_apply(&builder, HX_OP_ADD);
    }
    return hx_builder_finish(&builder);
}
