#include "policy/scale.h"

#include "model/spatial.h"
#include "policy/abundances.h"
#include "policy/scarcity.h"
#include "policy/shapes.h"
#include "policy/thinning.h"
#include "policy/tuning.h"

#include <math.h>

/* To a number of the series 1, 2, 5, 10. */
static double round_down(double value)
{
    double decade = pow(10, floor(log10(value) + 1e-9)), digit = value / decade * (1 + 1e-8);
    return decade * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

static bool is_listed(const hx_policy *policy, const hx_id_list *list, int species)
{
    for (int n = 0; n < list->count; n++)
        if (hx_model_find(policy->model, list->ids[n]) == policy->model->species[species].symbol)
            return true;
    return false;
}

/* Seconds of run time for each molecule in a unit of amount. */
static double firing_cost(const hx_policy *policy)
{
    double extent = 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        extent += policy->forecast.extent[c];
    return extent * HX_FIRING_COST;
}

/* Hops a time unit at which the fastest collision has a probability of about a half on a dilute lattice. */
static double colliding_hop_rate(const hx_policy *policy, double amount)
{
    const hx_network *network = policy->network;
    double fastest = 0;
    for (int c = 0; c < network->channel_count; c++)
        if (network->channels[c].elementary && hx_channel_order(&network->channels[c]) == 2)
            fastest = fmax(fastest, hx_channel_constant(network, &network->channels[c]));
    return fastest * amount / HX_DILUTE;
}

static double hop_cost(const hx_policy *policy, const hx_abundances *found)
{
    return colliding_hop_rate(policy, found->ordinary) * found->ordinary * policy->settings->end_time *
           HX_HOP_COST;
}

static double lattice_voxels(const hx_settings *settings)
{
    if (settings->size[0])
        return (double)settings->size[0] * settings->size[1] * settings->size[2];
    return settings->volume && settings->radius ? settings->volume / hx_voxel_volume(settings->radius)
                                                : INFINITY;
}

/* The scale for the bulk of the molecules, raised for as many of the scarce species as can be afforded. */
static double affordable_scale(const hx_policy *policy, const hx_abundances *found)
{
    double wanted = fmin(fmax(HX_USUAL_MOLECULES / found->ordinary, HX_AMPLE_START / found->scarcest),
                         HX_MOST_CHOSEN / found->ordinary);
    double cost = firing_cost(policy);
    double scale = fmin(wanted, fmax(HX_FEWEST_CHOSEN / found->ordinary,
                                     HX_USUAL_SECONDS / (cost + hop_cost(policy, found))));
    double most = fmin(HX_SECONDS_FOR_SCARCE / cost, HX_MOST_IN_POOLS / found->counted);
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_start_matters(policy, s) && HX_SCANT_START / 2.0 / policy->forecast.initial[s] <= most)
            scale = fmax(scale, fmin(HX_SCANT_START / policy->forecast.initial[s], most));
    return fmin(scale, HX_DILUTE * lattice_voxels(policy->settings) / found->ordinary);
}

static bool starts_whole(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        double count = policy->forecast.initial[s] * policy->model->molecules_per_amount;
        if (policy->network->roles[s] == HX_ROLE_MOLECULES && fabs(count - round(count)) > 0.02 * count)
            return false;
    }
    return true;
}

static bool counts_are_feasible(const hx_policy *policy, const hx_abundances *found)
{
    double literal = policy->model->molecules_per_amount, total = found->ordinary * literal;
    bool too_slow =
        literal != 1 && total > HX_USUAL_MOLECULES && firing_cost(policy) * literal > HX_SECONDS_FOR_LITERAL;
    if (total > HX_MOST_LITERAL || found->counted * literal > HX_MOST_IN_POOLS || too_slow)
        return false;
    return found->total == 0 || total >= HX_FEWEST_LITERAL || starts_whole(policy);
}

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
    if (hx_model_was_shaped(policy->model) && policy->plan->solver == HX_SOLVER_LATTICE) {
        hx_thin_shaped_model(policy);
        return;
    }
    double literal = *scale * found->total;
    bool too_few = literal < 1 && *scale != 1;
    double countable = HX_MOST_IN_POOLS / found->counted;
    if (!too_few && literal <= HX_MOST_LITERAL_IN_GEOMETRY && *scale <= countable &&
        *scale <= hx_geometry_capacity(policy, false))
        return;
    double chosen = round_down(
        fmin(fmin(hx_geometry_capacity(policy, true), countable) * found->total, HX_MOST_CHOSEN / 2));
    hx_notes_warn(policy->notes,
                  "the geometry would hold %.3g molecules, too %s to simulate; the kinetics are kept with "
                  "about %.3g, so the noise is not the cell's (--molecules sets the number)",
                  literal, too_few ? "few" : "many", chosen);
    *scale = chosen / found->total;
}

/* Where the model's own volume means nothing: the largest that the default diffusion coefficient mixes
 * well within the time that its reactions take. */
