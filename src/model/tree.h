/* Taking expressions apart, and building new ones. */
#ifndef HX_MODEL_TREE_H
#define HX_MODEL_TREE_H

#include "model/expr.h"
#include "model/field.h"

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

/* Nodes belong to their expression. */
const hx_node *hx_expr_root(const hx_expr *expr);
const hx_node *hx_expr_nodes(const hx_expr *expr, int *count);
const hx_node *hx_node_operand(const hx_node *node, int position);

/* For a look at a part; hx_expr_evaluate() is the fast one. */
double hx_node_evaluate(const hx_node *node, const double *values);

/* All that follow return a new expression, in which operators on plain numbers are worked out. */

hx_expr *hx_expr_number(double number);
hx_expr *hx_expr_slot(int slot);
hx_expr *hx_expr_field(hx_field *field); /* takes a share of its own */
hx_expr *hx_expr_from(const hx_node *node);

/* These three free their operands, so that calls nest. */
hx_expr *hx_expr_unary(hx_op op, hx_expr *operand);
hx_expr *hx_expr_binary(hx_op op, hx_expr *left, hx_expr *right);
hx_expr *hx_expr_if(hx_expr *condition, hx_expr *then, hx_expr *otherwise);

/* A copy in which each slot gives way to the expression that `replacement` lends for it, if any. */
hx_expr *hx_expr_substitute(const hx_expr *expr, const hx_expr *(*replacement)(void *context, int slot),
                            void *context);

/* Builds a long expression in linear time: push the operands, then their operator. Starts as {0}. */
typedef struct {
    hx_node *nodes;
    int count, capacity;
} hx_builder;

void hx_builder_number(hx_builder *builder, double number);
void hx_builder_slot(hx_builder *builder, int slot);
void hx_builder_copy(hx_builder *builder, const hx_node *node); /* of another builder or expression */
void hx_builder_apply(hx_builder *builder, hx_op op);

/* The builder must hold exactly one expression, and is left empty. */
hx_expr *hx_builder_finish(hx_builder *builder);
void hx_builder_free(hx_builder *builder);

/* Whatever holds nodes holds a share in their fields. */
void hx_nodes_share(const hx_node *nodes, int count);
void hx_nodes_release(const hx_node *nodes, int count);

#endif
