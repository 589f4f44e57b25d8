/* Building new expressions. */
#ifndef HX_MODEL_TREE_H
#define HX_MODEL_TREE_H

#include "model/expr.h"

/* All that follow return a new expression, in which operators on plain numbers are worked out. */

hx_expr *hx_expr_number(double number);
hx_expr *hx_expr_slot(int slot);
hx_expr *hx_expr_field(hx_field *field); /* takes a share of its own */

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

#endif
