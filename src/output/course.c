#include "output/course.h"

#include "base/memory.h"
#include "output/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SWEEPS = 32 };

static int divide_up(int number, int divisor)
{
    return (number - 1) / divisor + 1;
}

static bool has_replicate_column(const hx_course *course)
{
    return course->time > course->shape.columns && course->time[-1].kind == HX_COLUMN_REPLICATE;
}

static void find_columns(hx_course *course)
{
    const hx_course_shape *shape = &course->shape;
    for (int n = 0; n < shape->column_count; n++) {
        hx_column_kind kind = shape->columns[n].kind;
        if (kind == HX_COLUMN_SCAN)
            course->scan = &shape->columns[n];
        if (kind == HX_COLUMN_TIME)
            course->time = &shape->columns[n];
        bool is_series = kind == HX_COLUMN_VALUE || kind == HX_COLUMN_MEAN;
        course->all_series += is_series;
        if (course->all_series > shape->most_series)
            continue;
        course->kept_columns = n + 1;
        if (is_series)
            *HX_APPEND(course->series, course->series_count) = n;
    }
}

hx_course hx_course_start(const hx_course_shape *shape)
{
    hx_course course = {.shape = *shape, .variant_stride = divide_up(shape->variants, MOST_SWEEPS)};
    find_columns(&course);
    int variants = divide_up(shape->variants, course.variant_stride);
    course.kept_replicates =
        has_replicate_column(&course) ? (int)fmin(shape->replicates, floor(1.0 * MOST_SWEEPS / variants)) : 1;
    double points = shape->most_values / variants / course.kept_replicates / course.kept_columns;
    course.time_stride = (int)ceil(shape->time_count / fmax(points, 2));
    course.capacity = shape->time_count / course.time_stride + 2;
    return course;
}

void hx_course_add(hx_course *course, const double *row)
{
    const hx_course_shape *shape = &course->shape;
    int64_t member = course->rows / shape->time_count, step = course->rows % shape->time_count;
    int replicates = has_replicate_column(course) ? shape->replicates : 1;
    course->rows++;
    if (member / replicates % course->variant_stride || member % replicates >= course->kept_replicates ||
        (step % course->time_stride && step != shape->time_count - 1))
        return;
    if (step == 0)
        *HX_APPEND(course->sweeps, course->sweep_count) = (hx_sweep){
            .scan_value = course->scan ? row[0] : 0,
            .numbers = hx_allocate((size_t)course->capacity * (size_t)course->kept_columns, sizeof(double))};
    hx_sweep *sweep = &course->sweeps[course->sweep_count - 1];
    for (int column = 0; column < course->kept_columns; column++)
        sweep->numbers[(ptrdiff_t)column * course->capacity + sweep->count] = row[column];
    sweep->count++;
}

const double *hx_course_column(const hx_course *course, const hx_sweep *sweep, const hx_column *column)
{
    return column ? sweep->numbers + (column - course->shape.columns) * course->capacity : NULL;
}

const hx_column *hx_course_series(const hx_course *course, int series)
{
    return &course->shape.columns[course->series[series]];
}

const hx_column *hx_course_spread(const hx_course *course, int series)
{
    const hx_column *column = hx_course_series(course, series);
    return column->kind == HX_COLUMN_MEAN ? column + 1 : NULL;
}

static void separate(hx_buffer *text)
{
    if (text->length)
        hx_buffer_print(text, " · ");
}

