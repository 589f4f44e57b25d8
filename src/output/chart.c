#include "output/chart.h"

#include "base/memory.h"
#include "output/axis.h"
#include "output/markup.h"

#include <math.h>
#include <stdlib.h>

/* Lengths are in pixels. */
enum {
    PLOT_WIDTH = 640,
    PLOT_HEIGHT = 400,
    LEGEND_PITCH = 20,
    LEGEND_ROWS = PLOT_HEIGHT / LEGEND_PITCH,
    MOST_LEGEND_ENTRIES = 3 * LEGEND_ROWS,
    LONGEST_LABEL = 28, /* characters */
    LONGEST_TITLE = 72,
    RAMP_STEPS = 8
};
static const double CHARACTER_WIDTH = 7.6;

static const unsigned COLOURS[HX_SERIES_COLOURS] = {0x2f7ed8, 0xf28a1e, 0x2ca05a, 0xdc3c4c,
                                                    0x8e62cf, 0x19b3c4, 0xe36bb8, 0xa6704d,
                                                    0xaab420, 0x7b8794, 0x4a4fc4, 0xe6b800};
static const char *const DASHES[] = {"none", "8 4", "2 3", "9 3 2 3", "14 3"};

typedef struct {
    const hx_chart *chart;
    hx_axis x, y;
    hx_buffer *svg;
} drawing;

typedef struct {
    double x, y;
} pixel;

unsigned hx_series_colour(int series)
{
    return COLOURS[series % HX_SERIES_COLOURS];
}

static unsigned blend(unsigned from, unsigned to, double share)
{
    unsigned mixed = 0;
    for (int shift = 0; shift < 24; shift += 8)
        mixed |= (unsigned)lround((1 - share) * (from >> shift & 255) + share * (to >> shift & 255)) << shift;
    return mixed;
}

/* From light to dark: through several hues if the chart has one series, else in the series' own. */
static unsigned ramp_colour(const hx_chart *chart, unsigned own, double shade)
{
    if (chart->series_count > 1)
        return blend(0xffffff, own, 0.3 + 0.7 * shade);
    return shade < 0.5 ? blend(0xe0c21f, 0x21958b, 2 * shade) : blend(0x21958b, 0x46207a, 2 * shade - 1);
}

static const char *series_dashes(int series)
{
    return DASHES[(size_t)series / HX_SERIES_COLOURS % HX_LENGTH(DASHES)];
}

/* ---- Axes ---- */

static void include(double range[2], double value, bool log)
{
    if (isfinite(value) && (!log || value > 0)) {
        range[0] = fmin(range[0], value);
        range[1] = fmax(range[1], value);
    }
}

static hx_axis fit_axis(const hx_chart *chart, bool vertical)
{
    const hx_chart_axis *wanted = vertical ? &chart->y : &chart->x;
    double range[2] = {INFINITY, -INFINITY};
    for (const hx_trace *trace = chart->traces; trace < chart->traces + chart->trace_count; trace++)
        for (size_t n = 0; n < trace->count; n++) {
            include(range, vertical ? trace->y[n] : trace->x[n], wanted->log);
            if (vertical && trace->spread)
                include(range, trace->y[n] + trace->spread[n], wanted->log);
        }
    if (range[0] > range[1])
        range[0] = range[1] = wanted->log ? 1 : 0;
    /* Amounts are read against zero, and a solver's rounding below zero is not worth a tick. */
    if (vertical && !wanted->log && range[0] > -1e-6 * range[1])
        range[0] = 0;
    return hx_axis_make(wanted->has_least ? wanted->least : range[0],
                        wanted->has_most ? wanted->most : range[1], wanted->log,
                        vertical && !wanted->has_least && !wanted->has_most);
}

