#include "run/compiled_model.h"

#include "run/solvers/solver.h"
#include "wellmixed/prerun.h"

static void sum(void *world, uint64_t *values, int count)
{
    hx_world_sum(world, values, (size_t)count);
}

static void maximum(void *world, uint64_t *values, int count)
{
    hx_world_maximum(world, values, (size_t)count);
}

bool hx_compiled_model_make(hx_compiled_model *compiled, const hx_settings *settings, hx_world *world,
                            hx_notes *notes, hx_error *error)
{
    compiled->network = hx_network_compile(compiled->model, notes, error);
    if (!compiled->network)
        return false;
    hx_sharing sharing = {hx_world_rank(world), hx_world_ranks(world), sum, maximum, world};
    compiled->plan = hx_plan_make(compiled->network, settings, hx_ode_forecast, &sharing, notes, error);
    return compiled->plan != NULL;
}

double hx_compiled_model_memory(const hx_compiled_model *compiled)
{
    return hx_solver_of(compiled->plan->solver)->memory(compiled->plan);
}

void hx_compiled_model_free(hx_compiled_model *compiled)
{
    if (compiled->plan)
        hx_plan_free(compiled->plan);
    if (compiled->network)
        hx_network_free(compiled->network);
    if (compiled->model)
        hx_model_free(compiled->model);
    *compiled = (hx_compiled_model){0};
}
