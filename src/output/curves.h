/* A run's rows as curves for a chart, thinned to as many as a picture can show. */
#ifndef HX_OUTPUT_CURVES_H
#define HX_OUTPUT_CURVES_H

#include "base/buffer.h"
#include "output/columns.h"

typedef struct {
    const hx_column *columns; /* must outlive the curves */
    int column_count, time_count;
    int variants, replicates; /* rows come by variant, then replicate, then time */
    int most_series;
    double most_values;
    bool outcome; /* a chart shows the last row of each variant against its scanned value */
} hx_curves_shape;

/* One replicate of one variant, or the mean of its replicates. */
typedef struct {
    double scan_value;
    int count;       /* of points */
    double *numbers; /* see hx_curves_column() */
} hx_time_course;

typedef struct {
    hx_curves_shape shape;
    const hx_column *scan, *time; /* the first may be NULL */
    int *series;                  /* columns of values or of means */
    int series_count, all_series;
    hx_time_course *time_courses;
    int time_course_count;
    int variant_stride, time_stride, kept_replicates, kept_columns, capacity;
    int64_t rows;
} hx_curves;

hx_curves hx_curves_start(const hx_curves_shape *shape);
void hx_curves_add(hx_curves *curves, const double *row);

/* A column's points in one time course. */
const double *hx_curves_column(const hx_curves *curves, const hx_time_course *time_course,
                               const hx_column *column);

/* The column of a series, and that of its standard deviation or NULL. */
const hx_column *hx_curves_series(const hx_curves *curves, int series);
const hx_column *hx_curves_spread(const hx_curves *curves, int series);

/* Appends what the curves are and what was left out, such as "mean ± SD of 20 replicates". */
void hx_curves_describe(const hx_curves *curves, hx_buffer *text);

void hx_curves_free(hx_curves *curves);

#endif
