/* The mean is exact for sums of patterns times anything that is even in space, which most laws are. Any other
 * function of a pattern and the state is taken of the pattern's mean. */
#include "policy/averages.h"

#include "geometry/geometry.h"
#include "model/tree.h"
#include "plan/formula.h"
#include "policy/tuning.h"

#include <math.h>

typedef struct {
    const hx_network *network;
    int domain;
    int *integrals; /* that have been taken for this formula */
} place;

enum { READS_POSITION = 1, READS_STATE = 2 }; /* the time counts as state */

static bool is_coordinate(int slot)
{
    return slot >= HX_SLOT_X && slot <= HX_SLOT_Z;
}

static bool is_level(const hx_node *node)
{
    return node->op == HX_OP_NUMBER && node->number != 0;
}

/* Whether a node compares a symbol with a fixed level. */
static bool is_threshold(const hx_node *node)
{
    if (node->op < HX_OP_LT || node->op > HX_OP_GEQ)
        return false;
    const hx_node *left = hx_node_operand(node, 0), *right = hx_node_operand(node, 1);
    const hx_node *other = is_level(left) ? right : is_level(right) ? left : NULL;
    for (int n = 0; other && n < other->size; n++)
        if (other[-n].op == HX_OP_SLOT && other[-n].slot >= HX_FIRST_SYMBOL)
            return true;
    return false;
}

/* Beside a pattern the state is uneven, so a threshold is crossed at some places before others. */
static int what_is_read(const hx_node *root)
{
    int found = 0;
    for (const hx_node *node = root - (root->size - 1); node <= root; node++) {
        bool coordinate = node->op == HX_OP_SLOT && is_coordinate(node->slot);
        found |= coordinate || node->op == HX_OP_FIELD || is_threshold(node) ? READS_POSITION
                 : node->op == HX_OP_SLOT                                    ? READS_STATE
                                                                             : 0;
    }
    return found;
}

/* Takes over the pattern. One without a finite mean counts for nothing. */
static hx_expr *mean_of_pattern(place where, hx_expr *pattern)
{
    if (hx_expr_root(pattern)->op == HX_OP_NUMBER)
        return pattern;
    double mean = ++*where.integrals > HX_MOST_PATTERN_MEANS
                      ? hx_expr_evaluate(pattern, where.network->initial_values)
                      : hx_geometry_mean(where.network->model->spatial, pattern, where.domain).mean;
    hx_expr_free(pattern);
    return hx_expr_number(isfinite(mean) ? mean : 0);
}

static hx_expr *times(hx_expr *left, hx_expr *right)
{
    return hx_expr_binary(HX_OP_MULTIPLY, left, right);
}

static hx_expr *complement(hx_expr *share)
{
    return hx_expr_binary(HX_OP_SUBTRACT, hx_expr_number(1), share);
}

static hx_expr *truth_of(const hx_node *node)
{
    return hx_expr_binary(HX_OP_NEQ, hx_expr_from(node), hx_expr_number(0));
}

static hx_expr *weighted_mean(place where, const hx_node *node, const hx_expr *weight);

static hx_expr *plain_mean(place where, const hx_node *node)
{
    hx_expr *one = hx_expr_number(1), *mean = weighted_mean(where, node, one);
    hx_expr_free(one);
    return mean;
}

/* The mean of weight * left * right, where `left` is a pattern or is even. Takes over both. */
static hx_expr *mean_of_product(place where, hx_expr *left, hx_expr *right, const hx_expr *weight)
{
    hx_expr *mean;
    if (what_is_read(hx_expr_root(left)) == READS_POSITION) {
        left = times(left, hx_expr_copy(weight));
        mean = weighted_mean(where, hx_expr_root(right), left);
        hx_expr_free(left);
    } else {
        mean = times(left, weighted_mean(where, hx_expr_root(right), weight));
    }
    hx_expr_free(right);
    return mean;
}

/* The same for any two factors. If both read position and state, they are taken to be independent. */
static hx_expr *mean_of_factors(place where, hx_expr *left, hx_expr *right, const hx_expr *weight)
{
    const int both = READS_POSITION | READS_STATE;
    if (what_is_read(hx_expr_root(left)) != both)
        return mean_of_product(where, left, right, weight);
    if (what_is_read(hx_expr_root(right)) != both)
        return mean_of_product(where, right, left, weight);
    hx_expr *mean = plain_mean(where, hx_expr_root(left));
    hx_expr_free(left);
    return times(mean, mean_of_product(where, hx_expr_number(1), right, weight));
}

/* Takes over the condition. A branch that is taken nowhere need not have a value. */
static hx_expr *mean_of_branch(place where, hx_expr *condition, const hx_node *branch, const hx_expr *weight)
{
    hx_expr *share = plain_mean(where, hx_expr_root(condition));
    return hx_expr_if(share, mean_of_factors(where, condition, hx_expr_from(branch), weight),
                      hx_expr_number(0));
}

static hx_expr *mean_of_branches(place where, const hx_node *node, const hx_expr *weight)
{
    const hx_node *condition = hx_node_operand(node, 0), *then = hx_node_operand(node, 1),
                  *otherwise = hx_node_operand(node, 2);
    if (!(what_is_read(condition) & READS_POSITION))
        return hx_expr_if(hx_expr_from(condition), weighted_mean(where, then, weight),
                          weighted_mean(where, otherwise, weight));
    bool logical = hx_op_is_relation(condition->op) || condition->op == HX_OP_AND ||
                   condition->op == HX_OP_OR || condition->op == HX_OP_NOT;
    hx_expr *holds = logical ? hx_expr_from(condition) : truth_of(condition),
            *fails = complement(hx_expr_copy(holds));
    return hx_expr_binary(HX_OP_ADD, mean_of_branch(where, holds, then, weight),
                          mean_of_branch(where, fails, otherwise, weight));
}

