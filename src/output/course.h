/* As much of a run's rows as a picture can show, kept as curves. */
#ifndef HX_OUTPUT_COURSE_H
#define HX_OUTPUT_COURSE_H

#include "base/buffer.h"
#include "output/columns.h"

typedef struct {
    const hx_column *columns; /* must outlive the course */
    int column_count, time_count;
    int variants, replicates; /* rows come by variant, then replicate, then time */
    int most_series;
    double most_values;
} hx_course_shape;

/* One replicate of one variant, or the mean of its replicates. */
typedef struct {
    double scan_value;
    int count;       /* of points */
    double *numbers; /* see hx_course_column() */
} hx_sweep;

typedef struct {
    hx_course_shape shape;
    const hx_column *scan, *time; /* the first may be NULL */
    int *series;                  /* columns of values or of means */
    int series_count, all_series;
    hx_sweep *sweeps;
    int sweep_count;
    int variant_stride, time_stride, kept_replicates, kept_columns, capacity;
    int64_t rows;
} hx_course;

hx_course hx_course_start(const hx_course_shape *shape);
void hx_course_add(hx_course *course, const double *row);

/* A column's points in one sweep. */
const double *hx_course_column(const hx_course *course, const hx_sweep *sweep, const hx_column *column);

/* The column of a series, and that of its standard deviation or NULL. */
const hx_column *hx_course_series(const hx_course *course, int series);
const hx_column *hx_course_spread(const hx_course *course, int series);

/* Appends what the curves are and what was left out, such as "mean ± SD of 20 replicates". */
void hx_course_describe(const hx_course *course, hx_buffer *text);

/* Appends a whole SVG chart. `log_time` asks for a logarithmic time axis. */
void hx_course_draw(const hx_course *course, const char *title, const char *method, bool log_time,
                    hx_buffer *svg);

void hx_course_free(hx_course *course);

#endif
