#include "wellmixed/switches.h"

#include "base/memory.h"

#include <stddef.h>

typedef struct {
    const unsigned char *motions;
    hx_switches *timed, *driven; /* NULL if only the motion is wanted */
} collector;

static void add_switch(const collector *into, unsigned motion, hx_switch found)
{
    hx_switches *list = motion & HX_READS_VARIABLES ? into->driven : into->timed;
    if (list && motion & HX_VARIES_SMOOTHLY)
        *HX_APPEND(list->items, list->count) = found;
}

/* A corner in time can hide a pulse. One in a variable is left to the integrator's error control. */
static void add_corner(const collector *into, unsigned motion, const hx_node *left, const hx_node *right)
{
    if (!(motion & HX_READS_VARIABLES))
        add_switch(into, motion, (hx_switch){HX_OP_LT, left, right});
}

static unsigned visit(const collector *into, const hx_node *node);

/* For a number that is used as true or false. */
static unsigned visit_test(const collector *into, const hx_node *node)
{
    unsigned motion = visit(into, node);
    add_switch(into, motion, (hx_switch){HX_OP_EQ, node, NULL});
    return motion & ~(unsigned)HX_VARIES_SMOOTHLY;
}

static unsigned visit(const collector *into, const hx_node *node)
{
    hx_op op = node->op;
    if (hx_op_arity(op) == 0)
        return op == HX_OP_SLOT ? into->motions[node->slot] : 0;
    const hx_node *left = hx_node_operand(node, 0);
    const hx_node *right = hx_op_arity(op) > 1 ? hx_node_operand(node, 1) : NULL;
    if (op == HX_OP_IF)
        return visit_test(into, left) | visit(into, right) | visit(into, hx_node_operand(node, 2));
    if (hx_op_is_logical(op))
        return visit_test(into, left) | (right ? visit_test(into, right) : 0);
    unsigned motion = visit(into, left) | (right ? visit(into, right) : 0);
    if (op == HX_OP_ABS || op == HX_OP_MIN || op == HX_OP_MAX)
        add_corner(into, motion, left, right);
    if (op == HX_OP_REMAINDER)
        add_switch(into, motion, (hx_switch){HX_OP_QUOTIENT, left, right});
    if (!hx_op_is_relation(op) && op != HX_OP_FLOOR && op != HX_OP_CEILING && op != HX_OP_QUOTIENT)
        return motion;
    add_switch(into, motion, (hx_switch){op == HX_OP_NEQ ? HX_OP_EQ : op, left, right});
    return motion & ~(unsigned)HX_VARIES_SMOOTHLY;
}

static bool reads_motion(const hx_expr *expr, const unsigned char *motions)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        if (motions[slots[n]])
            return true;
    return false;
}

unsigned hx_motion_of_node(const hx_node *node, const unsigned char *motions)
{
    return visit(&(collector){.motions = motions}, node);
}

unsigned hx_motion_of(const hx_expr *expr, const unsigned char *motions)
{
    return reads_motion(expr, motions) ? hx_motion_of_node(hx_expr_root(expr), motions) : 0;
}

unsigned char *hx_motions_find(const hx_rules *rules, const int *variables, int variable_count)
{
    unsigned char *motions = hx_allocate((size_t)rules->slot_count, sizeof *motions);
    motions[HX_SLOT_TIME] = HX_READS_TIME | HX_VARIES_SMOOTHLY;
    for (int n = 0; n < variable_count; n++)
        motions[variables[n]] = HX_READS_VARIABLES | HX_VARIES_SMOOTHLY;
    for (int n = 0; n < rules->formulas.count; n++) {
        const hx_formula *formula = &rules->formulas.items[n];
        motions[formula->slot] = (unsigned char)hx_motion_of(formula->expr, motions);
    }
    return motions;
}

void hx_switches_collect(const hx_formulas *formulas, bool tests, const unsigned char *motions,
                         hx_switches *timed, hx_switches *driven)
{
    collector into = {motions, timed, driven};
    for (int n = 0; n < formulas->count; n++)
        if (reads_motion(formulas->items[n].expr, motions))
            (tests ? visit_test : visit)(&into, hx_expr_root(formulas->items[n].expr));
}

double hx_switch_position(hx_op op, double left, double right)
{
    return op == HX_OP_EQ ? (left > right) - (left < right) : hx_op_apply(op, left, right);
}
