/* The options that reach a run through files of their own: --shape and its kin, and --diffusion-file. */
#ifndef HX_CLI_SHAPES_H
#define HX_CLI_SHAPES_H

#include "cli/invocation.h"

/* Replaces the input by the model in its shapes, and adds the table's coefficients to the request. Only the
 * first rank reads the files, and a checkpoint holds what they gave. Collective. */
bool hx_shapes_apply(hx_invocation *invocation, hx_options *options, hx_error *error) HX_MUST_USE;

#endif
