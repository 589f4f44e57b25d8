#include "output/plot.h"

#include "base/memory.h"
#include "output/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LOG_AXIS_SPAN = 50 };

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

static void draw_time_courses(const hx_curves *curves, hx_chart chart, hx_buffer *svg)
{
    hx_trace *traces = make_traces(curves);
    chart.traces = traces;
    chart.trace_count = (size_t)curves->time_course_count * (size_t)curves->series_count;
    if (curves->scan && curves->time_course_count) {
        chart.ramp = curves->scan->label;
        chart.ramp_ends[0] = curves->time_courses[0].scan_value;
        chart.ramp_ends[1] = curves->time_courses[curves->time_course_count - 1].scan_value;
    }
    hx_chart_draw(&chart, svg);
    free(traces);
}

static int by_scan_value(const void *left, const void *right)
{
    const hx_time_course *a = left, *b = right;
    return (a->scan_value > b->scan_value) - (a->scan_value < b->scan_value);
}

static void draw_outcomes(const hx_curves *curves, hx_chart chart, hx_buffer *svg)
{
    size_t count = (size_t)curves->time_course_count, series_count = (size_t)curves->series_count;
    /* A run that was stopped has no outcome yet. */
    count -= count > 0 && curves->time_courses[count - 1].count < curves->time_courses[0].count;
    hx_time_course *sorted = hx_copy(curves->time_courses, count, sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_scan_value);
    double *x = hx_allocate(count * (1 + 2 * series_count), sizeof *x);
    hx_trace *traces = hx_allocate(series_count, sizeof *traces);
    for (int series = 0; series < curves->series_count; series++) {
        double *y = x + count * (1 + 2 * (size_t)series), *spread = y + count;
        const hx_column *deviation = hx_curves_spread(curves, series);
        for (size_t n = 0; n < count; n++) {
            int last = sorted[n].count - 1;
            x[n] = sorted[n].scan_value;
            y[n] = hx_curves_column(curves, &sorted[n], hx_curves_series(curves, series))[last];
            spread[n] = deviation ? hx_curves_column(curves, &sorted[n], deviation)[last] : 0;
        }
        traces[series] = (hx_trace){
            series, x, y, deviation ? spread : NULL, count, 1, .points = curves->kept_replicates > 1};
    }
    chart.x.log = count > 0 && sorted[0].scan_value > 0 &&
                  sorted[count - 1].scan_value >= LOG_AXIS_SPAN * sorted[0].scan_value;
    chart.traces = traces;
    chart.trace_count = series_count;
    hx_chart_draw(&chart, svg);
    free(traces);
    free(x);
    free(sorted);
}

void hx_curves_plot(const hx_curves *curves, const char *title, const char *method, bool log_time,
                    hx_buffer *svg)
{
    bool shared = share_a_unit(curves);
    const char *unit = shared && curves->series_count ? hx_curves_series(curves, 0)->unit : "";
    char **labels = hx_allocate((size_t)curves->series_count, sizeof *labels);
    for (int n = 0; n < curves->series_count; n++)
        labels[n] =
            with_unit(hx_curves_series(curves, n)->label, shared ? "" : hx_curves_series(curves, n)->unit);
    char *x_label = curves->shape.outcome ? with_unit(curves->scan->label, curves->scan->unit)
                                          : with_unit("time", curves->time->unit);
    char *y_label = with_unit(curves->series_count == 1 ? labels[0] : "value", unit);
    hx_buffer subtitle = {0};
    hx_buffer_print(&subtitle, "%s", method);
    hx_curves_describe(curves, &subtitle);
    if (curves->shape.outcome)
        hx_buffer_print(&subtitle, " · at the last row");

    hx_chart chart = {.title = title,
                      .subtitle = subtitle.bytes,
                      .x = {.label = x_label, .log = log_time},
                      .y = {.label = y_label},
                      .series = (const char *const *)labels,
                      .series_count = curves->series_count};
    (curves->shape.outcome ? draw_outcomes : draw_time_courses)(curves, chart, svg);

    for (int n = 0; n < curves->series_count; n++)
        free(labels[n]);
    free(labels);
    free(x_label);
    free(y_label);
    hx_buffer_free(&subtitle);
}
