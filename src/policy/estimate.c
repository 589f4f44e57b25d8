#include "policy/estimate.h"

#include "policy/abundances.h"
#include "policy/field_lengths.h"
#include "policy/tuning.h"

#include <math.h>

static double tile_count(const hx_policy *policy)
{
    const int32_t *tiles = policy->choices->tiles;
    return (double)tiles[0] * tiles[1] * tiles[2];
}

/* The tiles that have any of so many molecules. */
static double busy_tiles(const hx_policy *policy, double molecules)
{
    return -tile_count(policy) * expm1(-molecules / tile_count(policy));
}

/* The forecast lets a species run out, where an inflow would keep it up. */
static double molecules_of(const hx_policy *policy, int species)
{
    const hx_plan *plan = policy->plan;
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++)
        if (rule->kind == HX_RULE_INFLOW && rule->products[0] == species)
            return plan->peak_counts[species];
    return hx_mean_count(policy, species);
}

static double walk_molecules(const hx_policy *policy, int walk)
{
    double molecules = 0;
    for (int s = 0; s < policy->plan->species_count; s++)
        molecules += policy->plan->species[s].walk == walk ? molecules_of(policy, s) : 0;
    return molecules;
}

/* The share of a walk's hops that meet a wall or a molecule, and may react there. */
static double collision_share(const hx_plan *plan, int walk)
{
    const hx_region *region = &plan->space.regions[plan->walks[walk].region];
    double chance = 0;
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++)
        for (int n = 0; n < rule->reactant_count && rule->kind == HX_RULE_COLLISION; n++)
            chance = plan->species[rule->reactants[n]].walk == walk ? fmax(chance, rule->chance[n]) : chance;
    return region->membrane ? 0 : fmin(chance, 1) * (1 - region->contact + plan->occupancy);
}

static double hop_time(const hx_plan *plan, int number)
{
    const hx_walk *walk = &plan->walks[number];
    return walk->transport  ? HX_TIME_TRANSPORT_HOP
           : walk->by_touch ? HX_TIME_TOUCH_HOP
           : plan->space.regions[walk->region].membrane
               ? HX_TIME_MEMBRANE_HOP
               : HX_TIME_HOP + HX_TIME_COLLISION * collision_share(plan, number);
}

static double placement_time(const hx_plan *plan)
{
    double seconds = 0;
    for (const hx_plan_species *one = plan->species; one != plan->species + plan->species_count; one++) {
        seconds += one->walk == HX_NONE ? 0 : HX_TIME_PLACEMENT * (double)one->count;
        if (one->walk != HX_NONE && one->patterned && one->count)
            seconds +=
                fmin(HX_TIME_PATTERN, HX_TIME_PATTERN_VOXEL *
                                          (double)plan->space.regions[plan->walks[one->walk].region].voxels);
    }
    return seconds;
}

/* The elements of the mesh in a region. */
static double elements_in(const hx_policy *policy, const hx_region *region)
{
    const int32_t *edges = policy->choices->mesh;
    double cell = (double)edges[0] * edges[1] * edges[2];
    return (double)region->voxels / (region->membrane ? cbrt(cell * cell) : cell);
}

/* Molecules are counted again only if they have moved. */
static double mesh_time(const hx_policy *policy, double censuses, double molecules, double steps)
{
    const hx_plan *plan = policy->plan;
    double elements = 0, laws = 0;
    for (int region = 0; region < plan->space.region_count; region++)
        elements += elements_in(policy, &plan->space.regions[region]);
    for (int c = 0; c < policy->network->channel_count; c++) {
        const hx_channel *channel = &policy->network->channels[c];
        if (plan->treatments[c] != HX_TREAT_NEIGHBOURHOOD)
            continue;
        int region = plan->compartment_regions[policy->model->reactions[channel->reaction].local_compartment];
        laws += region == HX_NONE ? 0 : elements_in(policy, &plan->space.regions[region]);
    }
    return HX_TIME_ELEMENT * censuses * elements + HX_TIME_LOCAL_LAW * censuses * laws +
           HX_TIME_RECOUNT * fmin(censuses, steps) * molecules;
}

void hx_estimate_lattice(const hx_policy *policy, hx_cost *cost)
{
    const hx_plan *plan = policy->plan;
    const hx_choices *choices = policy->choices;
    double end_time = policy->settings->end_time, molecules = 0, inflow = 0;
    for (int n = 0; n < plan->walk_count; n++) {
        double steps = end_time / plan->walks[n].interval, walkers = walk_molecules(policy, n);
        molecules += walkers;
        cost->hops += steps * walkers;
        cost->steps = fmax(cost->steps, floor(steps * (1 + 1e-12)));
        cost->seconds +=
            hop_time(plan, n) * steps * walkers + HX_TIME_SWEEP * steps * busy_tiles(policy, walkers);
    }
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++)
        inflow += rule->kind == HX_RULE_INFLOW ? rule->rate : 0;
    double rounds = end_time / choices->reaction_interval, censuses = end_time / choices->census_interval;
    double passes = fmax(cost->steps, rounds);
    cost->seconds += passes * (plan->space.grid.periodic ? HX_TIME_PERIODIC_PASS
                               : tile_count(policy) > 1  ? HX_TIME_TILED_PASS
                                                         : HX_TIME_PASS) +
                     HX_TIME_ROUND * rounds * busy_tiles(policy, molecules) * (1 + plan->rule_count / 20.0) +
                     HX_TIME_INFLOW * inflow * end_time +
                     HX_TIME_CENSUS * censuses * (1 + policy->network->channel_count / 20.0) +
                     placement_time(plan);
    if (choices->mesh_acts)
        cost->seconds += mesh_time(policy, censuses + HX_USUAL_ROWS, molecules, cost->steps);
}

/* Even fields take the steps of the well-mixed equations. Others take some for their transport too, but fewer
 * for the detail that those equations resolve, and each takes more rounds. */
double hx_estimate_pde(const hx_policy *policy, double unknowns)
{
    double steps = hx_fields_stay_even(policy)
                       ? policy->ode_steps
                       : HX_STEPS_IN_SPACE * sqrt(1 + policy->ode_steps / HX_USUAL_ODE_STEPS);
    return HX_TIME_UNKNOWN * unknowns * steps *
           (policy->model->spatial->dimensions == 3 ? 1 : HX_FLAT_SHARE) *
           (1 + policy->network->channel_count / HX_CHANNELS_AS_COSTLY);
}

double hx_estimate_set_up(const hx_policy *policy)
{
    const hx_plan *plan = policy->plan;
    double seconds = HX_TIME_START + HX_TIME_SYMBOL * policy->model->symbol_count +
                     HX_TIME_OVER_COST * policy->trial_seconds;
    for (int n = 0; n < plan->space.region_count && plan->space.spatial; n++) {
        const hx_region *region = &plan->space.regions[n];
        seconds += (region->membrane ? HX_TIME_SITE : HX_TIME_VOXEL) * (double)region->voxels;
    }
    return seconds + (plan->space.spatial ? HX_TIME_SHAPES : 0);
}
