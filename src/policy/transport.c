#include "policy/transport.h"

#include "base/memory.h"
#include "plan/faces.h"
#include "plan/rules.h"
#include "plan/theory.h"
#include "plan/transport.h"
#include "policy/abundances.h"
#include "policy/extremes.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* An area for a volume, and a length for a membrane; a rough upper bound. */
static double boundary_size(const hx_spatial *spatial, const hx_domain *domain, int face)
{
    if (face == HX_NONE)
        return domain->surface;
    int one = (face / 2 + 1) % 3, other = (face / 2 + 2) % 3;
    double width = spatial->high[one] - spatial->low[one],
           height = spatial->high[other] - spatial->low[other];
    return domain->membrane ? 2 * (width + height) : width * height;
}

/* The largest amount that a fixed concentration leads to. */
static double fixed_level(const hx_policy *policy, const hx_condition *condition, double size)
{
    hx_point_formula amount;
    if (!hx_species_moves(policy->network, policy->settings, condition->species) ||
        !hx_formula_make(policy->network, condition->symbol, size, &amount, &(hx_error){0}))
        return 0;
    hx_extremes found = hx_extremes_of(policy, &amount, condition->species, condition->face, 0);
    hx_expr_free(amount.expr);
    return amount.in_space && !amount.in_time ? found.mean : found.seen.high;
}

/* The amount that a flux adds during the run, or until its drain balances it. */
static double influx(const hx_policy *policy, const hx_condition *condition, double size)
{
    const hx_spatial *spatial = policy->model->spatial;
    const hx_species *species = &policy->model->species[condition->species];
    const hx_domain *domain = &spatial->domains[spatial->mappings[species->compartment].domain];
    double spread = condition->unit * boundary_size(spatial, domain, condition->face) / domain->size;
    hx_point_formula supply, drain;
    if (!hx_flux_formulas_make(policy->network, condition, size * spread,
                               (species->is_amount ? size : 1) * spread, &supply, &drain, &(hx_error){0}))
        return 0;
    double rate = hx_extremes_of(policy, &supply, condition->species, condition->face, 0).mean;
    double loss = hx_extremes_of(policy, &drain, condition->species, condition->face, 0).mean;
    hx_expr_free(supply.expr);
    hx_expr_free(drain.expr);
    return rate * fmin(policy->settings->end_time, 1 / loss);
}

double hx_peak_with_flows(const hx_policy *policy, int species, double peak)
{
    const hx_model *model = policy->model;
    int compartment = model->species[species].compartment;
    double size = policy->network->initial_values[model->compartments[compartment].symbol], level = 0;
    for (int n = 0; n < model->spatial->condition_count; n++) {
        const hx_condition *condition = &model->spatial->conditions[n];
        if (condition->species != species ||
            (hx_condition_is_on_face(model, condition) && !policy->network->varies[condition->symbol]))
            continue;
        if (condition->kind == HX_CONDITION_FLUX)
            peak += influx(policy, condition, size);
        else if (condition->kind == HX_CONDITION_VALUE)
            level = fmax(level, fixed_level(policy, condition, size));
    }
    return fmax(level, hx_peak_with_inflow(&policy->builder, species, peak));
}

/* In metres and the model's unit of time. */
typedef struct {
    hx_interval diffusion[3];
    double speeds[3];
    double least, most; /* diffusion coefficients, on any axis */
    const char *fault;  /* what is wrong with it, or NULL */
} motion_bounds;

/* `even` is the diffusion coefficient in m^2/s, if the transport has no formula for it. */
static motion_bounds bounds_of(const hx_policy *policy, const hx_transport *transport, double even,
                               double margin)
{
    motion_bounds bounds = {.least = INFINITY};
    even *= policy->model->seconds_per_time;
    for (int axis = 0; axis < policy->model->spatial->dimensions; axis++) {
        hx_extremes speed =
            hx_extremes_of(policy, &transport->velocity[axis], transport->species, HX_NONE, margin);
        bounds.speeds[axis] = fmax(speed.bounds.high, -speed.bounds.low);
        bounds.diffusion[axis] = axis ? bounds.diffusion[0] : (hx_interval){even, even};
        if (speed.undefined)
            bounds.fault = "its velocity is not a finite number";
        if (axis < transport->coefficients) {
            hx_extremes found =
                hx_extremes_of(policy, &transport->diffusion[axis], transport->species, HX_NONE, margin);
            bounds.diffusion[axis] = (hx_interval){fmax(found.bounds.low, 0), fmax(found.bounds.high, 0)};
            if (found.undefined || found.seen.low < -HX_NEGLIGIBLE_DEFICIT * found.seen.high)
                bounds.fault = "its diffusion coefficient is negative or not a finite number";
        }
        bounds.least = fmin(bounds.least, bounds.diffusion[axis].low);
        bounds.most = fmax(bounds.most, bounds.diffusion[axis].high);
    }
    return bounds;
}

