#include "run/solvers/solver.h"

#include "wellmixed/solver.h"

enum { FIRINGS_A_PAUSE = 200000, BYTES_AN_ITEM = 256 };

static double memory(const hx_plan *plan)
{
    return (double)BYTES_AN_ITEM * (plan->network->channel_count + plan->network->model->symbol_count);
}

static void *create(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error)
{
    const hx_plan *plan = setup->plan;
    hx_well_mixed *well_mixed =
        hx_well_mixed_create(&(hx_well_mixed_setup){.network = plan->network,
                                                    .initial_values = plan->initial_values,
                                                    .choices = plan->choices,
                                                    .seed = setup->seed,
                                                    .replicate = setup->replicate},
                             error);
    if (!well_mixed || !saved || hx_well_mixed_load(well_mixed, &saved->head, error))
        return well_mixed;
    hx_well_mixed_free(well_mixed);
    return NULL;
}

static bool advance(void *well_mixed, double until, hx_error *error)
{
    return hx_well_mixed_advance(well_mixed, until, FIRINGS_A_PAUSE, error);
}

static double now(const void *well_mixed)
{
    return hx_well_mixed_time(well_mixed);
}

static const double *values(void *well_mixed)
{
    return hx_well_mixed_values(well_mixed);
}

static void save_head(void *well_mixed, hx_buffer *head)
{
    hx_well_mixed_save(well_mixed, head);
}

static void release(void *well_mixed)
{
    hx_well_mixed_free(well_mixed);
}

static double count(const void *well_mixed, int species)
{
    return hx_well_mixed_count(well_mixed, species);
}

static hx_performance measure(void *well_mixed)
{
    return (hx_performance){.counts = {[HX_FIRINGS] = hx_well_mixed_firings(well_mixed)}};
}

const hx_solver hx_ssa_solver = {.memory = memory,
                                 .create = create,
                                 .advance = advance,
                                 .time = now,
                                 .values = values,
                                 .save_head = save_head,
                                 .free = release,
                                 .count = count,
                                 .measure = measure};
