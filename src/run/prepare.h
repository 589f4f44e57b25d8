/* Makes a job from a model and a request. */
#ifndef HX_RUN_PREPARE_H
#define HX_RUN_PREPARE_H

#include "run/job.h"

/* Collective. The host and the request must outlive the job. Returns NULL and fills `error` on failure;
 * the caller puts the file's name before the message. */
hx_job *hx_job_prepare(hx_host *host, const hx_request *request, const hx_job_setup *setup, hx_error *error);

#endif
