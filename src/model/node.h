/* The nodes of an expression's tree: operators, numbers, slots and fields. */
#ifndef HX_MODEL_NODE_H
#define HX_MODEL_NODE_H

#include "model/field.h"

#include <stdbool.h>

/* The first slots of every array of values. Coordinates are in metres. */
enum { HX_SLOT_TIME, HX_SLOT_X, HX_SLOT_Y, HX_SLOT_Z, HX_FIRST_SYMBOL };

/* The reader keeps every expression within these, so a walk over one may recurse. */
enum { HX_EXPR_MOST_NODES = 1000000, HX_EXPR_MOST_DEPTH = 4000 };

typedef enum {
    /* No operand. */
    HX_OP_NUMBER,
    HX_OP_SLOT,
    HX_OP_FIELD, /* its value at the coordinate slots, all three of which it counts as reading */
    /* One operand. */
    HX_OP_NEGATE,
    HX_OP_NOT,
    HX_OP_ABS,
    HX_OP_FLOOR,
    HX_OP_CEILING,
    HX_OP_EXP,
    HX_OP_LN,
    HX_OP_LOG10,
    HX_OP_SQRT,
    HX_OP_FACTORIAL,
    HX_OP_SIN,
    HX_OP_COS,
    HX_OP_TAN,
    HX_OP_SINH,
    HX_OP_COSH,
    HX_OP_TANH,
    HX_OP_ASIN,
    HX_OP_ACOS,
    HX_OP_ATAN,
    HX_OP_ASINH,
    HX_OP_ACOSH,
    HX_OP_ATANH,
    /* Two operands. Longer sums, products and comparisons are nests of these. */
    HX_OP_ADD,
    HX_OP_SUBTRACT,
    HX_OP_MULTIPLY,
    HX_OP_DIVIDE,
    HX_OP_POWER,
    HX_OP_MIN,
    HX_OP_MAX,
    HX_OP_QUOTIENT, /* rounds towards zero */
    HX_OP_REMAINDER,
    HX_OP_AND,
    HX_OP_OR,
    HX_OP_XOR,
    HX_OP_LT,
    HX_OP_LEQ,
    HX_OP_GT,
    HX_OP_GEQ,
    HX_OP_EQ,
    HX_OP_NEQ,
    /* Three operands: the condition, the value if it holds, and the value if not. */
    HX_OP_IF
} hx_op;

/* Nodes lie in postfix order, so a node and the `size - 1` before it are a whole sub-expression. */
typedef struct {
    hx_op op;
    int size;
    union {
        double number;   /* HX_OP_NUMBER */
        int slot;        /* HX_OP_SLOT */
        hx_field *field; /* HX_OP_FIELD */
    };
} hx_node;

static inline int hx_op_arity(hx_op op)
{
    return (op >= HX_OP_NEGATE) + (op >= HX_OP_ADD) + (op >= HX_OP_IF);
}

static inline bool hx_op_is_relation(hx_op op)
{
    return op >= HX_OP_LT && op <= HX_OP_NEQ;
}

/* The value of an operator with one operand (`right` is ignored) or two. */
double hx_op_apply(hx_op op, double left, double right);

const hx_node *hx_node_operand(const hx_node *node, int position);

/* For a look at a part; hx_expr_evaluate() is the fast one. */
double hx_node_evaluate(const hx_node *node, const double *values);

/* Whatever holds nodes holds a share in their fields. */
void hx_nodes_share(const hx_node *nodes, int count);
void hx_nodes_release(const hx_node *nodes, int count);

#endif
