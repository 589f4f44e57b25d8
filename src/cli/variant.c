#include "cli/variant.h"

#include "cli/solver.h"
#include "wellmixed/prerun.h"

static void sum(void *world, uint64_t *values, int count)
{
    hx_world_sum(world, values, (size_t)count);
}

static void maximum(void *world, uint64_t *values, int count)
{
    hx_world_maximum(world, values, (size_t)count);
}

bool hx_variant_make(const hx_job *job, int index, hx_world *world, hx_variant *variant, hx_notes *notes,
                     hx_error *error)
{
    *variant = (hx_variant){.model = hx_model_copy(job->model)};
    if (job->scan_values && !hx_model_set(variant->model, job->scan_symbol, job->scan_values[index], error))
        return false;
    variant->network = hx_network_compile(variant->model, notes, error);
    if (!variant->network)
        return false;
    hx_sharing sharing = {hx_world_rank(world), hx_world_ranks(world), sum, maximum, world};
    variant->plan = hx_plan_make(variant->network, &job->settings, hx_ode_forecast, &sharing, notes, error);
    return variant->plan != NULL;
}

double hx_variant_memory(const hx_variant *variant)
{
    return hx_solver_of(variant->plan->solver)->memory(variant->plan);
}

void hx_variant_free(hx_variant *variant)
{
    if (variant->plan)
        hx_plan_free(variant->plan);
    if (variant->network)
        hx_network_free(variant->network);
    if (variant->model)
        hx_model_free(variant->model);
    *variant = (hx_variant){0};
}
