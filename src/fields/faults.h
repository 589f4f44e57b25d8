/* Says which unknown has gone wrong, where and when. All functions are collective, and return false. */
#ifndef HX_FIELDS_FAULTS_H
#define HX_FIELDS_FAULTS_H

#include "fields/layout.h"

/* Blames the first unknown that is not finite somewhere in `vector`. If all are, it blames the place where
 * the vector times `weights` is largest, for a step that cannot converge. */
bool hx_blame_step(const hx_layout *layout, const double *vector, const double *weights, double time,
                   hx_error *error);

/* Names the least value of an unknown, or one that is not finite. */
bool hx_blame_value(const hx_layout *layout, const double *values, int unknown, double time, hx_error *error);

#endif
