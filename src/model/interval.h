/* Interval arithmetic: bounds on an expression, given bounds on the values that it reads. The geometry uses
 * it to settle a whole block of space at once, and the solvers to find when a comparison changes. */
#ifndef HX_MODEL_INTERVAL_H
#define HX_MODEL_INTERVAL_H

#include "model/tree.h"

/* The interval from -INFINITY to INFINITY also stands for a value that may be NaN. */
typedef struct {
    double low, high;
} hx_interval;

typedef enum {
    /* Holds every value that hx_expr_evaluate() can give, whatever the rounding. The result is either finite
     * or spans all numbers. Use it where a wrong verdict would never be looked at again. */
    HX_INTERVAL_GUARANTEED,
    /* May miss a value by a rounding error. In return, single numbers give a single number, and periodic
     * functions are bounded by their true extremes. Use it in a search that must come to an end. */
    HX_INTERVAL_TIGHT
} hx_interval_mode;

/* The interval between two numbers in either order; all numbers if one of them is NaN. */
hx_interval hx_interval_between(double one, double other);

/* Bounds the expression at `node`. `slots` holds an interval for each slot that the expression reads. */
hx_interval hx_interval_of(const hx_node *node, const hx_interval *slots, hx_interval_mode mode);

static inline bool hx_interval_holds_zero(hx_interval interval)
{
    return interval.low <= 0 && interval.high >= 0;
}

static inline bool hx_interval_is_zero(hx_interval interval)
{
    return interval.low == 0 && interval.high == 0;
}

#endif
