#include "policy/cost.h"

#include "base/memory.h"
#include "base/quantity.h"
#include "model/tree.h"
#include "policy/abundances.h"
#include "policy/estimate.h"
#include "policy/field_lengths.h"
#include "policy/fields.h"
#include "policy/tuning.h"

#include <math.h>

static double voxels(const hx_policy *policy)
{
    hx_box box = hx_grid_box(&policy->plan->space.grid);
    return (double)hx_box_voxels(&box);
}

static double sweep_cost(const hx_policy *policy)
{
    return HX_SWEEP_COST + voxels(policy) * HX_SWEEP_COST_A_VOXEL;
}

double hx_step_cost(const hx_policy *policy)
{
    double molecules = 0;
    for (int s = 0; s < policy->plan->species_count; s++)
        if (policy->builder.regions[s] != HX_NONE && policy->plan->species[s].diffusion > 0)
            molecules += hx_mean_count(policy, s);
    return sweep_cost(policy) + molecules * HX_HOP_COST;
}

double hx_round_cost(const hx_policy *policy)
{
    return sweep_cost(policy) * (2 + policy->network->channel_count / 8.0);
}

double hx_span_cost(const hx_policy *policy)
{
    return policy->field_edge > 0 ? hx_field_unknowns(policy, policy->field_edge) * HX_SPAN_COST : 0;
}

double hx_census_cost(const hx_policy *policy)
{
    const hx_plan *plan = policy->plan;
    const int32_t *edges = policy->choices->mesh;
    double cells = policy->choices->mesh_acts ? voxels(policy) / edges[0] / edges[1] / edges[2] : 0;
    double cost = HX_CENSUS_COST + hx_round_cost(policy) + (cells > 0 ? 2 * hx_step_cost(policy) : 0);
    for (int c = 0; c < policy->network->channel_count; c++)
        cost += plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD ? HX_LOCAL_COST * cells : HX_CHANNEL_COST;
    return cost + hx_span_cost(policy);
}

/* After a firing, every law that reads a species it changed is worked out again. */
static double firing_cost(const hx_policy *policy, const hx_channel *channel)
{
    const hx_network *network = policy->network;
    double cost = HX_FIRING_COST;
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        int species = hx_channel_term(channel, n)->species;
        const hx_channel_list *readers = &network->readers[policy->model->species[species].symbol];
        for (int m = 0; m < readers->count && hx_channel_change(channel, species) != 0; m++) {
            int symbols = 0;
            if (!network->channels[readers->items[m]].elementary)
                hx_expr_slots(network->channels[readers->items[m]].rate, &symbols);
            cost += HX_SYMBOL_COST * symbols;
        }
    }
    return cost;
}

static int count_nodes(const hx_expr *expr)
{
    int count = 0;
    if (expr)
        hx_expr_nodes(expr, &count);
    return count;
}

void hx_measure_unit_costs(hx_policy *policy)
{
    const hx_network *network = policy->network;
    const hx_model *model = policy->model;
    policy->firing_costs = hx_allocate((size_t)network->channel_count, sizeof *policy->firing_costs);
    for (int c = 0; c < network->channel_count; c++)
        policy->firing_costs[c] = firing_cost(policy, &network->channels[c]);
    double nodes = 0;
    policy->has_smooth_laws = network->readers[HX_SLOT_TIME].count > 0;
    for (int n = 0; n < model->symbol_count; n++) {
        nodes += count_nodes(model->symbols[n].rule) + count_nodes(model->symbols[n].rate);
        policy->has_smooth_laws |= model->symbols[n].rate != NULL;
    }
    policy->hybrid_step_cost =
        HX_HYBRID_STEP_COST + HX_NODE_COST * nodes + HX_VARIABLE_COST * model->species_count;
}

void hx_estimate_cost(hx_policy *policy)
{
    hx_cost *cost = &policy->choices->cost;
    double reacting = policy->hybrid_steps * policy->hybrid_step_cost;
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (policy->choices->treatments[c] >= HX_TREAT_CONTINUOUS)
            continue;
        double firings = policy->forecast.extent[c] * policy->choices->molecules_per_amount;
        cost->firings += firings;
        reacting += firings * policy->firing_costs[c] * HX_TIME_OVER_COST;
    }
    cost->seconds = reacting + (policy->field_edge > 0 ? hx_field_seconds(policy, policy->field_edge) : 0);
    if (policy->plan->solver == HX_SOLVER_LATTICE) {
        hx_estimate_lattice(policy, cost);
        cost->seconds += policy->settings->end_time / policy->choices->census_interval * hx_span_cost(policy);
    }
    cost->set_up = hx_estimate_set_up(policy);
    if (cost->seconds < HX_LONG_RUN)
        return;
    bool hopping = reacting < cost->seconds / 2;
    hx_notes_warn(
        policy->notes, "this run will take hours: about %s on one core, for %.2g %s. To shorten it: %s",
        hx_show_duration(cost->seconds).text, hopping ? cost->hops : cost->firings,
        hopping ? "hops" : "reactions",
        hopping ? "a shorter --time, fewer --molecules, a larger --radius, a lower -D, --well-mixed for "
                  "abundant species, more --threads or ranks, or --solver ssa"
                : "a shorter --time, fewer --molecules, or --solver ode");
}