/* The share of the compartment where a threshold's test holds. Takes over the means of its operands. A sharp
 * step would stop the pre-run, if the law holds a species at that level. */
static hx_expr *share_past(const hx_node *node, hx_expr *left, hx_expr *right)
{
    double level = hx_node_operand(node, !is_level(hx_node_operand(node, 0)))->number;
    double slope = (node->op >= HX_OP_GT ? 1 : -1) / (HX_THRESHOLD_WIDTH * fabs(level));
    hx_expr *ramp = hx_expr_binary(HX_OP_ADD, hx_expr_number(0.5),
                                   times(hx_expr_binary(HX_OP_SUBTRACT, left, right), hx_expr_number(slope)));
    return hx_expr_binary(HX_OP_MIN, hx_expr_binary(HX_OP_MAX, ramp, hx_expr_number(0)), hx_expr_number(1));
}

/* Of a function that is not linear: its value at the means of its operands. */
static hx_expr *value_at_means(place where, const hx_node *node)
{
    hx_expr *left = plain_mean(where, hx_node_operand(node, 0));
    if (hx_op_arity(node->op) == 1)
        return node->op == HX_OP_NOT ? complement(left) : hx_expr_unary(node->op, left);
    hx_expr *right = plain_mean(where, hx_node_operand(node, 1));
    if (node->op == HX_OP_OR)
        return complement(times(complement(left), complement(right)));
    return is_threshold(node) ? share_past(node, left, right) : hx_expr_binary(node->op, left, right);
}

/* The mean of a node times `weight`, which is a pattern or a number. */
static hx_expr *weighted_mean(place where, const hx_node *node, const hx_expr *weight)
{
    int reads = what_is_read(node);
    if (!(reads & READS_STATE))
        return mean_of_pattern(where, times(hx_expr_from(node), hx_expr_copy(weight)));
    if (!(reads & READS_POSITION))
        return times(mean_of_pattern(where, hx_expr_copy(weight)), hx_expr_from(node));
    const hx_node *left = hx_node_operand(node, 0);
    const hx_node *right = hx_op_arity(node->op) > 1 ? hx_node_operand(node, 1) : NULL;
    switch (node->op) {
    case HX_OP_NEGATE:
        return hx_expr_unary(node->op, weighted_mean(where, left, weight));
    case HX_OP_ADD:
    case HX_OP_SUBTRACT:
        return hx_expr_binary(node->op, weighted_mean(where, left, weight),
                              weighted_mean(where, right, weight));
    case HX_OP_MULTIPLY:
    case HX_OP_AND:
        return mean_of_factors(where, hx_expr_from(left), hx_expr_from(right), weight);
    case HX_OP_IF:
        return mean_of_branches(where, node, weight);
    default:
        break;
    }
    if (node->op == HX_OP_DIVIDE && what_is_read(right) != reads)
        return mean_of_product(where, hx_expr_binary(HX_OP_DIVIDE, hx_expr_number(1), hx_expr_from(right)),
                               hx_expr_from(left), weight);
    return times(mean_of_pattern(where, hx_expr_copy(weight)), value_at_means(where, node));
}

hx_expr *hx_average_formula(const hx_network *network, const hx_expr *formula, int compartment)
{
    const hx_spatial *spatial = network->model->spatial;
    place where = {network,
                   spatial && compartment != HX_NONE ? spatial->mappings[compartment].domain : HX_NONE,
                   &(int){0}};
    if (where.domain == HX_NONE || spatial->domains[where.domain].size == 0)
        return hx_expr_copy(formula);
    hx_expr *whole = hx_formula_expand(network, formula);
    int count;
    const int *slots = hx_expr_slots(whole, &count);
    bool placed = false;
    for (int n = 0; n < count; n++)
        placed |= is_coordinate(slots[n]);
    hx_expr *mean = placed ? plain_mean(where, hx_expr_root(whole)) : hx_expr_copy(formula);
    hx_expr_free(whole);
    return mean;
}

static void replace(const hx_network *network, hx_expr **formula, int compartment)
{
    hx_expr *old = *formula;
    *formula = old ? hx_average_formula(network, old, compartment) : NULL;
    hx_expr_free(old);
}

static int compartment_of(const hx_model *model, int symbol)
{
    const hx_symbol *entry = &model->symbols[symbol];
    return entry->kind == HX_SYMBOL_SPECIES ? model->species[entry->index].compartment : HX_NONE;
}

hx_model *hx_average_model(const hx_network *network)
{
    hx_model *model = hx_model_copy(network->model);
    for (const hx_reaction *reaction = model->reactions; reaction != model->reactions + model->reaction_count;
         reaction++)
        replace(network, &model->symbols[reaction->symbol].rule, reaction->local_compartment);
    for (const hx_species *species = model->species; species != model->species + model->species_count;
         species++)
        replace(network, &model->symbols[species->symbol].rate, species->compartment);
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            replace(network, &event->assignments[n].value,
                    compartment_of(model, event->assignments[n].symbol));
    return model;
}
