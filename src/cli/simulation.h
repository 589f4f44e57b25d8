/* The steps that `run`, `check` and `resume` share for an SBML model. They are collective, and their messages
 * name the file at fault. */
#ifndef HX_CLI_SIMULATION_H
#define HX_CLI_SIMULATION_H

#include "cli/invocation.h"
#include "run/execution/restart.h"

/* Reads the invocation's input and makes a job of it. Returns NULL and fills `error` on failure. */
hx_job *hx_simulation_prepare(hx_invocation *invocation, hx_restart *resumed, hx_error *error);

/* Runs the job and writes its output files. It resumes from `restart->source` if that is set. */
bool hx_simulation_run(hx_invocation *invocation, hx_job *job, hx_restart *restart,
                       hx_error *error) HX_MUST_USE;

#endif
