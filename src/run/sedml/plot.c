#include "run/sedml/plot.h"

#include "base/memory.h"
#include "output/chart.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TRACES = 2000 };

typedef struct {
    hx_trace *items;
    size_t count;
    double **spread_out; /* single values, repeated to the length of the other axis */
    int spread_count;
    bool thinned;
} trace_list;

/* A single value is drawn against each value of the other axis. */
static const double *values_for(trace_list *traces, const hx_series *series, size_t count)
{
    if (series->count >= count)
        return series->values;
    double *values = *HX_APPEND(traces->spread_out, traces->spread_count) =
        hx_allocate(count, sizeof *values);
    for (size_t n = 0; n < count; n++)
        values[n] = hx_series_at(series, n);
    return values;
}

/* Each run is a line of its own, unless runs have one row each. Measurements are dots. */
static void add_curve(trace_list *traces, const hx_experiment *experiment, const hx_sed_output *output,
                      const hx_sed_curve *curve, int index)
{
    const hx_series *x = &experiment->results[curve->x], *y = &experiment->results[curve->y];
    const hx_series *shape = x->count > y->count ? x : y;
    hx_trace whole = {.series = index,
                      .x = values_for(traces, x, shape->count),
                      .y = values_for(traces, y, shape->count),
                      .count = shape->count,
                      .points = y->measured};
    if (shape->run_count == shape->count || shape->run_count == 1) {
        *HX_APPEND(traces->items, traces->count) = whole;
        return;
    }
    size_t stride = shape->run_count * (size_t)output->curve_count / MOST_TRACES + 1;
    traces->thinned |= stride > 1 && shape->run_count > 1;
    for (size_t run = 0; run < shape->run_count; run += stride) {
        size_t first = run ? shape->ends[run - 1] : 0;
        *HX_APPEND(traces->items, traces->count) = (hx_trace){
            .series = index, .x = whole.x + first, .y = whole.y + first, .count = shape->ends[run] - first};
    }
}

/* Unless the plot names an axis, it is named after the data generator that all curves use for it.
 * Measurements have x values of their own, which do not count. */
static hx_chart_axis make_axis(const hx_experiment *experiment, const hx_sed_output *output, bool vertical,
                               hx_buffer *label)
{
    const hx_sed_axis *axis = &output->axes[vertical];
    int first = vertical ? output->curves[0].y : output->curves[0].x;
    const char *name = experiment->sedml->generators[first]->label, *unit = experiment->results[first].unit;
    bool shared = true;
    for (int n = 1; n < output->curve_count; n++) {
        int other = vertical ? output->curves[n].y : output->curves[n].x;
        shared &= (!vertical && experiment->results[other].measured) ||
                  strcmp(experiment->sedml->generators[other]->label, name) == 0;
    }
    hx_buffer_print(label, "%s", axis->label ? axis->label : shared ? name : "value");
    if (!axis->label && shared && unit && *unit)
        hx_buffer_print(label, " (%s)", unit);
    return (hx_chart_axis){.label = label->bytes,
                           .log = axis->log,
                           .has_least = isfinite(axis->least) && (!axis->log || axis->least > 0),
                           .has_most = isfinite(axis->most) && (!axis->log || axis->most > 0),
                           .least = axis->least,
                           .most = axis->most};
}

void hx_plot_draw(const hx_experiment *experiment, const hx_sed_output *output, hx_buffer *svg)
{
    const char **labels = hx_allocate((size_t)output->curve_count, sizeof *labels);
    trace_list traces = {0};
    int drawn = 0;
    for (const hx_sed_curve *curve = output->curves; curve < output->curves + output->curve_count; curve++)
        if (experiment->results[curve->x].count && experiment->results[curve->y].count) {
            labels[drawn] = curve->label;
            add_curve(&traces, experiment, output, curve, drawn++);
        }
    hx_buffer x_label = {0}, y_label = {0};
    hx_chart_draw(&(hx_chart){.title = output->label,
                              .subtitle = traces.thinned ? "a sample of the runs; the CSV has all" : NULL,
                              .x = make_axis(experiment, output, false, &x_label),
                              .y = make_axis(experiment, output, true, &y_label),
                              .series = labels,
                              .series_count = drawn,
                              .traces = traces.items,
                              .trace_count = traces.count},
                  svg);
    for (int n = 0; n < traces.spread_count; n++)
        free(traces.spread_out[n]);
    free(traces.spread_out);
    free(traces.items);
    free(labels);
    hx_buffer_free(&x_label);
    hx_buffer_free(&y_label);
}
