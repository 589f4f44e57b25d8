#include "policy/scale.h"

#include "base/memory.h"
#include "model/spatial.h"
#include "policy/abundances.h"
#include "policy/collisions.h"
#include "policy/division.h"
#include "policy/forms.h"
#include "policy/fragility.h"
#include "policy/placement.h"
#include "policy/scarcity.h"
#include "policy/shapes.h"
#include "policy/thinning.h"
#include "policy/tuning.h"
#include "policy/volume.h"

#include <math.h>

static bool is_physical(const hx_policy *policy, const hx_abundances *found)
{
    double density = found->ordinary * policy->model->molecules_per_amount / found->volume;
    if (found->total == 0)
        return found->volume > 1e-24 && found->volume < 1e-9;
    return density >= HX_LEAST_DENSITY && density <= HX_MOST_DENSITY;
}

static void scale_geometry(hx_policy *policy, const hx_abundances *found, double *scale)
{
    if (!policy->volume)
        policy->volume = found->volume;
    if (!policy->builder.shaped)
        *scale *= policy->volume / found->volume;
    if (policy->scale_source != HX_SCALE_FREE || found->total == 0)
        return;
    bool fields = policy->field_edge > 0;
    if ((fields || policy->settings->particles.count > 0) && hx_geometry_holds_particles(policy))
        return;
    if (hx_model_was_shaped(policy->model) && policy->plan->solver == HX_SOLVER_LATTICE && !fields) {
        hx_thin_shaped_model(policy);
        return;
    }
    double literal = *scale * found->total;
    bool too_few = literal < 1 && *scale != 1;
    double countable = HX_MOST_IN_POOLS / found->counted;
    if (!too_few && literal <= HX_MOST_LITERAL_IN_GEOMETRY && *scale <= countable &&
        *scale <= hx_geometry_capacity(policy, false))
        return;
    double chosen = hx_round_down(
        fmin(fmin(hx_geometry_capacity(policy, true), countable) * found->total, HX_MOST_CHOSEN / 2));
    hx_notes_warn(policy->notes,
                  "the geometry would hold %.3g molecules, too %s to simulate; the kinetics are kept with "
                  "about %.3g, so the noise is not the cell's (--molecules sets the number)",
                  literal, too_few ? "few" : "many", chosen);
    *scale = chosen / found->total;
}

/* Whether the model as written has a species that reacts with so few molecules that its noise shows. */
static bool has_scarce_species(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        double peak = policy->forecast.peak[s] * policy->model->molecules_per_amount;
        bool reacts = policy->network->writers[s].count > 0 &&
                      policy->network->readers[policy->model->species[s].symbol].count > 0;
        if (policy->network->roles[s] == HX_ROLE_MOLECULES && reacts && peak >= HX_LEAST_START &&
            peak < HX_SCARCE_COUNT)
            return true;
    }
    return false;
}

static bool keeps_literal_counts(const hx_policy *policy, const hx_abundances *found)
{
    double literal = policy->model->molecules_per_amount, total = found->ordinary * literal, seconds = 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        seconds += policy->forecast.extent[c] * literal * policy->firing_costs[c];
    if (found->total == 0)
        return true;
    if (found->counted * literal > HX_MOST_IN_POOLS || hx_has_arbitrary_units(policy, total))
        return false;
    return (total <= HX_MOST_LITERAL && seconds <= HX_SECONDS_FOR_LITERAL) || has_scarce_species(policy);
}

static void integrate_reaction_of(hx_policy *policy, int channel)
{
    const hx_network *network = policy->network;
    hx_choices *choices = policy->choices;
    for (int other = 0; other < network->channel_count; other++)
        if (network->channels[other].reaction == network->channels[channel].reaction)
            choices->treatments[other] = HX_TREAT_CONTINUOUS;
}

/* Without a geometry a field is even, and so is one real number. */
static void integrate_asked_fields(hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count && policy->choices->method != HX_METHOD_ODE; s++) {
        if (!hx_is_listed(policy, &policy->settings->fields, s))
            continue;
        policy->choices->species[s].form = HX_FORM_CONTINUOUS;
        policy->choices->species[s].threshold = 0;
        for (int n = 0; n < policy->network->writers[s].count; n++)
            integrate_reaction_of(policy, policy->network->writers[s].items[n]);
        hx_set_method(policy, HX_METHOD_HYBRID, policy->choices);
        hx_notes_add(
            policy->notes,
            "the model has no geometry, so the field '%s' is one continuous number (--shape gives it one)",
            hx_species_id(policy->model, s));
    }
}

