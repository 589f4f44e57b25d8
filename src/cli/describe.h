/* What `check` and --verbose print for people. */
#ifndef HX_CLI_DESCRIBE_H
#define HX_CLI_DESCRIBE_H

#include "run/job.h"

/* A long list of parameters is cut short unless `verbose`. */
void hx_job_describe(const hx_job *job, bool verbose, hx_buffer *text);

void hx_notes_describe(const hx_notes *notes, hx_buffer *text);

#endif
