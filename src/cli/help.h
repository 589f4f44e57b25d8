/* The text of --help. */
#ifndef HX_CLI_HELP_H
#define HX_CLI_HELP_H

#include "base/buffer.h"
#include "cli/options.h"

/* For one command, or for the whole program if `command` is 0. */
void hx_help(hx_command command, hx_buffer *text);

#endif