/* The shortest distance D / v over which a flow can pile molecules up; INFINITY without a flow. */
static double drift_length(const motion_bounds *bounds)
{
    double squares = 0;
    for (int axis = 0; axis < 3; axis++)
        squares += bounds->speeds[axis] > 0 ? pow(bounds->speeds[axis] / bounds->diffusion[axis].low, 2) : 0;
    return 1 / sqrt(squares);
}

double hx_drift_radius(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    hx_plan_builder quiet = policy->builder;
    quiet.error = &(hx_error){0};
    double radius = INFINITY;
    for (int s = 0; s < model->species_count; s++) {
        hx_transport *transport =
            hx_is_placed(policy, s) && hx_needs_transport(policy->network, policy->settings, s)
                ? hx_transport_make(&quiet, s)
                : NULL;
        if (!transport)
            continue;
        double even = hx_given_diffusion(model, policy->settings, s);
        if (isnan(even))
            even = model->species[s].diffusion
                       ? hx_expr_evaluate(model->species[s].diffusion, policy->network->initial_values)
                       : HX_DEFAULT_DIFFUSION;
        motion_bounds bounds = bounds_of(policy, transport, even, 0);
        radius = fmin(radius, HX_GOOD_PECLET * drift_length(&bounds));
        hx_transport_free(transport);
    }
    return radius;
}

/* The formulas are read halfway along links, which lie within this distance of the domain. */
static double link_margin(const hx_policy *policy)
{
    return 2 * policy->plan->space.grid.radius;
}

void hx_find_largest_diffusion(hx_policy *policy, int species)
{
    hx_plan_species *planned = &policy->plan->species[species];
    motion_bounds bounds = bounds_of(policy, planned->transport, 0, link_margin(policy));
    planned->diffusion = bounds.most / policy->model->seconds_per_time;
}

static void warn_of_dispersion(hx_policy *policy, int species, const motion_bounds *bounds)
{
    double radius = policy->plan->space.grid.radius, length = drift_length(bounds);
    const char *id = hx_species_id(policy->model, species);
    double speed = hypot(hypot(bounds->speeds[0], bounds->speeds[1]), bounds->speeds[2]);
    if (radius > length)
        hx_notes_warn(
            policy->notes,
            "the flow of '%s' outruns its diffusion, so hops spread it as a D of up to %.3g um2/s would; a "
            "smaller --radius lessens that",
            id, speed * radius / policy->model->seconds_per_time * 1e12);
    else if (radius > HX_FAIR_PECLET * length)
        hx_notes_warn(
            policy->notes,
            "the flow of '%s' is fast for voxels of this size, so its diffusion is off by up to %.0f%%; a "
            "--radius of %.3g nm resolves it",
            id, 100 * pow(radius / length, 2) / 3, HX_GOOD_PECLET * length * 1e9);
}

/* A flow into a wall gathers all that it has swept up in a layer D / v deep. */
static void warn_of_piling(hx_policy *policy, int species, const motion_bounds *bounds)
{
    const hx_plan *plan = policy->plan;
    const hx_grid *grid = &plan->space.grid;
    const hx_region *region = &plan->space.regions[policy->builder.regions[species]];
    double swept = 0;
    for (int axis = 0; axis < 3 && !grid->periodic; axis++)
        swept = fmax(swept, fmin(grid->extent[axis], bounds->speeds[axis] * policy->settings->end_time));
    double places = (double)region->voxels * (region->membrane ? hx_plan_site_capacity(plan) : 1);
    double share = plan->peak_counts[species] / places * swept / fmax(drift_length(bounds), 2 * grid->radius);
    if (share > HX_CROWDED)
        hx_notes_warn(
            policy->notes,
            "if its flow piles '%s' up against a wall, the molecules will crowd one another, and spread "
            "further than the equations say; fewer --molecules or a smaller --radius leave more room",
            hx_species_id(policy->model, species));
}

