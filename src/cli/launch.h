/* Whether the tasks of a launcher are one job. In a task farm each has work of its own, which joining them
 * would lose. */
#ifndef HX_CLI_LAUNCH_H
#define HX_CLI_LAUNCH_H

#include "cli/invocation.h"

/* Joins the launcher's other tasks, unless the options or HEXCYTE_MPI say to run alone. Fails, on all ranks
 * alike, unless they have the same command. The options need not have been valid. */
bool hx_launch_join(hx_invocation *invocation, hx_error *error) HX_MUST_USE;

/* Fails if a rank sees another input under the same name than the one that rank 0 has read. Collective. */
bool hx_launch_check_input(const hx_invocation *invocation, hx_error *error) HX_MUST_USE;

#endif
