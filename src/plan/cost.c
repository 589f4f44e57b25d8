/* What a run is likely to take on one core. */
#include "plan/draft.h"

#include "base/quantity.h"

#include <math.h>

/* Seconds. */
#define SWEEP_COST 2e-7
#define SWEEP_COST_A_VOXEL 1e-13
#define CENSUS_COST 1e-6
#define CHANNEL_COST 5e-8
#define SYMBOL_COST 1.5e-8
#define LONG_RUN 3600

static double voxels(const hx_draft *draft)
{
    hx_box box = hx_grid_box(&draft->plan->space.grid);
    return (double)hx_box_voxels(&box);
}

static double sweep_cost(const hx_draft *draft)
{
    return SWEEP_COST + voxels(draft) * SWEEP_COST_A_VOXEL;
}

static double mean_count(const hx_draft *draft, int species)
{
    const hx_plan *plan = draft->plan;
    if (species >= draft->model->species_count)
        return plan->peak_counts[species];
    return draft->demand.mean[species] * plan->molecules_per_amount;
}

double hx_draft_step_cost(const hx_draft *draft)
{
    double molecules = 0;
    for (int s = 0; s < draft->plan->species_count; s++)
        if (draft->species[s].region != HX_NONE && draft->plan->species[s].diffusion > 0)
            molecules += mean_count(draft, s);
    return sweep_cost(draft) + molecules * HX_HOP_COST;
}

double hx_draft_round_cost(const hx_draft *draft)
{
    return sweep_cost(draft) * (2 + draft->network->channel_count / 8.0);
}

double hx_draft_census_cost(const hx_draft *draft)
{
    const hx_plan *plan = draft->plan;
    const int32_t *edges = plan->neighbourhood;
    double cells = edges[0] ? voxels(draft) / edges[0] / edges[1] / edges[2] : 0;
    double cost = CENSUS_COST + hx_draft_round_cost(draft) + (cells > 0 ? 2 * hx_draft_step_cost(draft) : 0);
    for (int c = 0; c < draft->network->channel_count; c++)
        cost += CHANNEL_COST * (plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD ? cells : 1);
    return cost;
}

static void add_lattice(const hx_draft *draft, hx_cost *cost)
{
    const hx_plan *plan = draft->plan;
    double end_time = draft->settings->end_time;
    for (int s = 0; s < plan->species_count; s++) {
        if (plan->species[s].walk == HX_NONE)
            continue;
        const hx_walk *walk = &plan->walks[plan->species[s].walk];
        double hops = mean_count(draft, s) * end_time / walk->interval;
        cost->hops += hops;
        cost->seconds += hops * HX_HOP_COST * (walk->by_touch ? HX_TOUCH_HOPS : 1);
        cost->steps = fmax(cost->steps, floor(end_time / walk->interval * (1 + 1e-12)));
    }
    cost->seconds += cost->steps * sweep_cost(draft) +
                     end_time / plan->reaction_interval * hx_draft_round_cost(draft) +
                     end_time / plan->census_interval * hx_draft_census_cost(draft);
}

/* After a firing, every law that reads a species it changed is worked out again. */
static double firing_cost(const hx_draft *draft, const hx_channel *channel)
{
    const hx_network *network = draft->network;
    double cost = HX_FIRING_COST;
    for (int n = 0; n < channel->take_count + channel->give_count; n++) {
        int species = n < channel->take_count ? channel->takes[n].species
                                              : channel->gives[n - channel->take_count].species;
        const hx_channel_list *readers = &network->readers[draft->model->species[species].symbol];
        for (int m = 0; m < readers->count && hx_channel_change(channel, species) != 0; m++) {
            int symbols = 0;
            if (!network->channels[readers->items[m]].elementary)
                hx_expr_slots(network->channels[readers->items[m]].rate, &symbols);
            cost += SYMBOL_COST * symbols;
        }
    }
    return cost;
}

void hx_draft_cost(hx_draft *draft)
{
    hx_cost *cost = &draft->plan->cost;
    double reacting = 0;
    for (int c = 0; c < draft->network->channel_count; c++) {
        double firings = draft->demand.extent[c] * draft->plan->molecules_per_amount;
        cost->firings += firings;
        reacting += firings * firing_cost(draft, &draft->network->channels[c]);
    }
    cost->seconds = reacting;
    if (draft->plan->solver == HX_SOLVER_LATTICE)
        add_lattice(draft, cost);
    if (cost->seconds < LONG_RUN)
        return;
    bool hopping = reacting < cost->seconds / 2;
    hx_notes_warn(
        draft->notes, "this run will take hours: about %s on one core, for %.2g %s. To shorten it: %s",
        hx_show_duration(cost->seconds).text, hopping ? cost->hops : cost->firings,
        hopping ? "hops" : "reactions",
        hopping ? "a shorter --time, fewer --molecules, a larger --radius, a lower -D, --well-mixed for "
                  "abundant species, more --threads or ranks, or --solver ssa"
                : "a shorter --time, fewer --molecules, or --solver ode");
}
