/* A model together with the reaction network and the plan that were made from it. */
#ifndef HX_RUN_COMPILED_MODEL_H
#define HX_RUN_COMPILED_MODEL_H

#include "parallel/world.h"
#include "plan/plan.h"

typedef struct {
    hx_model *model;
    hx_network *network;
    hx_plan *plan;
} hx_compiled_model;

/* Makes the network and the plan for `compiled->model`. Collective in `world`. The caller frees all three,
 * also on failure. */
bool hx_compiled_model_make(hx_compiled_model *compiled, const hx_settings *settings, hx_world *world,
                            hx_notes *notes, hx_error *error) HX_MUST_USE;

/* The memory that one run of it needs over all ranks, in bytes. */
double hx_compiled_model_memory(const hx_compiled_model *compiled);

void hx_compiled_model_free(hx_compiled_model *compiled);

#endif
