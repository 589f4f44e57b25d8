/* reports.h5, in BioSimulators' layout: a group for each SED-ML file, with an array for each of its outputs.
 */
#ifndef HX_RUN_SEDML_REPORTS_H
#define HX_RUN_SEDML_REPORTS_H

#include "experiment/experiment.h"

typedef struct hx_reports hx_reports;

/* The file is made in memory. Returns NULL and fills `error` on failure, as in a build without HDF5. */
hx_reports *hx_reports_create(hx_error *error);

/* Adds the outputs of an experiment that has been run. A failure becomes the fault of that output. */
void hx_reports_add(hx_reports *reports, const hx_experiment *experiment, const char *location);

bool hx_reports_save(hx_reports *reports, const char *path, hx_error *error) HX_MUST_USE;
void hx_reports_free(hx_reports *reports);

#endif
