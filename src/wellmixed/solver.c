#include "wellmixed/solver.h"

#include "base/memory.h"
#include "wellmixed/gillespie.h"
#include "wellmixed/hybrid.h"
#include "wellmixed/ode.h"

#include <stdlib.h>

enum { FIRINGS_AS_LONG_AS_ODE_STEP = 1000 };

/* Exactly one of the three is set. */
struct hx_well_mixed {
    hx_gillespie *exact;
    hx_hybrid *hybrid;
    hx_ode *ode;
    const hx_network *network;
    const hx_choices *choices;
    bool taken_over;
};

/* By channel. The caller frees the result. */
static bool *treated_as(const hx_well_mixed *solver, hx_treatment treatment)
{
    bool *flags = hx_allocate((size_t)solver->network->channel_count, sizeof *flags);
    for (int c = 0; c < solver->network->channel_count; c++)
        flags[c] = solver->choices->treatments[c] == treatment;
    return flags;
}

static hx_hybrid *create_hybrid(const hx_well_mixed *solver, const hx_well_mixed_setup *setup,
                                const bool *active, hx_error *error)
{
    const hx_choices *choices = setup->choices;
    size_t count = (size_t)setup->network->model->species_count;
    bool *species = hx_allocate(count, sizeof *species), *channels = treated_as(solver, HX_TREAT_CONTINUOUS);
    double *peaks = hx_allocate(2 * count, sizeof *peaks), *thresholds = peaks + count;
    for (size_t s = 0; s < count; s++) {
        species[s] = choices->species[s].form == HX_FORM_CONTINUOUS;
        thresholds[s] = choices->species[s].threshold;
        peaks[s] = choices->species[s].peak;
    }
    hx_hybrid *hybrid =
        hx_hybrid_create(&(hx_hybrid_setup){setup->network, setup->initial_values,
                                            choices->molecules_per_amount, species, channels, active, peaks,
                                            thresholds, choices->longest_step, setup->seed, setup->replicate},
                         error);
    free(species);
    free(channels);
    free(peaks);
    return hybrid;
}

static hx_events *events_of(const hx_well_mixed *solver)
{
    return solver->hybrid ? hx_hybrid_events(solver->hybrid) : hx_gillespie_events(solver->exact);
}

static void watch_fields(const hx_well_mixed *solver)
{
    hx_events *events = events_of(solver);
    bool *fields = hx_rules_flags(events->rules);
    for (int s = 0; s < solver->network->model->species_count; s++)
        fields[events->rules->stores[s]] = solver->choices->species[s].form == HX_FORM_FIELD;
    hx_events_watch_sampled(events, fields);
    free(fields);
}

hx_well_mixed *hx_well_mixed_create(const hx_well_mixed_setup *setup, hx_error *error)
{
    hx_well_mixed solver = {.network = setup->network, .choices = setup->choices};
    bool *active = treated_as(&solver, HX_TREAT_COMPARTMENT);
    if (setup->choices->method == HX_METHOD_ODE)
        solver.ode = hx_ode_create(&(hx_ode_setup){.model = setup->network->model,
                                                   .initial_values = setup->initial_values,
                                                   .seed = setup->seed,
                                                   .replicate = setup->replicate},
                                   error);
    else if (setup->choices->method == HX_METHOD_HYBRID)
        solver.hybrid = create_hybrid(&solver, setup, active, error);
    else
        solver.exact = hx_gillespie_create(
            &(hx_gillespie_setup){.network = setup->network,
                                  .initial_values = setup->initial_values,
                                  .molecules_per_amount = setup->choices->molecules_per_amount,
                                  .active = active,
                                  .seed = setup->seed,
                                  .replicate = setup->replicate},
            error);
    free(active);
    if (solver.exact || solver.hybrid)
        watch_fields(&solver);
    return solver.exact || solver.hybrid || solver.ode ? hx_copy(&solver, 1, sizeof solver) : NULL;
}

