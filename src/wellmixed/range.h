/* Interval arithmetic: bounds on an expression, given bounds on what it reads. */
#ifndef HX_WELLMIXED_RANGE_H
#define HX_WELLMIXED_RANGE_H

#include "model/tree.h"

/* Holds every value, up to rounding, and may be wider. What may be NaN spans all numbers. */
typedef struct {
    double low, high;
} hx_range;

/* From the lesser to the greater. */
hx_range hx_range_between(double one, double other);

/* `ranges` is by slot. */
hx_range hx_range_of(const hx_node *node, const hx_range *ranges);

#endif
