#include "policy/policy.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "mesh/refusals.h"
#include "plan/encounters.h"
#include "plan/faces.h"
#include "plan/rules.h"
#include "plan/walks.h"
#include "policy/attempts.h"
#include "policy/boxes.h"
#include "policy/cost.h"
#include "policy/diffusion.h"
#include "policy/division.h"
#include "policy/encounters.h"
#include "policy/field_lengths.h"
#include "policy/fragility.h"
#include "policy/grain.h"
#include "policy/intervals.h"
#include "policy/mesh.h"
#include "policy/pde.h"
#include "policy/placement.h"
#include "policy/population.h"
#include "policy/scale.h"
#include "policy/shapes.h"
#include "policy/space.h"
#include "policy/tiles.h"
#include "policy/tolerance.h"
#include "policy/transport.h"
#include "policy/tuning.h"
#include "policy/walks.h"

#include <stdlib.h>

static hx_scale_source scale_source(const hx_model *model, const hx_settings *settings)
{
    if (settings->molecules)
        return HX_SCALE_BY_MOLECULES;
    if (settings->volume || (settings->size[0] && settings->radius))
        return HX_SCALE_BY_VOLUME;
    return model->spatial && (settings->size[0] || settings->radius) ? HX_SCALE_BY_GEOMETRY : HX_SCALE_FREE;
}

static bool has_free_motion(const hx_model *model, const hx_settings *settings)
{
    return !model->spatial && settings->diffusion_count == 0 && settings->tracked.count == 0 &&
           settings->crowding == 0 && !settings->scans_crowding && settings->radius == 0 &&
           settings->size[0] == 0 && settings->rates != HX_RATES_INTRINSIC;
}

/* Marks what rate rules and events read or set, and returns whether there are any. */
static bool mark_supervised(const hx_model *model, bool *marked)
{
    bool any = model->event_count > 0;
    for (int n = 0; n < model->symbol_count; n++) {
        any |= model->symbols[n].rate != NULL;
        hx_model_mark_reads(model, model->symbols[n].rate, marked);
    }
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++) {
        hx_model_mark_reads(model, event->trigger, marked);
        for (int n = 0; n < event->assignment_count; n++) {
            hx_model_mark_reads(model, event->assignments[n].value, marked);
            marked[event->assignments[n].symbol] = true;
        }
    }
    return any;
}

static bool choose_space(hx_policy *policy, const hx_sharing *sharing)
{
    const hx_model *model = policy->model;
    if (!(policy->builder.shaped ? hx_choose_grid(policy) : hx_choose_boxes(policy)))
        return false;
    policy->choices->site_capacity = hx_site_capacity(policy);
    hx_plan_add_space(&policy->builder, NULL, sharing);
    if (policy->builder.shaped)
        hx_geometry_warn(model, &policy->plan->space, policy->notes);
    return true;
}

/* Diffusion coefficients and treatments are tried out on the plan, and become choices once they stand. */
static void adopt_from_plan(hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        policy->choices->species[s].diffusion = policy->plan->species[s].diffusion;
    for (int c = 0; c < policy->network->channel_count; c++)
        policy->choices->treatments[c] = policy->plan->treatments[c];
}

static bool choose_lattice(hx_policy *policy, const hx_sharing *sharing)
{
    if (!choose_space(policy, sharing) || !hx_choose_population(policy))
        return false;
    hx_plan_add_rules(&policy->builder);
    hx_choose_rules(policy);
    hx_choose_default_diffusion(policy);
    if (!hx_choose_paces(policy) || !hx_check_encounters(policy))
        return false;
    adopt_from_plan(policy);
    hx_plan_add_probabilities(&policy->builder);
    if (!hx_plan_add_faces(&policy->builder) || !hx_check_flows(policy))
        return false;
    hx_choose_walks(policy);
    hx_plan_add_walks(&policy->builder);
    policy->plan->peak_molecules = policy->choices->peak_molecules;
    hx_choose_tiles_among_fields(policy->plan,
                                 policy->field_edge > 0 ? hx_field_unknowns(policy, policy->field_edge) : 0,
                                 policy->choices->tiles);
    if (policy->field_edge == 0)
        policy->choices->tile_row = hx_choose_tile_row(policy->plan, policy->choices->tiles);
    if (!hx_choose_mesh(policy))
        return false;
    if (policy->field_edge > 0) {
        hx_warn_of_grain(policy);
        policy->choices->tolerance = hx_choose_field_tolerance(policy, HX_FIELD_TOLERANCE);
    }
    hx_choose_intervals(policy);
    hx_judge_space(policy);
    return true;
}

static void make_forecast(hx_policy *policy)
{
    hx_forecast forecast = hx_forecast_make(policy->network, policy->settings->end_time);
    policy->forecast = forecast;
    if (!forecast.complete && policy->plan->solver < HX_SOLVER_ODE)
        hx_notes_warn(policy->notes, "the ODE pre-run stopped before the end time, so counts and cost may be "
                                     "higher than planned");
    for (int s = 0; policy->builder.shaped && s < policy->model->species_count; s++) {
        double peak = hx_peak_with_flows(policy, s, forecast.peak[s]);
        forecast.mean[s] += (peak - forecast.peak[s]) / 2;
        forecast.peak[s] = peak;
    }
}

