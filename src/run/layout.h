/* How a job's runs are spread over ranks and threads, and the memory that this takes. */
#ifndef HX_RUN_LAYOUT_H
#define HX_RUN_LAYOUT_H

#include "run/job.h"

/* Sets the job's `threads`, `slots` and `rank_bytes`. Collective. */
void hx_job_choose_layout(hx_job *job);

/* The bytes that the whole job will need at its peak, over all ranks. */
double hx_job_memory(const hx_job *job);

/* Refuses a job that would not fit in the memory that is free. Collective. */
bool hx_job_fits(const hx_job *job, hx_error *error) HX_MUST_USE;

#endif
