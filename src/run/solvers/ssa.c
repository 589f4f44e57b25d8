#include "run/solvers/solver.h"

#include "wellmixed/gillespie.h"

enum { FIRINGS_A_PAUSE = 200000, BYTES_AN_ITEM = 256 };

static double memory(const hx_plan *plan)
{
    return (double)BYTES_AN_ITEM * (plan->network->channel_count + plan->network->model->symbol_count);
}

static void *create(const hx_lattice_setup *setup, hx_saved_state *saved, hx_error *error)
{
    const hx_plan *plan = setup->plan;
    hx_gillespie *gillespie =
        hx_gillespie_create(&(hx_gillespie_setup){.network = plan->network,
                                                  .initial_values = plan->initial_values,
                                                  .molecules_per_amount = plan->molecules_per_amount,
                                                  .seed = setup->seed,
                                                  .replicate = setup->replicate},
                            error);
    if (!gillespie || !saved || hx_gillespie_load(gillespie, &saved->head, error))
        return gillespie;
    hx_gillespie_free(gillespie);
    return NULL;
}

static bool advance(void *gillespie, double until, hx_error *error)
{
    return hx_gillespie_advance(gillespie, until, FIRINGS_A_PAUSE, error);
}

static double now(const void *gillespie)
{
    return hx_gillespie_time(gillespie);
}

static const double *values(void *gillespie)
{
    return hx_gillespie_values(gillespie);
}

static void save_head(void *gillespie, hx_buffer *head)
{
    hx_gillespie_save(gillespie, head);
}

static void release(void *gillespie)
{
    hx_gillespie_free(gillespie);
}

static double count(const void *gillespie, int species)
{
    return hx_gillespie_count(gillespie, species);
}

static hx_performance measure(void *gillespie)
{
    return (hx_performance){.counts = {[HX_FIRINGS] = hx_gillespie_firings(gillespie)}};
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
