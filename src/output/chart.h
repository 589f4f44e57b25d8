/* Line charts as SVG. */
#ifndef HX_OUTPUT_CHART_H
#define HX_OUTPUT_CHART_H

#include "base/buffer.h"

/* One line. A point that an axis cannot show, such as NaN, leaves a gap. */
typedef struct {
    int series; /* gives its colour and its entry in the legend */
    const double *x, *y;
    const double *spread; /* half the height of a band around the line, or NULL */
    size_t count;
    double shade; /* 0 to 1: where it lies on the chart's ramp, if there is one */
    bool points;  /* dots instead of a line */
} hx_trace;

typedef struct {
    const char *label; /* may be NULL */
    bool log;
    bool has_least, has_most; /* otherwise that end follows the data */
    double least, most;
} hx_chart_axis;

typedef struct {
    const char *title, *subtitle; /* may be NULL */
    hx_chart_axis x, y;
    const char *const *series; /* labels */
    int series_count;
    const hx_trace *traces;
    size_t trace_count;
    /* For a scan: what tells the traces of a series apart (or NULL), and its value at shades 0 and 1. */
    const char *ramp;
    double ramp_ends[2];
} hx_chart;

enum { HX_SERIES_COLOURS = 12 };

/* The colour of a series, as 0xRRGGBB. Colours repeat; the chart then tells series apart by dashes. */
unsigned hx_series_colour(int series);

/* Appends a whole SVG document. */
void hx_chart_draw(const hx_chart *chart, hx_buffer *svg);

#endif
