#include "policy/fields.h"

#include "plan/conditions.h"
#include "policy/estimate.h"
#include "policy/field_lengths.h"
#include "policy/tuning.h"

#include <math.h>
#include <stddef.h>

/* What a condition asks of a field that cannot be simulated, or NULL. */
static const char *unsupported(const hx_policy *policy, const hx_condition *condition)
{
    const hx_network *network = policy->network;
    int species = condition->species;
    bool on_membrane = hx_species_is_on_membrane(policy->model, species);
    bool of_diffusion = condition->kind == HX_CONDITION_DIFFUSION || condition->kind == HX_CONDITION_SHEAR;
    if (of_diffusion && !isnan(hx_given_diffusion(policy->model, policy->settings, species)))
        return NULL;
    for (const hx_condition *other = policy->model->spatial->conditions; other != condition; other++)
        if (other->species == species && hx_conditions_clash(network, condition, other))
            return "a second parameter for the same axis or boundary";
    if (condition->kind == HX_CONDITION_VALUE ? !hx_species_moves(network, policy->settings, species)
                                              : hx_condition_is_zero(network, condition))
        return NULL;
    if (condition->kind == HX_CONDITION_SHEAR)
        return "anisotropic diffusion with a term off the diagonal";
    if (of_diffusion && on_membrane && !hx_is_isotropic(network, species))
        return "anisotropic diffusion on a membrane";
    if (hx_is_boundary_condition(condition) && condition->face != HX_NONE &&
        policy->settings->boundary == HX_BOUNDARY_PERIODIC)
        return "a boundary condition on a periodic wall";
    return hx_is_boundary_condition(condition) && condition->face == HX_NONE && on_membrane
               ? "a condition on a membrane's rim that names no face of the box"
               : NULL;
}

bool hx_refuse_condition(const hx_policy *policy, const hx_condition *condition, const char *feature)
{
    const hx_symbol *symbol = &policy->model->symbols[condition->symbol];
    return hx_fail(
        policy->error, HX_REFUSED,
        "line %d, parameter '%s': %s is not supported, and it would act on '%s'; remove it from the model",
        symbol->line, symbol->id, feature, hx_species_id(policy->model, condition->species));
}

/* In a model that gives some coefficients, a species without one does not diffuse. */
static double unstated_diffusion(const hx_policy *policy, int species)
{
    const hx_model *model = policy->model;
    bool any = false;
    for (int s = 0; s < model->species_count; s++)
        any |= model->species[s].diffusion != NULL;
    if (!any)
        hx_notes_add(policy->notes,
                     "species '%s' has no diffusion coefficient in the model, and gets %g um2/s",
                     hx_species_id(model, species), HX_DEFAULT_DIFFUSION * 1e12);
    return any ? 0 : HX_DEFAULT_DIFFUSION;
}

/* A coefficient that varies counts with its value in the middle of the box, at the start. */
static bool choose_diffusion(hx_policy *policy, int species)
{
    const hx_model *model = policy->model;
    const char *id = hx_species_id(model, species);
    const hx_expr *stated = model->species[species].diffusion;
    double value = hx_given_diffusion(model, policy->settings, species);
    if (isnan(value))
        value = stated ? hx_expr_evaluate(stated, policy->network->initial_values)
                       : unstated_diffusion(policy, species);
    bool valid = isfinite(value) && value >= 0;
    policy->choices->species[species].diffusion = valid ? value : 0;
    return valid || hx_diffuses_unevenly(policy->network, policy->settings, species) ||
           hx_fail(policy->error, HX_INVALID,
                   "the diffusion coefficient of '%s' is %g um2/s; give one with -D %s=VALUE", id,
                   value * 1e12, id);
}

/* A species that a rate rule drives moves like a field. */
static bool is_driven(const hx_policy *policy, int species)
{
    const hx_species *entry = &policy->model->species[species];
    return policy->model->symbols[entry->symbol].rate && !entry->boundary && entry->diffusion &&
           policy->model->spatial->mappings[entry->compartment].domain != HX_NONE;
}

/* One that only events refill does not grow from its troughs. */
static bool is_made(const hx_network *network, int species)
{
    const hx_channel_list *writers = &network->writers[species];
    for (int n = 0; n < writers->count; n++)
        if (hx_channel_change(&network->channels[writers->items[n]], species) > 0)
            return true;
    return false;
}

bool hx_choose_field_diffusion(hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        hx_species_choice *chosen = &policy->choices->species[s];
        if (chosen->form != HX_FORM_FIELD && !is_driven(policy, s))
            continue;
        HX_EACH_CONDITION(condition, policy->model->spatial, s)
        if (unsupported(policy, condition))
            return hx_refuse_condition(policy, condition, unsupported(policy, condition));
        chosen->peak = policy->forecast.peak[s] * policy->choices->molecules_per_amount;
        double trough = is_made(policy->network, s) ? policy->species[s].vital_level : INFINITY;
        chosen->threshold =
            isfinite(trough) ? HX_BELOW_TROUGH * trough * policy->choices->molecules_per_amount : 0;
        if (!choose_diffusion(policy, s))
            return false;
    }
    return true;
}

double hx_affordable_edge(const hx_policy *policy, double edge)
{
    double most = policy->model->spatial->dimensions == 1 ? HX_MOST_UNKNOWNS_ON_LINE : HX_MOST_FIELD_UNKNOWNS;
    while (hx_field_unknowns(policy, edge) > most)
        edge *= 1.03125;
    return edge;
}

double hx_field_cell_edge(const hx_policy *policy)
{
    return hx_affordable_edge(policy, hx_field_resolution_wanted(policy).edge);
}

double hx_field_seconds(const hx_policy *policy, double edge)
{
    return hx_field_unknowns(policy, edge) * HX_FIELD_SECONDS;
}
