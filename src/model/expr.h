/* Expressions as compact stack bytecode over an array of values. Function definitions are already
 * expanded. Booleans are 0 and 1, and any non-zero number is true. */
#ifndef HX_MODEL_EXPR_H
#define HX_MODEL_EXPR_H

#include <stdbool.h>

/* The first slots of every array of values. Coordinates are in metres. */
enum { HX_SLOT_TIME, HX_SLOT_X, HX_SLOT_Y, HX_SLOT_Z, HX_FIRST_SYMBOL };

typedef struct hx_expr hx_expr;

double hx_expr_evaluate(const hx_expr *expr, const double *values);

/* The distinct slots that it reads directly, in rising order. The array belongs to `expr`. */
const int *hx_expr_slots(const hx_expr *expr, int *count);

/* These two and hx_expr_slots() accept NULL. */
hx_expr *hx_expr_copy(const hx_expr *expr);
void hx_expr_free(hx_expr *expr);

#endif
