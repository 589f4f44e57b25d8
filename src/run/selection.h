/* What a job observes, and the columns that it makes of it. */
#ifndef HX_RUN_SELECTION_H
#define HX_RUN_SELECTION_H

#include "run/job.h"

/* Fills the job's symbols, tracked species and columns. */
bool hx_selection_make(hx_job *job, const hx_job_setup *setup, hx_error *error) HX_MUST_USE;

#endif
