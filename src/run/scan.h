/* What a scan varies: a symbol of the model, or one of the options about space. */
#ifndef HX_RUN_SCAN_H
#define HX_RUN_SCAN_H

#include "run/job.h"

/* Reads the request's scan into the job's `scan_option`, `scan_count` and `scan_values`, if it is of an
 * option. The first value is put into `settings`, so that it counts as given. */
bool hx_scan_choose_option(hx_job *job, hx_settings *settings, hx_error *error) HX_MUST_USE;

/* The same for a scan of a symbol, once the model is final. */
bool hx_scan_choose_symbol(hx_job *job, hx_error *error) HX_MUST_USE;

#endif
