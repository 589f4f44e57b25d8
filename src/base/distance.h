/* How far one time course is from another. */
#ifndef HX_BASE_DISTANCE_H
#define HX_BASE_DISTANCE_H

#include <stddef.h>

/* The mean difference between the two, after each has been sorted in place. Sorting forgives the drift of an
 * oscillation's phase, which noise brings about, but not a change of its shape. A value that is not finite is
 * infinitely far, unless the reference has one too. */
double hx_sorted_distance(double *values, double *reference, size_t count);

#endif
