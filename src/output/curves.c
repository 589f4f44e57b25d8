#include "output/curves.h"

#include "base/memory.h"
#include "output/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TIME_COURSES = 32 };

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
    hx_curves curves = {.shape = *shape, .variant_stride = divide_up(shape->variants, MOST_TIME_COURSES)};
    find_columns(&curves);
    int variants = divide_up(shape->variants, curves.variant_stride);
    curves.kept_replicates = has_replicate_column(&curves)
                                 ? (int)fmin(shape->replicates, floor(1.0 * MOST_TIME_COURSES / variants))
                                 : 1;
    double points = shape->most_values / variants / curves.kept_replicates / curves.kept_columns;
    curves.time_stride = (int)ceil(shape->time_count / fmax(points, 2));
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
    if (curves->time_stride > 1) {
        separate(text);
        hx_buffer_print(text, "1 row in %d", curves->time_stride);
    }
    if (curves->series_count < curves->all_series) {
        separate(text);
        hx_buffer_print(text, "first %d of %d columns", curves->series_count, curves->all_series);
    }
}

static bool share_a_unit(const hx_curves *curves)
{
    for (int n = 1; n < curves->series_count; n++)
        if (strcmp(hx_curves_series(curves, n)->unit, hx_curves_series(curves, 0)->unit) != 0)
            return false;
    return true;
}

static char *with_unit(const char *label, const char *unit)
{
    hx_buffer text = {0};
    hx_buffer_print(&text, *unit ? "%s (%s)" : "%s%s", label, unit);
    return text.bytes;
}

static hx_trace *make_traces(const hx_curves *curves)
{
    hx_trace *traces =
        hx_allocate((size_t)curves->time_course_count * (size_t)curves->series_count, sizeof *traces);
    hx_trace *trace = traces;
    int last_variant = (curves->time_course_count - 1) / curves->kept_replicates;
    for (int n = 0; n < curves->time_course_count; n++) {
        const hx_time_course *time_course = &curves->time_courses[n];
        int variant = n / curves->kept_replicates;
        for (int series = 0; series < curves->series_count; series++)
            *trace++ =
                (hx_trace){.series = series,
                           .x = hx_curves_column(curves, time_course, curves->time),
                           .y = hx_curves_column(curves, time_course, hx_curves_series(curves, series)),
                           .spread = hx_curves_column(curves, time_course, hx_curves_spread(curves, series)),
                           .count = (size_t)time_course->count,
                           .shade = last_variant ? (double)variant / last_variant : 1};
    }
    return traces;
}

void hx_curves_draw(const hx_curves *curves, const char *title, const char *method, bool log_time,
                    hx_buffer *svg)
{
    bool shared = share_a_unit(curves);
    const char *unit = shared && curves->series_count ? hx_curves_series(curves, 0)->unit : "";
    char **labels = hx_allocate((size_t)curves->series_count, sizeof *labels);
    for (int n = 0; n < curves->series_count; n++)
        labels[n] =
            with_unit(hx_curves_series(curves, n)->label, shared ? "" : hx_curves_series(curves, n)->unit);
    char *x_label = with_unit("time", curves->time->unit);
    char *y_label = with_unit(curves->series_count == 1 ? labels[0] : "value", unit);
    hx_buffer subtitle = {0};
    hx_buffer_print(&subtitle, "%s", method);
    hx_curves_describe(curves, &subtitle);

    hx_trace *traces = make_traces(curves);
    hx_chart chart = {.title = title,
                      .subtitle = subtitle.bytes,
                      .x = {.label = x_label, .log = log_time},
                      .y = {.label = y_label},
                      .series = (const char *const *)labels,
                      .series_count = curves->series_count,
                      .traces = traces,
                      .trace_count = (size_t)curves->time_course_count * (size_t)curves->series_count};
    if (curves->scan && curves->time_course_count) {
        chart.ramp = curves->scan->label;
        chart.ramp_ends[0] = curves->time_courses[0].scan_value;
        chart.ramp_ends[1] = curves->time_courses[curves->time_course_count - 1].scan_value;
    }
    hx_chart_draw(&chart, svg);

    for (int n = 0; n < curves->series_count; n++)
        free(labels[n]);
    free(labels);
    free(traces);
    free(x_label);
    free(y_label);
    hx_buffer_free(&subtitle);
}

void hx_curves_free(hx_curves *curves)
{
    for (int n = 0; n < curves->time_course_count; n++)
        free(curves->time_courses[n].numbers);
    free(curves->time_courses);
    free(curves->series);
    *curves = (hx_curves){0};
}