/* The origin is the plot's top left corner. Far points are drawn in, to keep their numbers short. */
static pixel place(const drawing *to, double x, double y)
{
    double across = hx_axis_fraction(&to->x, x), up = hx_axis_fraction(&to->y, y);
    if (!isfinite(across) || !isfinite(up))
        return (pixel){NAN, NAN};
    return (pixel){PLOT_WIDTH * fmin(fmax(across, -1e3), 1e3), PLOT_HEIGHT * (1 - fmin(fmax(up, -1e3), 1e3))};
}

static void draw_text(hx_buffer *svg, pixel at, const char *attributes, const char *text, size_t longest)
{
    if (!text)
        return;
    hx_buffer_print(svg, "<text x=\"%.1f\" y=\"%.1f\" %s>", at.x, at.y, attributes);
    hx_markup_add(svg, text, longest);
    hx_buffer_print(svg, "</text>\n");
}

static void draw_axes(const drawing *to, double left_margin)
{
    hx_buffer *svg = to->svg;
    for (const hx_tick *tick = to->y.ticks; tick < to->y.ticks + to->y.tick_count; tick++) {
        double y = place(to, to->x.low, tick->value).y;
        hx_buffer_print(svg, "<path d=\"M0 %.1fh%d\" stroke=\"#e6e9ed\"/>\n", y, PLOT_WIDTH);
        draw_text(svg, (pixel){-9, y + 4.5}, "text-anchor=\"end\"", tick->label, SIZE_MAX);
    }
    for (const hx_tick *tick = to->x.ticks; tick < to->x.ticks + to->x.tick_count; tick++) {
        double x = place(to, tick->value, to->y.low).x;
        hx_buffer_print(svg, "<path d=\"M%.1f %dv5\" stroke=\"#59636e\"/>\n", x, PLOT_HEIGHT);
        draw_text(svg, (pixel){x, PLOT_HEIGHT + 21}, "text-anchor=\"middle\"", tick->label, SIZE_MAX);
    }
    hx_buffer_print(svg, "<path d=\"M0 0V%dH%d\" fill=\"none\" stroke=\"#59636e\"/>\n", PLOT_HEIGHT,
                    PLOT_WIDTH);
    draw_text(svg, (pixel){PLOT_WIDTH / 2.0, PLOT_HEIGHT + 46}, "text-anchor=\"middle\" font-size=\"15\"",
              to->chart->x.label, LONGEST_TITLE);
    draw_text(svg, (pixel){-PLOT_HEIGHT / 2.0, 24 - left_margin},
              "text-anchor=\"middle\" font-size=\"15\" transform=\"rotate(-90)\"", to->chart->y.label, 52);
}

/* ---- Traces ---- */

/* Of neighbouring points within a pixel's width, the first, lowest, highest and last draw the same
 * line as all of them. Returns the point after that group, and those four in their order. */
static size_t thin(const drawing *to, const hx_trace *trace, size_t first, size_t kept[4])
{
    double column = floor(place(to, trace->x[first], trace->y[first]).x);
    size_t lowest = first, highest = first, end = first + 1;
    for (; end < trace->count && floor(place(to, trace->x[end], trace->y[end]).x) == column; end++) {
        lowest = trace->y[end] < trace->y[lowest] ? end : lowest;
        highest = trace->y[end] > trace->y[highest] ? end : highest;
    }
    kept[0] = first;
    kept[1] = lowest < highest ? lowest : highest;
    kept[2] = lowest < highest ? highest : lowest;
    kept[3] = end - 1;
    return end;
}

/* Each piece starts with a step of no length, which round caps show as a dot. */
static void print_line(const drawing *to, const hx_trace *trace)
{
    bool pen_down = false;
    for (size_t next = 0; next < trace->count;) {
        size_t kept[4];
        next = thin(to, trace, next, kept);
        for (int n = 0; n < 4; n++) {
            if (n && kept[n] == kept[n - 1])
                continue;
            pixel at = place(to, trace->x[kept[n]], trace->y[kept[n]]);
            if (!isnan(at.x))
                hx_buffer_print(to->svg, pen_down ? "L%.1f %.1f" : "M%.1f %.1fh0", at.x, at.y);
            pen_down = !isnan(at.x) && !trace->points;
        }
    }
}

