/* The values that a solver's present state gives: for whole compartments, and in regions of interest. */
#ifndef HX_RUN_MEASUREMENT_H
#define HX_RUN_MEASUREMENT_H

#include "output/shown_field.h"
#include "run/compiled_model.h"
#include "run/request.h"
#include "run/solvers/solver.h"

/* A run at an observation. */
typedef struct {
    const hx_compiled_model *compiled;
    const hx_solver *solver;
    void *state;
} hx_moment;

/* ROIs with their sizes. Zero stands for none. */
typedef struct {
    hx_rois rois;
    double *shares; /* of each compartment, by compartment and then by ROI */
} hx_surveyed_rois;

/* Collective in `world`. The plan's solver must have positions. */
hx_surveyed_rois hx_surveyed_rois_make(const hx_plan *plan, const hx_view *view, bool with_profile,
                                       hx_world *world);
void hx_surveyed_rois_free(hx_surveyed_rois *surveyed);

/* A symbol's value, given the solver's `values`; `units` apply to a species. */
double hx_moment_value(const hx_moment *moment, const double *values, int symbol, hx_units units);

/* Fills `measured`, by ROI and then by entry of `species`. A species without positions gets its even share,
 * and a concentration is NAN in an ROI that holds none of the compartment. Collective. */
void hx_moment_measure(const hx_moment *moment, const hx_surveyed_rois *surveyed, const int *species,
                       int species_count, hx_units units, double *measured);

/* The run's fields; none if it has none. hx_shown_fields_free() frees them. Collective. */
hx_shown_field *hx_moment_fields(const hx_moment *moment, int *count);
void hx_shown_fields_free(hx_shown_field *fields, int count);

#endif
