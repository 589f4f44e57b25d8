#include "run/solvers/solver.h"

#include "wellmixed/ode.h"

enum { STEPS_A_PAUSE = 200, BYTES_A_SYMBOL = 512 };

/* CVODE holds a dense Jacobian and its factors. */
static double memory(const hx_plan *plan)
{
    const hx_model *model = plan->network->model;
    double unknowns = model->species_count;
    for (int n = 0; n < model->symbol_count; n++)
        unknowns += model->symbols[n].rate && model->symbols[n].kind != HX_SYMBOL_SPECIES;
    return 2 * unknowns * unknowns * (double)sizeof(double) + (double)BYTES_A_SYMBOL * model->symbol_count;
}

static void *create(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error)
{
    const hx_plan *plan = setup->plan;
    hx_ode *ode = hx_ode_create(&(hx_ode_setup){.model = plan->network->model,
                                                .initial_values = plan->initial_values,
                                                .tolerance = setup->tolerances.relative,
                                                .absolute_tolerance = setup->tolerances.absolute,
                                                .longest_step = setup->tolerances.longest_step,
                                                .seed = setup->seed,
                                                .replicate = setup->replicate},
                                error);
    if (!ode || !saved || hx_ode_load(ode, &saved->head, error))
        return ode;
    hx_ode_free(ode);
    return NULL;
}

static bool advance(void *ode, double until, hx_error *error)
{
    return hx_ode_advance(ode, until, STEPS_A_PAUSE, error);
}

static double now(const void *ode)
{
    return hx_ode_time(ode);
}

static const double *values(void *ode)
{
    return hx_ode_values(ode);
}

static void save_head(void *ode, hx_buffer *head)
{
    hx_ode_save(ode, head);
}

static void release(void *ode)
{
    hx_ode_free(ode);
}

const hx_solver hx_ode_solver = {.memory = memory,
                                 .create = create,
                                 .advance = advance,
                                 .time = now,
                                 .values = values,
                                 .save_head = save_head,
                                 .free = release};
