#include "run/compiled_model.h"

#include "checkpoint/choices.h"
#include "checkpoint/encoding.h"
#include "checkpoint/frozen/policy.h"
#include "network/compile.h"
#include "plan/make.h"
#include "policy/policy.h"
#include "run/solvers/solver.h"

#include <stdlib.h>

static void sum(void *world, uint64_t *values, int count)
{
    hx_world_sum(world, values, (size_t)count);
}

static void maximum(void *world, uint64_t *values, int count)
{
    hx_world_maximum(world, values, (size_t)count);
}

hx_sharing hx_world_sharing(hx_world *world)
{
    return (hx_sharing){hx_world_rank(world), hx_world_ranks(world), sum, maximum, world};
}

static hx_choices *find_choices(const hx_network *network, const hx_settings *settings,
                                hx_choice_source source, const hx_sharing *sharing, hx_space *surveyed,
                                hx_notes *notes, hx_error *error)
{
    if (source.stored)
        return hx_choices_load(hx_cursor_over(source.stored), network, settings->solver, error);
    if (source.frozen_edition)
        return hx_frozen_policy_choose(source.frozen_edition, network, settings, sharing, surveyed, notes,
                                       error);
    return hx_policy_choose(network, settings, sharing, surveyed, notes, error);
}

bool hx_compiled_model_make(hx_compiled_model *compiled, const hx_settings *settings, hx_choice_source source,
                            hx_world *world, hx_notes *notes, hx_error *error)
{
    compiled->network = hx_network_compile(compiled->model, notes, error);
    if (!compiled->network)
        return false;
    hx_sharing sharing = hx_world_sharing(world);
    hx_space surveyed = {0};
    compiled->choices = find_choices(compiled->network, settings, source, &sharing, &surveyed, notes, error);
    if (!compiled->choices)
        return false;
    hx_notes_append(notes, &compiled->choices->notes);
    compiled->plan = hx_plan_make(compiled->network, settings, compiled->choices,
                                  surveyed.regions ? &surveyed : NULL, &sharing, error);
    free(surveyed.regions);
    return compiled->plan != NULL;
}

double hx_compiled_model_memory(const hx_compiled_model *compiled)
{
    return hx_solver_of(compiled->plan->solver)->memory(compiled->plan);
}

void hx_compiled_model_free(hx_compiled_model *compiled)
{
    hx_plan_free(compiled->plan);
    hx_choices_free(compiled->choices);
    if (compiled->network)
        hx_network_free(compiled->network);
    if (compiled->model)
        hx_model_free(compiled->model);
    *compiled = (hx_compiled_model){0};
}
