/* A running job to and from the records of a checkpoint. */
#ifndef HX_RUN_EXECUTION_RESTART_H
#define HX_RUN_EXECUTION_RESTART_H

#include "run/execution/runner.h"

/* The records that belong to no member. */
#define HX_JOB_RECORD(part) ((hx_record_name){UINT64_MAX, (part)})
enum { HX_PART_OPTIONS, HX_PART_MODEL, HX_PART_PROGRESS };

/* Claims the checkpoint's path and its draft's. For rank 0. */
bool hx_restart_claim(hx_claims *claims, const char *path, hx_error *error) HX_MUST_USE;

/* Both are collective. */
bool hx_restart_save(hx_runner *runner, hx_error *error) HX_MUST_USE;
bool hx_restart_load(hx_runner *runner, hx_error *error) HX_MUST_USE;

#endif