static double mixed_volume(const hx_policy *policy, const hx_abundances *found, double scale)
{
    double voxels = fmax(fmin(found->ordinary * scale, HX_MOST_LITERAL) / HX_DILUTE, HX_FEWEST_VOXELS);
    voxels = policy->settings->size[0] ? lattice_voxels(policy->settings) : voxels;
    double end_time = policy->settings->end_time ? policy->settings->end_time : 1;
    double colliding = colliding_hop_rate(policy, voxels * HX_DILUTE / scale);
    double cheap = HX_INSTANT_SECONDS / (voxels * HX_DILUTE * end_time * HX_HOP_COST);
    double hop_rate = fmax(fmax(HX_ENOUGH_HOPS * colliding, fmin(HX_AMPLE_HOPS * colliding, cheap)),
                           HX_FEWEST_STEPS / end_time);
    double radius = sqrt(1.5 * HX_DEFAULT_DIFFUSION * policy->model->seconds_per_time / hop_rate);
    return round_down(voxels *
                      hx_voxel_volume(fmin(fmax(radius, HX_FINEST_FREE_RADIUS), HX_COARSEST_FREE_RADIUS)));
}

static void scale_boxes(hx_policy *policy, const hx_abundances *found, double *scale)
{
    double literal = *scale;
    bool physical = is_physical(policy, found);
    if (policy->scale_source == HX_SCALE_BY_MOLECULES && found->total > 0) {
        *scale = policy->settings->molecules / found->total;
    } else if (policy->scale_source == HX_SCALE_BY_VOLUME && physical) {
        *scale *= policy->volume / found->volume;
    } else if (!counts_are_feasible(policy, found)) {
        double affordable = affordable_scale(policy, found), per_volume = literal / found->volume;
        *scale = physical ? round_down(affordable / per_volume) * per_volume : round_down(affordable);
        policy->scale_chosen = true;
    }
    if (policy->scale_chosen && *scale != literal)
        hx_notes_add(policy->notes,
                     "taken literally the model has %.3g molecules at its peak; its kinetics are kept with "
                     "about %.3g (--molecules sets the number)",
                     found->total * literal, found->total * *scale);
    if (policy->volume || policy->plan->solver != HX_SOLVER_LATTICE)
        return;
    if (physical)
        policy->volume = found->volume * (*scale / literal);
    else if (!policy->settings->radius)
        policy->volume = mixed_volume(policy, found, *scale);
    if (!physical)
        hx_notes_add(policy->notes,
                     "the model's concentrations are not physical, so the lattice gets a volume in which its "
                     "molecules are dilute and well mixed (--volume sets it)");
    else if (*scale != literal)
        hx_notes_add(policy->notes,
                     "the model's concentrations are kept in a volume of %.3g fL (--volume sets it)",
                     policy->volume * 1e18);
}

/* The least peak of a species that is to stay off the lattice. */
static double pool_threshold(const hx_policy *policy, const hx_abundances *found)
{
    const hx_settings *settings = policy->settings;
    double scale = policy->choices->molecules_per_amount;
    bool literal = scale == policy->model->molecules_per_amount && !policy->scale_chosen;
    bool asked = policy->scale_source != HX_SCALE_FREE || policy->model->spatial || literal;
    double room = asked ? HX_MOST_LITERAL : fmin(HX_MOST_CHOSEN, HX_DILUTE * lattice_voxels(settings));
    double threshold = found->total * scale > room ? found->pool : INFINITY;
    while (!asked && hx_particles_below(policy, threshold) * scale > 2.5 * HX_MOST_CHOSEN)
        threshold = fmin(threshold, found->total) / 2;
    return threshold;
}

static void set_pools_aside(hx_policy *policy, const hx_abundances *found)
{
    double threshold = pool_threshold(policy, found);
    for (int s = 0; s < policy->model->species_count; s++) {
        if (!hx_is_placed(policy, s) || policy->forecast.peak[s] < threshold ||
            is_listed(policy, &policy->settings->tracked, s))
            continue;
        policy->species[s].mixed = true;
        hx_notes_add(policy->notes,
                     "species '%s' is a pool of up to %.3g molecules, and is kept off the lattice",
                     hx_species_id(policy->model, s),
                     policy->forecast.peak[s] * policy->choices->molecules_per_amount);
    }
}

static bool take_given_volume(hx_policy *policy)
{
    const hx_settings *settings = policy->settings;
    policy->volume = settings->volume;
    if (!settings->size[0] || !settings->radius)
        return true;
    policy->volume = lattice_voxels(settings) * hx_voxel_volume(settings->radius);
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
            outside || model->species[s].well_mixed || is_listed(policy, &policy->settings->well_mixed, s);
    }
}

bool hx_choose_scale(hx_policy *policy)
{
    if (!take_given_volume(policy))
        return false;
    hx_abundances all = hx_abundances_measure(policy);
    mark_mixed(policy);
    hx_abundances found = hx_abundances_measure(policy);
    if (found.total == 0)
        found = all;
    found.counted = all.total;
    double *scale = &policy->choices->molecules_per_amount;
    if (!policy->model->spatial) {
        scale_boxes(policy, &found, scale);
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
    if (policy->plan->solver == HX_SOLVER_LATTICE)
        set_pools_aside(policy, &found);
    if (policy->plan->solver != HX_SOLVER_ODE)
        hx_round_scarce_species(policy);
    return true;
}
