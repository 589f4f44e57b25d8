/* Runs many replicates side by side, one on each thread. They go to the ranks in turn, and a thread takes
 * its rank's next one when it is free. After each short round of work, rank 0 adds the finished ones to
 * the statistics, in the order of their indices. */
#ifndef HX_RUN_EXECUTION_ENSEMBLE_H
#define HX_RUN_EXECUTION_ENSEMBLE_H

#include "run/execution/runner.h"

/* Does all the runs that are left. Collective. */
bool hx_runner_run_ensemble(hx_runner *runner, hx_error *error) HX_MUST_USE;

#endif