void hx_well_mixed_listen(hx_well_mixed *solver, hx_event_listener listener)
{
    events_of(solver)->listener = listener;
}

bool hx_well_mixed_advance(hx_well_mixed *solver, double until, uint64_t budget, hx_error *error)
{
    if (solver->ode)
        return hx_ode_advance(solver->ode, until, budget / FIRINGS_AS_LONG_AS_ODE_STEP, error);
    return solver->hybrid ? hx_hybrid_advance(solver->hybrid, until, budget, error)
                          : hx_gillespie_advance(solver->exact, until, budget, error);
}

static void add_rules(hx_well_mixed *solver, bool loaded)
{
    solver->taken_over = true;
    bool *channels = treated_as(solver, HX_TREAT_RULE);
    if (solver->hybrid)
        hx_hybrid_add_channels(solver->hybrid, channels, loaded);
    else if (solver->exact)
        hx_gillespie_add_channels(solver->exact, channels, loaded);
    free(channels);
}

void hx_well_mixed_take_over(hx_well_mixed *solver)
{
    add_rules(solver, false);
}

bool hx_well_mixed_has_taken_over(const hx_well_mixed *solver)
{
    return solver->taken_over;
}

const bool *hx_well_mixed_dormant(const hx_well_mixed *solver)
{
    return solver->hybrid ? hx_hybrid_dormant(solver->hybrid) : NULL;
}

double hx_well_mixed_time(const hx_well_mixed *solver)
{
    return solver->ode      ? hx_ode_time(solver->ode)
           : solver->hybrid ? hx_hybrid_time(solver->hybrid)
                            : hx_gillespie_time(solver->exact);
}

uint64_t hx_well_mixed_firings(const hx_well_mixed *solver)
{
    return solver->ode      ? 0
           : solver->hybrid ? hx_hybrid_firings(solver->hybrid)
                            : hx_gillespie_firings(solver->exact);
}

uint64_t hx_well_mixed_steps(const hx_well_mixed *solver)
{
    return solver->hybrid ? hx_hybrid_steps(solver->hybrid) : 0;
}

double hx_well_mixed_count(const hx_well_mixed *solver, int species)
{
    return solver->hybrid ? hx_hybrid_count(solver->hybrid, species)
                          : hx_gillespie_count(solver->exact, species);
}

void hx_well_mixed_set_count(hx_well_mixed *solver, int species, double count)
{
    if (solver->hybrid)
        hx_hybrid_set_count(solver->hybrid, species, count);
    else
        hx_gillespie_set_count(solver->exact, species, count);
}

const double *hx_well_mixed_values(hx_well_mixed *solver)
{
    return solver->ode      ? hx_ode_values(solver->ode)
           : solver->hybrid ? hx_hybrid_values(solver->hybrid)
                            : hx_gillespie_values(solver->exact);
}

void hx_well_mixed_save(const hx_well_mixed *solver, hx_buffer *buffer)
{
    if (solver->choices->may_overflow)
        hx_buffer_put_u32(buffer, solver->taken_over);
    if (solver->ode)
        hx_ode_save(solver->ode, buffer);
    else if (solver->hybrid)
        hx_hybrid_save(solver->hybrid, buffer);
    else
        hx_gillespie_save(solver->exact, buffer);
}

bool hx_well_mixed_load(hx_well_mixed *solver, hx_cursor *cursor, hx_error *error)
{
    if (solver->choices->may_overflow && hx_cursor_u32(cursor))
        add_rules(solver, true);
    if (solver->ode)
        return hx_ode_load(solver->ode, cursor, error);
    return solver->hybrid ? hx_hybrid_load(solver->hybrid, cursor, error)
                          : hx_gillespie_load(solver->exact, cursor, error);
}

void hx_well_mixed_free(hx_well_mixed *solver)
{
    if (!solver)
        return;
    hx_gillespie_free(solver->exact);
    hx_hybrid_free(solver->hybrid);
    hx_ode_free(solver->ode);
    free(solver);
}
