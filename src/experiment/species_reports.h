/* The reports of a document that has no outputs: one for each task, with the time and every species. */
#ifndef HX_EXPERIMENT_SPECIES_REPORTS_H
#define HX_EXPERIMENT_SPECIES_REPORTS_H

#include "experiment/sources.h"

bool hx_species_reports_add(hx_sources *sources, hx_error *error) HX_MUST_USE;

#endif
