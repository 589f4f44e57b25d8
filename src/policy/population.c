#include "policy/population.h"

#include "plan/population.h"
#include "plan/transport.h"
#include "policy/abundances.h"
#include "policy/transport.h"
#include "policy/tuning.h"

#include <math.h>
#include <stddef.h>

static bool states_any_diffusion(const hx_model *model)
{
    for (int s = 0; s < model->species_count; s++)
        if (model->species[s].diffusion)
            return true;
    return false;
}

static bool stated_diffusion(hx_policy *policy, int species, double *value)
{
    const hx_expr *formula = policy->model->species[species].diffusion;
    const char *id = hx_species_id(policy->model, species);
    int count;
    const int *slots = hx_expr_slots(formula, &count);
    for (int n = 0; n < count; n++)
        if (policy->network->varies[slots[n]])
            return hx_fail(policy->error, HX_REFUSED,
                           "the diffusion coefficient of '%s' varies, which needs a model with a geometry; "
                           "give a fixed one with -D %s=VALUE",
                           id, id);
    *value = hx_expr_evaluate(formula, policy->network->initial_values);
    if (!isfinite(*value) || *value < 0)
        return hx_fail(policy->error, HX_INVALID,
                       "the diffusion coefficient of '%s' is %g um2/s; give one with -D %s=VALUE", id,
                       *value * 1e12, id);
    return true;
}

/* `rest_immobile`: the model gives diffusion coefficients, so a species without one does not diffuse. */
static bool find_diffusion(hx_policy *policy, int species, bool rest_immobile)
{
    const char *id = hx_species_id(policy->model, species);
    double *value = &policy->plan->species[species].diffusion;
    const hx_transport *transport = policy->plan->species[species].transport;
    *value = hx_given_diffusion(policy->model, policy->settings, species);
    if (transport && transport->coefficients > 0)
        hx_find_largest_diffusion(policy, species);
    if (!isnan(*value))
        return true;
    if (policy->model->species[species].diffusion)
        return stated_diffusion(policy, species, value);
    policy->species[species].default_diffusion = !rest_immobile;
    *value = rest_immobile ? 0 : HX_DEFAULT_DIFFUSION;
    if (rest_immobile)
        hx_notes_add(policy->notes,
                     "species '%s' has no diffusion coefficient in the model, and does not move", id);
    return true;
}

static const char *region_name(const hx_policy *policy, int region)
{
    for (int c = 0; c < policy->model->compartment_count; c++)
        if (policy->plan->compartment_regions[c] == region)
            return policy->model->symbols[policy->model->compartments[c].symbol].id;
    return "the lattice";
}

static bool check_room(hx_policy *policy, int region)
{
    hx_plan *plan = policy->plan;
    double start = 0, own_start = 0, voxels = (double)plan->space.regions[region].voxels;
    for (int s = 0; s < plan->species_count; s++) {
        if (policy->builder.regions[s] != region)
            continue;
        start += (double)plan->species[s].count;
        own_start += s < policy->model->species_count ? (double)plan->species[s].count : 0;
    }
    double peak = start - own_start +
                  fmax(own_start, hx_particles_in(policy, plan->compartment_regions, region) *
                                      policy->choices->molecules_per_amount);
    policy->choices->peak_molecules += peak;
    /* Molecules that share sites do not hinder one another, as long as few sites are full. */
    if (plan->space.regions[region].membrane)
        voxels *= hx_plan_site_capacity(plan);
    if (start > voxels)
        return hx_fail(
            policy->error, HX_REFUSED,
            "'%s' starts with %.0f molecules, but has %.0f voxels; lower --radius or --molecules, or "
            "keep the most abundant species off the lattice with --field or --well-mixed",
            region_name(policy, region), start, voxels);
    if (own_start > HX_CROWDED * voxels || peak - start + own_start > 2 * HX_CROWDED * voxels)
        hx_notes_warn(policy->notes,
                      "'%s' is %.0f%% full at the start%s, so molecules diffuse more slowly than their "
                      "coefficients say; a lower --radius makes more room",
                      region_name(policy, region), 100 * start / voxels,
                      peak > 1.5 * start ? " and may fill further" : "");
    return true;
}

bool hx_choose_population(hx_policy *policy)
{
    const hx_model *model = policy->model;
    for (int s = 0; s < model->species_count; s++) {
        hx_species_choice *chosen = &policy->choices->species[s];
        chosen->peak = policy->forecast.peak[s] * policy->choices->molecules_per_amount;
        if (hx_is_placed(policy, s))
            chosen->form = HX_FORM_PARTICLES;
    }
    if (!hx_plan_add_species(&policy->builder))
        return false;
    bool rest_immobile = model->spatial && states_any_diffusion(model);
    for (int s = 0; s < model->species_count; s++)
        if (policy->builder.regions[s] != HX_NONE && !find_diffusion(policy, s, rest_immobile))
            return false;
    for (int region = 0; region < policy->plan->space.region_count; region++)
        if (!check_room(policy, region))
            return false;
    return true;
}
