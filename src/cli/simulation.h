/* What `run`, `check` and `resume` share for an SBML model. All is collective, and messages name the
 * file at fault. */
#ifndef HX_CLI_SIMULATION_H
#define HX_CLI_SIMULATION_H

#include "cli/invocation.h"
#include "run/execution/restart.h"

/* The job for the call's input. Returns NULL and fills `error` on failure. */
hx_job *hx_simulation_prepare(hx_invocation *invocation, hx_error *error);

/* Runs it into its output files, from `restart->source` if there is one. */
bool hx_simulation_run(hx_invocation *invocation, hx_job *job, hx_restart *restart,
                       hx_error *error) HX_MUST_USE;

#endif
