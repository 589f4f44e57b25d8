#include "output/curves.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_TIME_COURSES = 32, MOST_OUTCOMES = 1024 };

static int divide_up(int number, int divisor)
{
    return (number - 1) / divisor + 1;
}

static bool has_replicate_column(const hx_curves *curves)
{
    return curves->time > curves->shape.columns && curves->time[-1].kind == HX_COLUMN_REPLICATE;
}

static void find_columns(hx_curves *curves)
{
    const hx_curves_shape *shape = &curves->shape;
    for (int n = 0; n < shape->column_count; n++) {
        hx_column_kind kind = shape->columns[n].kind;
        if (kind == HX_COLUMN_SCAN)
            curves->scan = &shape->columns[n];
        if (kind == HX_COLUMN_TIME)
            curves->time = &shape->columns[n];
        bool is_series = kind == HX_COLUMN_VALUE || kind == HX_COLUMN_MEAN;
        curves->all_series += is_series;
        if (curves->all_series > shape->most_series)
            continue;
        curves->kept_columns = n + 1;
        if (is_series)
            *HX_APPEND(curves->series, curves->series_count) = n;
    }
}

hx_curves hx_curves_start(const hx_curves_shape *shape)
{
    int most = shape->outcome ? MOST_OUTCOMES : MOST_TIME_COURSES;
    hx_curves curves = {.shape = *shape, .variant_stride = divide_up(shape->variants, most)};
    find_columns(&curves);
    int variants = divide_up(shape->variants, curves.variant_stride);
    curves.kept_replicates =
        has_replicate_column(&curves) ? (int)fmin(shape->replicates, floor(1.0 * most / variants)) : 1;
    double points = shape->most_values / variants / curves.kept_replicates / curves.kept_columns;
    curves.time_stride = shape->outcome ? shape->time_count : (int)ceil(shape->time_count / fmax(points, 2));
    curves.capacity = shape->time_count / curves.time_stride + 2;
    return curves;
}

void hx_curves_add(hx_curves *curves, const double *row)
{
    const hx_curves_shape *shape = &curves->shape;
    int64_t member = curves->rows / shape->time_count, step = curves->rows % shape->time_count;
    int replicates = has_replicate_column(curves) ? shape->replicates : 1;
    curves->rows++;
    if (member / replicates % curves->variant_stride || member % replicates >= curves->kept_replicates ||
        (step % curves->time_stride && step != shape->time_count - 1))
        return;
    if (step == 0)
        *HX_APPEND(curves->time_courses, curves->time_course_count) = (hx_time_course){
            .scan_value = curves->scan ? row[0] : 0,
            .numbers = hx_allocate((size_t)curves->capacity * (size_t)curves->kept_columns, sizeof(double))};
    hx_time_course *time_course = &curves->time_courses[curves->time_course_count - 1];
    for (int column = 0; column < curves->kept_columns; column++)
        time_course->numbers[(ptrdiff_t)column * curves->capacity + time_course->count] = row[column];
    time_course->count++;
}

const double *hx_curves_column(const hx_curves *curves, const hx_time_course *time_course,
                               const hx_column *column)
{
    return column ? time_course->numbers + (column - curves->shape.columns) * curves->capacity : NULL;
}

const hx_column *hx_curves_series(const hx_curves *curves, int series)
{
    return &curves->shape.columns[curves->series[series]];
}

const hx_column *hx_curves_spread(const hx_curves *curves, int series)
{
    const hx_column *column = hx_curves_series(curves, series);
    return column->kind == HX_COLUMN_MEAN ? column + 1 : NULL;
}

static void separate(hx_buffer *text)
{
    if (text->length)
        hx_buffer_print(text, " · ");
}

void hx_curves_describe(const hx_curves *curves, hx_buffer *text)
{
    const hx_curves_shape *shape = &curves->shape;
    if (has_replicate_column(curves)) {
        separate(text);
        if (curves->kept_replicates < shape->replicates)
            hx_buffer_print(text, "%d of ", curves->kept_replicates);
        hx_buffer_print(text, "%d replicates", shape->replicates);
    } else if (curves->series_count && hx_curves_spread(curves, 0)) {
        separate(text);
        hx_buffer_print(text, "mean ± SD of %d replicates", shape->replicates);
    }
    if (curves->variant_stride > 1) {
        separate(text);
        hx_buffer_print(text, "1 scan value in %d", curves->variant_stride);
    }
    if (curves->time_stride > 1 && !shape->outcome) {
        separate(text);
        hx_buffer_print(text, "1 row in %d", curves->time_stride);
    }
    if (curves->series_count < curves->all_series) {
        separate(text);
        hx_buffer_print(text, "first %d of %d columns", curves->series_count, curves->all_series);
    }
}

void hx_curves_free(hx_curves *curves)
{
    for (int n = 0; n < curves->time_course_count; n++)
        free(curves->time_courses[n].numbers);
    free(curves->time_courses);
    free(curves->series);
    *curves = (hx_curves){0};
}