static bool choose(hx_policy *policy, const hx_sharing *sharing)
{
    hx_solver_kind solver = policy->plan->solver;
    if (solver == HX_SOLVER_PDE) {
        make_forecast(policy);
        hx_find_fragile_species(policy);
        return hx_choose_pde(policy, sharing);
    }
    if (solver != HX_SOLVER_LATTICE && hx_has_boundary_flows(policy->network))
        hx_notes_warn(policy->notes,
                      "the model has boundary conditions, which act only with --solver lattice or pde");
    if (solver != HX_SOLVER_LATTICE && policy->model->spatial)
        hx_warn_of_ignored_position(policy->network, policy->notes);
    if (solver == HX_SOLVER_ODE && policy->scale_source != HX_SCALE_BY_MOLECULES &&
        policy->scale_source != HX_SCALE_BY_VOLUME)
        return true;
    make_forecast(policy);
    hx_measure_unit_costs(policy);
    hx_find_fragile_species(policy);
    if (!hx_choose_scale(policy))
        return false;
    if (policy->field_edge > 0 && !hx_has_whole_species(policy))
        return hx_choose_pde(policy, sharing);
    hx_plan_add_scale(&policy->builder);
    if (solver == HX_SOLVER_LATTICE && !choose_lattice(policy, sharing))
        return false;
    if (solver != HX_SOLVER_ODE)
        hx_estimate_cost(policy);
    return true;
}

static void start_policy(hx_policy *policy, const hx_network *network, const hx_settings *settings,
                         hx_error *error)
{
    const hx_model *model = network->model;
    hx_choices *choices = hx_choices_create(network);
    /* The rate rules and events of a model that was put into shapes were written for whole compartments. */
    choices->pointwise = model->spatial && !hx_model_was_shaped(model);
    *policy = (hx_policy){
        network,
        model,
        settings,
        choices,
        &choices->notes,
        error,
        .builder = hx_plan_builder_start(network, settings, choices, &choices->notes, error),
        .scale_source = scale_source(model, settings),
        .free_motion = has_free_motion(model, settings),
        .species = hx_allocate((size_t)model->species_count + HX_NOWHERE, sizeof(hx_policy_species)),
        .supervised = hx_allocate((size_t)model->symbol_count, sizeof(bool))};
    policy->plan = policy->builder.plan;
    policy->has_supervisors = mark_supervised(model, policy->supervised);
}

/* All but its choices. */
static void free_policy(hx_policy *policy)
{
    hx_plan_builder_free(&policy->builder);
    hx_forecast_free(&policy->forecast);
    free(policy->could_collide);
    free(policy->collides);
    free(policy->firing_costs);
    free(policy->species);
    free(policy->supervised);
}

static void start_next_attempt(hx_policy *policy)
{
    hx_attempt next = policy->chose_fields ? HX_FIELDS_FOR_ALL : policy->attempt + 1;
    hx_misfit misfit = hx_misfit_of(policy);
    free_policy(policy);
    hx_choices_free(policy->choices);
    start_policy(policy, policy->network, policy->settings, policy->error);
    policy->attempt = next;
    policy->misfit = misfit;
}

static void tell_of_fast_reactions(const hx_policy *policy)
{
    const hx_network *network = policy->network;
    for (int c = 0; c < network->channel_count; c++) {
        int reaction = network->channels[c].reaction;
        if (!policy->model->reactions[reaction].fast ||
            (c > 0 && network->channels[c - 1].reaction == reaction))
            continue;
        if (policy->choices->treatments[c] == HX_TREAT_FIELD &&
            policy->model->reactions[reaction].local_compartment != HX_NONE)
            hx_notes_add(policy->notes, "reaction '%s' is marked as fast, and is held at equilibrium",
                         hx_reaction_id(network, c));
        else
            hx_notes_warn(policy->notes,
                          "VCell holds reaction '%s' at equilibrium; here it runs at the rate of its law",
                          hx_reaction_id(network, c));
    }
}

hx_choices *hx_policy_choose(const hx_network *network, const hx_settings *settings,
                             const hx_sharing *sharing, hx_space *surveyed, hx_notes *notes, hx_error *error)
{
    hx_policy policy;
    start_policy(&policy, network, settings, error);
    bool chosen;
    while (hx_wants_more_fields(&policy, !(chosen = choose(&policy, sharing))))
        start_next_attempt(&policy);
    hx_choices *choices = chosen ? policy.choices : NULL;
    if (chosen) {
        tell_of_fast_reactions(&policy);
        *surveyed = policy.plan->space;
        policy.plan->space.regions = NULL;
    } else {
        hx_notes_append(notes, &policy.choices->notes);
        hx_choices_free(policy.choices);
    }
    free_policy(&policy);
    return choices;
}
