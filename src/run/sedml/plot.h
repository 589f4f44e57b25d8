/* A plot of SED-ML as a chart. */
#ifndef HX_RUN_SEDML_PLOT_H
#define HX_RUN_SEDML_PLOT_H

#include "experiment/experiment.h"

/* Appends the SVG of an output that has curves, from the results of its experiment. */
void hx_plot_draw(const hx_experiment *experiment, const hx_sed_output *output, hx_buffer *svg);

#endif
