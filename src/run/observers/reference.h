/* The dashed curves of a report: the same model, times and columns by differential equations. They are
 * partial ones for particles in a geometry, if those cost little beside the run, and else ordinary ones. */
#ifndef HX_RUN_OBSERVERS_REFERENCE_H
#define HX_RUN_OBSERVERS_REFERENCE_H

#include "output/curves.h"
#include "run/job.h"

typedef struct {
    hx_job *job; /* NULL if there is no reference */
    const char *name;
    hx_curves curves;
    hx_request request;
    hx_notes notes;
} hx_reference;

/* Fills a zeroed reference, with the limits of `shape`. A note of the job says why one is missing.
 * Collective. */
void hx_reference_run(const hx_job *job, const hx_curves_shape *shape, hx_reference *reference);
void hx_reference_free(hx_reference *reference);

#endif
