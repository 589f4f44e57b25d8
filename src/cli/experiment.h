/* `run` and `check` for a SED-ML file or a COMBINE archive. */
#ifndef HX_CLI_EXPERIMENT_H
#define HX_CLI_EXPERIMENT_H

#include "cli/call.h"
#include "experiment/bundle.h"

/* For a call whose input hx_bundle_recognise() accepts. Messages name the file already. */
bool hx_experiment_command(hx_call *call, hx_error *error) HX_MUST_USE;

#endif
