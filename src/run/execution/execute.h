/* Runs a prepared job. */
#ifndef HX_RUN_EXECUTION_EXECUTE_H
#define HX_RUN_EXECUTION_EXECUTE_H

#include "run/observers/observer.h"

/* Collective, and fails alike on all ranks. A job that stops early at a checkpoint fails with HX_STOPPED. */
bool hx_job_run(hx_job *job, const hx_observer *observers, int count, hx_error *error) HX_MUST_USE;

#endif