/* Out along the upper edge and back along the lower. */
static void print_band(const drawing *to, const hx_trace *trace)
{
    size_t stride = trace->count / PLOT_WIDTH / 2 + 1, steps = (trace->count + stride - 1) / stride;
    char command = 'M';
    for (size_t step = 0; step < 2 * steps; step++) {
        size_t n = stride * (step < steps ? step : 2 * steps - 1 - step);
        double edge = trace->y[n] + (step < steps ? trace->spread[n] : -trace->spread[n]);
        pixel at = place(to, trace->x[n], edge < to->y.low ? to->y.low : edge);
        if (!isnan(at.x)) {
            hx_buffer_print(to->svg, "%c%.1f %.1f", command, at.x, at.y);
            command = 'L';
        }
    }
}

static void draw_trace(const drawing *to, const hx_trace *trace, bool one_of_many)
{
    unsigned colour = hx_series_colour(trace->series);
    if (to->chart->ramp)
        colour = ramp_colour(to->chart, colour, trace->shade);
    if (trace->spread) {
        hx_buffer_print(to->svg, "<path class=\"band\" fill=\"#%06x\" fill-opacity=\"0.18\" d=\"", colour);
        print_band(to, trace);
        hx_buffer_print(to->svg, "\"/>\n");
    }
    bool dots = trace->points || trace->count == 1;
    double width = one_of_many ? 1.1 : 1.8;
    hx_buffer_print(
        to->svg, "<path class=\"trace\" stroke=\"#%06x\" stroke-width=\"%g\" stroke-dasharray=\"%s\"%s d=\"",
        colour, dots ? 5 : width, dots ? "none" : series_dashes(trace->series),
        one_of_many ? " stroke-opacity=\"0.6\"" : "");
    print_line(to, trace);
    hx_buffer_print(to->svg, "\"><title>");
    hx_markup_add(to->svg, to->chart->series[trace->series], SIZE_MAX);
    hx_buffer_print(to->svg, "</title></path>\n");
}

static void draw_traces(const drawing *to)
{
    const hx_chart *chart = to->chart;
    size_t *lines = hx_allocate((size_t)chart->series_count, sizeof *lines);
    for (size_t n = 0; n < chart->trace_count; n++)
        lines[chart->traces[n].series]++;
    hx_buffer_print(to->svg,
                    "<clipPath id=\"plot\"><rect x=\"-3\" y=\"-3\" width=\"%d\" height=\"%d\"/></clipPath>\n"
                    "<g clip-path=\"url(#plot)\" fill=\"none\" stroke-linejoin=\"round\" "
                    "stroke-linecap=\"round\">\n",
                    PLOT_WIDTH + 6, PLOT_HEIGHT + 6);
    for (const hx_trace *trace = chart->traces; trace < chart->traces + chart->trace_count; trace++)
        draw_trace(to, trace, !chart->ramp && lines[trace->series] > 1);
    hx_buffer_print(to->svg, "</g>\n");
    free(lines);
}

/* ---- Legend ---- */

typedef struct {
    int entries, rows;
    double column_width, width;
} legend;

static legend lay_out_legend(const hx_chart *chart)
{
    legend layout = {.entries = chart->series_count};
    size_t longest = 1;
    if (layout.entries > MOST_LEGEND_ENTRIES) {
        layout.entries = MOST_LEGEND_ENTRIES;
        longest = sizeof "and 10000 more";
    }
    for (int n = 0; n < layout.entries; n++)
        if (hx_markup_length(chart->series[n]) > longest)
            longest = hx_markup_length(chart->series[n]);
    int columns = layout.entries ? (layout.entries + LEGEND_ROWS - 1) / LEGEND_ROWS : 1;
    layout.rows = (layout.entries + columns - 1) / columns;
    layout.column_width = 46 + CHARACTER_WIDTH * fmin((double)longest, LONGEST_LABEL);
    layout.width = fmax(columns * layout.column_width, chart->ramp ? 160 : 0);
    return layout;
}

