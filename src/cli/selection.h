/* What a job observes, and the columns that it makes of it. */
#ifndef HX_CLI_SELECTION_H
#define HX_CLI_SELECTION_H

#include "cli/job.h"

/* Fills the job's symbols, tracked species and columns. */
bool hx_selection_make(hx_job *job, const hx_job_request *request, hx_error *error) HX_MUST_USE;

#endif