void hx_course_describe(const hx_course *course, hx_buffer *text)
{
    const hx_course_shape *shape = &course->shape;
    if (has_replicate_column(course)) {
        separate(text);
        if (course->kept_replicates < shape->replicates)
            hx_buffer_print(text, "%d of ", course->kept_replicates);
        hx_buffer_print(text, "%d replicates", shape->replicates);
    } else if (course->series_count && hx_course_spread(course, 0)) {
        separate(text);
        hx_buffer_print(text, "mean ± SD of %d replicates", shape->replicates);
    }
    if (course->variant_stride > 1) {
        separate(text);
        hx_buffer_print(text, "1 scan value in %d", course->variant_stride);
    }
    if (course->time_stride > 1) {
        separate(text);
        hx_buffer_print(text, "1 row in %d", course->time_stride);
    }
    if (course->series_count < course->all_series) {
        separate(text);
        hx_buffer_print(text, "first %d of %d columns", course->series_count, course->all_series);
    }
}

static bool share_a_unit(const hx_course *course)
{
    for (int n = 1; n < course->series_count; n++)
        if (strcmp(hx_course_series(course, n)->unit, hx_course_series(course, 0)->unit) != 0)
            return false;
    return true;
}

static char *with_unit(const char *label, const char *unit)
{
    hx_buffer text = {0};
    hx_buffer_print(&text, *unit ? "%s (%s)" : "%s%s", label, unit);
    return text.bytes;
}

static hx_trace *make_traces(const hx_course *course)
{
    hx_trace *traces =
        hx_allocate((size_t)course->sweep_count * (size_t)course->series_count, sizeof *traces);
    hx_trace *trace = traces;
    int last_variant = (course->sweep_count - 1) / course->kept_replicates;
    for (int n = 0; n < course->sweep_count; n++) {
        const hx_sweep *sweep = &course->sweeps[n];
        int variant = n / course->kept_replicates;
        for (int series = 0; series < course->series_count; series++)
            *trace++ = (hx_trace){.series = series,
                                  .x = hx_course_column(course, sweep, course->time),
                                  .y = hx_course_column(course, sweep, hx_course_series(course, series)),
                                  .spread = hx_course_column(course, sweep, hx_course_spread(course, series)),
                                  .count = (size_t)sweep->count,
                                  .shade = last_variant ? (double)variant / last_variant : 1};
    }
    return traces;
}

void hx_course_draw(const hx_course *course, const char *title, const char *method, bool log_time,
                    hx_buffer *svg)
{
    bool shared = share_a_unit(course);
    const char *unit = shared && course->series_count ? hx_course_series(course, 0)->unit : "";
    char **labels = hx_allocate((size_t)course->series_count, sizeof *labels);
    for (int n = 0; n < course->series_count; n++)
        labels[n] =
            with_unit(hx_course_series(course, n)->label, shared ? "" : hx_course_series(course, n)->unit);
    char *x_label = with_unit("time", course->time->unit);
    char *y_label = with_unit(course->series_count == 1 ? labels[0] : "value", unit);
    hx_buffer subtitle = {0};
    hx_buffer_print(&subtitle, "%s", method);
    hx_course_describe(course, &subtitle);

    hx_trace *traces = make_traces(course);
    hx_chart chart = {.title = title,
                      .subtitle = subtitle.bytes,
                      .x = {.label = x_label, .log = log_time},
                      .y = {.label = y_label},
                      .series = (const char *const *)labels,
                      .series_count = course->series_count,
                      .traces = traces,
                      .trace_count = (size_t)course->sweep_count * (size_t)course->series_count};
    if (course->scan && course->sweep_count) {
        chart.ramp = course->scan->label;
        chart.ramp_ends[0] = course->sweeps[0].scan_value;
        chart.ramp_ends[1] = course->sweeps[course->sweep_count - 1].scan_value;
    }
    hx_chart_draw(&chart, svg);

    for (int n = 0; n < course->series_count; n++)
        free(labels[n]);
    free(labels);
    free(traces);
    free(x_label);
    free(y_label);
    hx_buffer_free(&subtitle);
}

void hx_course_free(hx_course *course)
{
    for (int n = 0; n < course->sweep_count; n++)
        free(course->sweeps[n].numbers);
    free(course->sweeps);
    free(course->series);
    *course = (hx_course){0};
}
