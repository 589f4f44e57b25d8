/* What a running job does between steps: it reports progress, saves checkpoints and stops on request. */
#ifndef HX_RUN_EXECUTION_PAUSE_H
#define HX_RUN_EXECUTION_PAUSE_H

#include "run/execution/runner.h"

/* Collective. Fails with HX_STOPPED if the job has saved a checkpoint and is to stop there. `runs` is the
 * number of runs done, with fractions for those under way; only its value on rank 0 is used. */
bool hx_runner_pause(hx_runner *runner, double runs, hx_error *error) HX_MUST_USE;

#endif
