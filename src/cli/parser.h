/* Reads a command line by the table of options. */
#ifndef HX_CLI_PARSER_H
#define HX_CLI_PARSER_H

#include "cli/options.h"

/* Fills zeroed options. The caller frees them, also on failure. */
bool hx_options_parse(hx_options *options, char *const *words, int count, hx_error *error) HX_MUST_USE;

#endif
