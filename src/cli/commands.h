/* The commands. They run on every rank, and main() prints their error and any notes not yet shown. */
#ifndef HX_CLI_COMMANDS_H
#define HX_CLI_COMMANDS_H

#include "cli/invocation.h"

bool hx_run_command(hx_invocation *invocation, hx_error *error) HX_MUST_USE;
bool hx_check_command(hx_invocation *invocation, hx_error *error) HX_MUST_USE;
bool hx_annotate_command(hx_invocation *invocation, hx_error *error) HX_MUST_USE;
bool hx_resume_command(hx_invocation *invocation, hx_error *error) HX_MUST_USE;

/* `run` and `check` for a SED-ML file or a COMBINE archive: an input that hx_bundle_recognise() accepts. */
bool hx_experiment_command(hx_invocation *invocation, hx_error *error) HX_MUST_USE;

/* `-i ARCHIVE -o DIR`. If the input could not be read, `unread` says why, and goes into the log. */
bool hx_archive_command(hx_invocation *invocation, const hx_error *unread, hx_error *error) HX_MUST_USE;

#endif
