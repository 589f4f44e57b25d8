/* Saves a running job as the records of a checkpoint, and loads it again. */
#ifndef HX_RUN_EXECUTION_RESTART_H
#define HX_RUN_EXECUTION_RESTART_H

#include "run/execution/runner.h"

/* Names a record of the job as a whole, rather than of one run. */
#define HX_JOB_RECORD(part) ((hx_record_name){UINT64_MAX, (part)})
enum { HX_PART_OPTIONS, HX_PART_MODEL, HX_PART_PROGRESS };

/* Checks and reserves the checkpoint's path, and that of the temporary file written first. For rank 0. */
bool hx_restart_claim(hx_claims *claims, const char *path, hx_error *error) HX_MUST_USE;

/* Both are collective. */
bool hx_restart_save(hx_runner *runner, hx_error *error) HX_MUST_USE;
bool hx_restart_load(hx_runner *runner, hx_error *error) HX_MUST_USE;

#endif
