/* Expressions as compact stack bytecode over an array of values. Function definitions are already
 * expanded. Booleans are 0 and 1, and any non-zero number is true. */
#ifndef HX_MODEL_EXPR_H
#define HX_MODEL_EXPR_H

#include "base/buffer.h"
#include "model/node.h"

typedef struct hx_expr hx_expr;

/* A new expression with a copy of this node and its operands. */
hx_expr *hx_expr_from(const hx_node *node);

/* Nodes belong to their expression. */
const hx_node *hx_expr_root(const hx_expr *expr);
const hx_node *hx_expr_nodes(const hx_expr *expr, int *count);

double hx_expr_evaluate(const hx_expr *expr, const double *values);

/* Gives the bytes of hx_expr_evaluate() for two arrays of values, in little more than the time for one. */
void hx_expr_evaluate_twice(const hx_expr *expr, const double *values, const double *others,
                            double results[2]);

enum { HX_POINT_LANES = 16 };

/* Gives the bytes of hx_expr_evaluate() at several points, for an expression that reads only coordinates. */
void hx_expr_evaluate_points(const hx_expr *expr, const double coordinates[3][HX_POINT_LANES],
                             double results[HX_POINT_LANES]);

/* The distinct slots that it reads directly, in rising order. The array belongs to `expr`. */
const int *hx_expr_slots(const hx_expr *expr, int *count);

/* Adds bytes that are the same for two expressions only if their trees are, as for the key of a memo. */
void hx_expr_serialize(const hx_expr *expr, hx_buffer *bytes);

/* These two and hx_expr_slots() accept NULL. */
hx_expr *hx_expr_copy(const hx_expr *expr);
void hx_expr_free(hx_expr *expr);

#endif
