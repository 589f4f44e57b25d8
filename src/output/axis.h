/* An axis of a chart: its range, its ticks and their labels. */
#ifndef HX_OUTPUT_AXIS_H
#define HX_OUTPUT_AXIS_H

#include <stdbool.h>

enum { HX_MOST_TICKS = 16 };

typedef struct {
    double value;
    char label[32]; /* UTF-8, such as "0.25" or "2×10⁻⁹" */
} hx_tick;

typedef struct {
    double low, high;
    bool log;
    hx_tick ticks[HX_MOST_TICKS];
    int tick_count;
} hx_axis;

/* An axis that covers least .. most, which are finite, and positive if `log`. Ticks are multiples of
 * 1, 2 or 5 times a power of ten. With `widen` the axis ends on ticks. */
hx_axis hx_axis_make(double least, double most, bool log, bool widen);

/* 0 at the low end and 1 at the high end; not finite for a value that the axis cannot show. */
double hx_axis_fraction(const hx_axis *axis, double value);

#endif