/* Returns the least diffusion coefficient of the species in m^2/s, or NAN on failure. */
static double choose_pace(hx_policy *policy, int species)
{
    hx_plan_species *planned = &policy->plan->species[species];
    const hx_transport *transport = planned->transport;
    double seconds = policy->model->seconds_per_time, end_time = policy->settings->end_time;
    motion_bounds bounds = bounds_of(policy, transport, planned->diffusion, link_margin(policy));
    if (bounds.fault) {
        hx_error_set(policy->error, HX_INVALID,
                     "'%s' cannot move: somewhere in its compartment, or at some time, %s",
                     hx_species_id(policy->model, species), bounds.fault);
        return NAN;
    }
    const hx_link_geometry *links = &policy->plan->links;
    double pace =
        policy->plan->space.regions[policy->builder.regions[species]].membrane
            ? hx_pace_on_membrane(links, bounds.most, bounds.speeds)
            : hx_pace_in_volume(links, bounds.diffusion, bounds.speeds, transport->coefficients < 2);
    if (transport->in_time && end_time > 0)
        pace = fmax(pace, HX_FEWEST_TURNS / end_time / (HX_NEIGHBOURS * links->per_diffusion));
    else if (transport->in_time && pace == 0)
        pace = HX_DEFAULT_DIFFUSION * seconds;
    policy->choices->species[species].pace = planned->pace = pace / seconds;
    warn_of_dispersion(policy, species, &bounds);
    warn_of_piling(policy, species, &bounds);
    return bounds.least / seconds;
}

static double worst_depletion(hx_policy *policy, int channel)
{
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    hx_plan_species *first = &policy->plan->species[rule->reactants[0]],
                    *second = &policy->plan->species[rule->reactants[1]];
    double kept[2] = {first->diffusion, second->diffusion};
    first->diffusion = policy->species[rule->reactants[0]].least_diffusion;
    second->diffusion = policy->species[rule->reactants[1]].least_diffusion;
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    second->diffusion = kept[1];
    first->diffusion = kept[0];
    return hx_encounter_depletion(&encounter);
}

/* The intrinsic constant is the same everywhere, and makes up for depletion at the largest coefficients.
 * Where they are smaller, the reaction is slower by the difference in depletion. */
static void check_collision(hx_policy *policy, int channel)
{
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    const hx_plan_species *species = policy->plan->species;
    if (policy->species[rule->reactants[0]].least_diffusion == species[rule->reactants[0]].diffusion &&
        policy->species[rule->reactants[1]].least_diffusion == species[rule->reactants[1]].diffusion)
        return;
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    if (worst_depletion(policy, channel) - hx_encounter_depletion(&encounter) <= HX_FAIR_MIXING)
        return;
    int rival = channel;
    do {
        hx_make_propensity(&policy->builder, rival);
        hx_notes_warn(policy->notes,
                      "reaction '%s' would be too slow where its molecules diffuse least, and runs as a "
                      "propensity on %s counts",
                      hx_reaction_id(policy->network, rival),
                      policy->plan->treatments[rival] == HX_TREAT_COMPARTMENT ? "compartment-wide" : "local");
        rival = policy->builder.rules[rival].rival;
    } while (rival != channel);
}

bool hx_choose_paces(hx_policy *policy)
{
    const hx_plan *plan = policy->plan;
    for (int s = 0; s < plan->species_count; s++) {
        policy->species[s].least_diffusion =
            plan->species[s].transport ? choose_pace(policy, s) : plan->species[s].diffusion;
        if (isnan(policy->species[s].least_diffusion))
            return false;
    }
    for (int c = 0; c < policy->network->channel_count; c++)
        if (hx_is_rule(&policy->builder, c, HX_RULE_COLLISION) &&
            policy->settings->rates != HX_RATES_INTRINSIC)
            check_collision(policy, c);
    return true;
}

bool hx_check_flows(hx_policy *policy)
{
    const hx_plan *plan = policy->plan;
    for (const hx_flow *flow = plan->flows; flow != plan->flows + plan->flow_count; flow++) {
        hx_extremes found = hx_extremes_of(policy, &flow->value, flow->species,
                                           plan->frontiers[flow->frontier].face, link_margin(policy));
        const char *id = policy->model->symbols[flow->symbol].id,
                   *species = hx_species_id(policy->model, flow->species);
        if (found.undefined && (plan->frontiers[flow->frontier].face != HX_NONE || !flow->value.in_space))
            return hx_fail(policy->error, HX_INVALID,
                           "the boundary condition '%s' of '%s' is not a finite number throughout", id,
                           species);
        hx_interval drain =
            hx_extremes_of(policy, &flow->drain, flow->species, plan->frontiers[flow->frontier].face, 0).seen;
        if (drain.low < -HX_NEGLIGIBLE_DEFICIT * drain.high)
            return hx_fail(policy->error, HX_REFUSED,
                           "the inward flux '%s' grows with '%s' itself, which is not supported; write it as "
                           "a reaction on a membrane",
                           id, species);
        if (flow->fixed && found.seen.low < -HX_NEGLIGIBLE_DEFICIT * found.seen.high)
            hx_notes_warn(
                policy->notes,
                "the concentration '%s' of '%s' on a boundary may fall below zero, and then counts as zero",
                id, species);
    }
    return true;
}
