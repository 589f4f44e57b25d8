/* The places in a model's math where a smooth change has a sudden effect: comparisons, roundings and
 * corners whose operands move with time or with a differential equation. */
#ifndef HX_WELLMIXED_SWITCHES_H
#define HX_WELLMIXED_SWITCHES_H

#include "model/tree.h"
#include "wellmixed/rules.h"

static inline bool hx_op_is_logical(hx_op op)
{
    return op == HX_OP_NOT || op == HX_OP_AND || op == HX_OP_OR || op == HX_OP_XOR;
}

/* A value's motion says how it behaves between events and firings. It is a set of these flags. */
enum {
    HX_READS_TIME = 1,
    HX_READS_VARIABLES = 2, /* of differential equations */
    HX_VARIES_SMOOTHLY = 4  /* it changes smoothly, not only in jumps */
};

/* The motion of every slot, given which slots are variables. The caller frees the result. */
unsigned char *hx_motions_find(const hx_rules *rules, const int *variables, int variable_count);
unsigned hx_motion_of(const hx_expr *expr, const unsigned char *motions);
unsigned hx_motion_of_node(const hx_node *node, const unsigned char *motions);

/* A switch flips when its position, op(left, right), changes. HX_OP_EQ stands for the sign of left -
 * right. */
typedef struct {
    hx_op op;
    const hx_node *left, *right; /* a `right` of NULL is 0 */
} hx_switch;

typedef struct {
    hx_switch *items;
    int count;
} hx_switches;

/* Adds the switches in these formulas to `timed`, or to `driven` if they read variables. If `tests`,
 * the formulas' own values are used as true or false. */
void hx_switches_collect(const hx_formulas *formulas, bool tests, const unsigned char *motions,
                         hx_switches *timed, hx_switches *driven);

/* Monotonic in both operands, as long as a divisor keeps its sign. */
double hx_switch_position(hx_op op, double left, double right);

#endif
