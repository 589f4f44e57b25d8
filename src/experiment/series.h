/* The values of one quantity over the runs of a task, one run after another. */
#ifndef HX_EXPERIMENT_SERIES_H
#define HX_EXPERIMENT_SERIES_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as {0}. */
typedef struct {
    double *values;
    size_t *ends; /* by run: the count of values up to its end */
    size_t count, run_count;
    const char *unit;               /* borrowed; NULL if unknown */
    const struct hx_sed_task *task; /* whose runs these are; NULL for measurements and statistics */
    bool measured;                  /* the values come from a data source */
} hx_series;

typedef enum { HX_MINIMUM = 1, HX_MAXIMUM, HX_SUM, HX_PRODUCT, HX_MEAN, HX_DEVIATION } hx_statistic;

typedef enum {
    HX_OVER_ALL,  /* to one value */
    HX_OVER_TIME, /* to one value a run */
    HX_OVER_RUNS  /* to one run; all must be equally long */
} hx_direction;

typedef struct {
    hx_statistic statistic; /* 0 for none */
    hx_direction direction;
    bool skips_nan;
} hx_reduction;

void hx_series_add(hx_series *series, double value);
void hx_series_end_run(hx_series *series);

/* A single value stands for itself at every index; a longer series is NaN past its end. */
double hx_series_at(const hx_series *series, size_t index);

bool hx_series_same_shape(const hx_series *a, const hx_series *b);

/* Replaces a series by its statistic. HX_DEVIATION is the sample standard deviation. */
void hx_series_reduce(hx_series *series, hx_reduction reduction);

hx_series hx_series_copy(const hx_series *series);
void hx_series_free(hx_series *series);

#endif
