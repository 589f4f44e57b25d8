/* A data generator's values as the array that BioSimulators expects. Each repeated task adds two dimensions,
 * for its repeats and its subtasks, before that of the rows. What is shorter than its neighbours ends in NaN.
 */
#ifndef HX_RUN_SEDML_ARRAY_H
#define HX_RUN_SEDML_ARRAY_H

#include "experiment/sedml.h"

enum { HX_ARRAY_MOST_RANK = 2 * HX_SED_MOST_NESTING + 1 };

/* Lengths past the rank are 0. */
typedef struct {
    int rank;
    size_t lengths[HX_ARRAY_MOST_RANK];
} hx_array_shape;

hx_array_shape hx_array_shape_of(const hx_series *series);

/* Makes `shape` large enough to hold `other` too. */
void hx_array_shape_widen(hx_array_shape *shape, const hx_array_shape *other);

double hx_array_size(const hx_array_shape *shape);

/* Fills an array of a shape that holds the series' own. */
void hx_array_fill(const hx_series *series, const hx_array_shape *shape, double *array);

#endif
