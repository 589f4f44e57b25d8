/* The times of a job's rows. */
#ifndef HX_RUN_TIMES_H
#define HX_RUN_TIMES_H

#include "run/job.h"

/* Fills job->times from the request. There are none if nothing gives an end time. */
bool hx_times_choose(hx_job *job, hx_error *error) HX_MUST_USE;

/* Adds rows up to a later end, at the spacing that the request gave. */
bool hx_times_extend(hx_job *job, double end, hx_error *error) HX_MUST_USE;

#endif
