/* The files that BioSimulators' conventions add to the results of an experiment. Only rank 0 uses these. */
#ifndef HX_RUN_SEDML_BIOSIMULATORS_H
#define HX_RUN_SEDML_BIOSIMULATORS_H

#include "run/sedml/batch.h"
#include "run/sedml/reports.h"

/* Starts as {0}. */
typedef struct {
    hx_reports *reports;
    hx_member *plots;
    int plot_count;
    char *reports_path, *plots_path, *log_path;
    const char *name; /* stands for the location of a SED-ML file on its own */
} hx_biosimulators;

/* Makes the output folder, and checks that the files can be written. */
bool hx_biosimulators_start(hx_biosimulators *self, const hx_sedml_batch *batch, hx_error *error) HX_MUST_USE;

/* An hx_results_ready. */
void hx_biosimulators_add(void *context, const hx_batch_document *document);

/* Writes reports.h5 if anything ran, plots.zip if anything was drawn, and log.yml, and frees `self`.
 * `failure` is that of the run, or NULL. */
bool hx_biosimulators_finish(hx_biosimulators *self, const hx_sedml_batch *batch, const hx_error *failure,
                             hx_error *error) HX_MUST_USE;

#endif
