/* The chart of --plot: time courses, or the outcome of a scan. */
#ifndef HX_OUTPUT_PLOT_H
#define HX_OUTPUT_PLOT_H

#include "output/curves.h"

/* Appends a whole SVG chart. `log_time` asks for a logarithmic time axis, if it has one. */
void hx_curves_plot(const hx_curves *curves, const char *title, const char *method, bool log_time,
                    hx_buffer *svg);

#endif
