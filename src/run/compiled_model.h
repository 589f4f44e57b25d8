/* A model together with the reaction network, the choices and the plan that were made from it. */
#ifndef HX_RUN_COMPILED_MODEL_H
#define HX_RUN_COMPILED_MODEL_H

#include "parallel/world.h"
#include "plan/plan.h"

typedef struct {
    hx_model *model;
    hx_network *network;
    hx_choices *choices;
    hx_plan *plan;
} hx_compiled_model;

/* Where the choices come from. If both fields are zero, the policy makes them. */
typedef struct {
    const hx_buffer *stored; /* from a checkpoint */
    int frozen_edition;      /* of the policy that a run was begun with, in a checkpoint of format 1 or 2 */
} hx_choice_source;

/* How the ranks of a world share the work of a survey. */
hx_sharing hx_world_sharing(hx_world *world);

/* Makes the network, the choices and the plan for `compiled->model`. Collective in `world`. The caller frees
 * the result, also on failure. */
bool hx_compiled_model_make(hx_compiled_model *compiled, const hx_settings *settings, hx_choice_source source,
                            hx_world *world, hx_notes *notes, hx_error *error) HX_MUST_USE;

/* The memory that one run of it needs over all ranks, in bytes. */
double hx_compiled_model_memory(const hx_compiled_model *compiled);

void hx_compiled_model_free(hx_compiled_model *compiled);

#endif