static void draw_legend(const drawing *to, const legend *layout)
{
    const hx_chart *chart = to->chart;
    for (int n = 0; n < layout->entries; n++) {
        int column = n / layout->rows;
        pixel at = {PLOT_WIDTH + 24 + column * layout->column_width, 10 + n % layout->rows * LEGEND_PITCH};
        if (n == layout->entries - 1 && chart->series_count > layout->entries) {
            hx_buffer_print(to->svg, "<text x=\"%.1f\" y=\"%.1f\">and %d more</text>\n", at.x, at.y + 4.5,
                            chart->series_count - n);
            break;
        }
        hx_buffer_print(to->svg,
                        "<path d=\"M%.1f %.1fh26\" stroke=\"#%06x\" stroke-width=\"2.5\" "
                        "stroke-dasharray=\"%s\"/>\n",
                        at.x, at.y,
                        chart->ramp ? ramp_colour(chart, hx_series_colour(n), 1) : hx_series_colour(n),
                        series_dashes(n));
        draw_text(to->svg, (pixel){at.x + 33, at.y + 4.5}, "class=\"legend\"", chart->series[n],
                  LONGEST_LABEL);
    }
}

static void draw_ramp(const drawing *to)
{
    const int left = PLOT_WIDTH + 40, top = PLOT_HEIGHT + 22, width = 16;
    draw_text(to->svg, (pixel){left, top - 6}, "class=\"ramp\"", to->chart->ramp, 18);
    for (int n = 0; n < RAMP_STEPS; n++)
        hx_buffer_print(to->svg, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"10\" fill=\"#%06x\"/>\n",
                        left + n * width, top, width,
                        ramp_colour(to->chart, 0x39424c, n / (RAMP_STEPS - 1.0)));
    for (int end = 0; end < 2; end++)
        hx_buffer_print(to->svg, "<text x=\"%d\" y=\"%d\" text-anchor=\"%s\">%.4g</text>\n",
                        left + end * RAMP_STEPS * width, top + 25, end ? "end" : "start",
                        to->chart->ramp_ends[end]);
}

void hx_chart_draw(const hx_chart *chart, hx_buffer *svg)
{
    drawing to = {.chart = chart, .x = fit_axis(chart, false), .y = fit_axis(chart, true), .svg = svg};
    legend layout = lay_out_legend(chart);
    double left = 0, top = 22 + (chart->title ? 30 : 0) + (chart->subtitle ? 18 : 0);
    for (int n = 0; n < to.y.tick_count; n++)
        left = fmax(left, 46 + ceil(CHARACTER_WIDTH * (double)hx_markup_length(to.y.ticks[n].label)));
    double width = left + PLOT_WIDTH + 30 + layout.width, height = top + PLOT_HEIGHT + 62;

    hx_buffer_print(svg,
                    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                    "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
                    "viewBox=\"0 0 %.0f %.0f\" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"13\" "
                    "fill=\"#252b33\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n"
                    "<g transform=\"translate(%.1f %.1f)\">\n",
                    width, height, width, height, left + 0.5, top + 0.5);
    draw_text(svg, (pixel){0, 30 - top}, "font-size=\"17\" font-weight=\"bold\"", chart->title,
              LONGEST_TITLE);
    draw_text(svg, (pixel){0, -19}, "fill=\"#59636e\"", chart->subtitle, 100);
    draw_axes(&to, left);
    draw_traces(&to);
    draw_legend(&to, &layout);
    if (chart->ramp)
        draw_ramp(&to);
    hx_buffer_print(svg, "</g>\n</svg>\n");
}
