/* Compiling a job's model for one value of its scan. */
#ifndef HX_CLI_VARIANT_H
#define HX_CLI_VARIANT_H

#include "cli/job.h"

/* Collective in `world`. The caller frees the variant, also on failure. */
bool hx_variant_make(const hx_job *job, int index, hx_world *world, hx_variant *variant, hx_notes *notes,
                     hx_error *error) HX_MUST_USE;

/* What one run of it needs over all ranks, in bytes. */
double hx_variant_memory(const hx_variant *variant);

void hx_variant_free(hx_variant *variant);

#endif