static void integrate_logistic_laws(hx_policy *policy)
{
    const hx_network *network = policy->network;
    for (int c = 0; c < network->channel_count; c++) {
        if (!hx_runs_backwards(policy, c, policy->choices->molecules_per_amount))
            continue;
        integrate_reaction_of(policy, c);
        hx_set_method(policy, HX_METHOD_HYBRID, policy->choices);
        hx_notes_add(
            policy->notes,
            "reaction '%s' is continuous, since its law changes sign at one of the model's molecules",
            hx_reaction_id(network, c));
    }
}

/* Returns whether the user's options fixed the scale. */
static bool scale_boxes(hx_policy *policy, const hx_abundances *found, double *scale)
{
    double literal = *scale;
    policy->physical = is_physical(policy, found);
    if (policy->scale_source == HX_SCALE_BY_MOLECULES && found->total > 0) {
        *scale = policy->settings->molecules / found->total;
        return true;
    }
    if (policy->scale_source == HX_SCALE_BY_VOLUME && policy->physical) {
        *scale *= policy->volume / found->volume;
        return true;
    }
    hx_choose_forms(policy, found, keeps_literal_counts(policy, found));
    if (*scale != literal && policy->choices->method != HX_METHOD_ODE)
        hx_notes_add(policy->notes,
                     "taken literally the model has %.3g molecules at its peak; its kinetics are kept with "
                     "about %.3g (--molecules sets the number)",
                     found->total * literal, found->total * *scale);
    return false;
}

static bool take_given_volume(hx_policy *policy)
{
    const hx_settings *settings = policy->settings;
    policy->volume = settings->volume;
    if (!settings->size[0] || !settings->radius)
        return true;
    policy->volume = hx_given_voxels(settings) * hx_voxel_volume(settings->radius);
    if (settings->volume && fabs(policy->volume / settings->volume - 1) > 0.02)
        return hx_fail(policy->error, HX_USAGE,
                       "--size and --radius make a volume of %.4g fL, but --volume is %.4g fL; give any two",
                       policy->volume * 1e18, settings->volume * 1e18);
    return true;
}

static void mark_mixed(hx_policy *policy)
{
    const hx_model *model = policy->model;
    for (int s = 0; s < model->species_count; s++) {
        bool outside =
            model->spatial && model->spatial->mappings[model->species[s].compartment].domain == HX_NONE;
        policy->species[s].mixed =
            outside || model->species[s].well_mixed || hx_is_listed(policy, &policy->settings->well_mixed, s);
    }
}

bool hx_choose_scale(hx_policy *policy)
{
    if (!take_given_volume(policy))
        return false;
    hx_abundances all = hx_abundances_measure(policy);
    mark_mixed(policy);
    if (policy->plan->solver == HX_SOLVER_LATTICE &&
        (!hx_check_asked_forms(policy) || (policy->model->spatial && !hx_divide_species(policy))))
        return false;
    if (policy->field_edge > 0 && !hx_has_whole_species(policy))
        return true;
    if (policy->field_edge > 0)
        all = hx_abundances_measure(policy);
    policy->could_collide = hx_allocate((size_t)policy->network->channel_count, sizeof(bool));
    for (int c = 0; c < policy->network->channel_count; c++)
        policy->could_collide[c] = hx_can_collide(policy, c);
    hx_abundances found = hx_abundances_measure(policy);
    if (found.total == 0)
        found = all;
    found.counted = all.total;
    double *scale = &policy->choices->molecules_per_amount;
    bool fixed = true;
    if (!policy->model->spatial) {
        fixed = scale_boxes(policy, &found, scale);
        if (fixed && policy->plan->solver != HX_SOLVER_ODE)
            integrate_logistic_laws(policy);
        if (policy->plan->solver == HX_SOLVER_LATTICE)
            integrate_asked_fields(policy);
    } else {
        scale_geometry(policy, &found, scale);
        if (policy->scale_source == HX_SCALE_BY_MOLECULES && found.total > 0)
            *scale = policy->settings->molecules / found.total;
    }
    if (policy->plan->solver != HX_SOLVER_ODE && !(*scale > 0 && found.counted * *scale < 9e15))
        return hx_fail(
            policy->error, HX_REFUSED,
            "the run would need %.3g molecules, more than can be counted; use --molecules or --solver ode",
            found.counted * *scale);
    if (fabs(*scale / policy->model->molecules_per_amount - 1) > 1e-4)
        hx_notes_add(policy->notes, "the run has %.4g times the model's literal number of molecules",
                     *scale / policy->model->molecules_per_amount);
    if (policy->plan->solver != HX_SOLVER_ODE)
        hx_round_scarce_species(policy, fixed);
    if (policy->plan->solver != HX_SOLVER_LATTICE)
        return true;
    hx_choose_particles(policy, &found);
    if (!policy->model->spatial)
        hx_choose_volume(policy, &found);
    return true;
}
