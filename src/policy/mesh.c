#include "policy/mesh.h"

#include "base/memory.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* The voxels that it takes to hold a fair sample of the most abundant species that a channel reads. */
static double voxels_to_sample(const hx_policy *policy, const hx_channel *channel)
{
    const hx_model *model = policy->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    double least = INFINITY;
    for (int s = 0; s < model->species_count; s++) {
        if (!reads[model->species[s].symbol] || policy->builder.regions[s] == HX_NONE)
            continue;
        const hx_region *region = &policy->plan->space.regions[policy->builder.regions[s]];
        double places = HX_WELL_SAMPLED * (double)region->voxels / fmax(policy->plan->peak_counts[s], 1);
        least = fmin(least, region->membrane ? pow(places, 1.5) : places);
    }
    free(reads);
    return isinf(least) || channel->linear ? 0 : least;
}

void hx_choose_mesh(hx_policy *policy)
{
    hx_plan *plan = policy->plan;
    const hx_grid *grid = &plan->space.grid;
    double wanted = -1, cells = INFINITY, voxels = 0;
    for (int c = 0; c < policy->network->channel_count; c++)
        if (plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD)
            wanted = fmax(wanted, voxels_to_sample(policy, &policy->network->channels[c]));
    if (wanted < 0)
        return;
    int32_t edge = 2;
    while (cells > HX_MOST_NEIGHBOURHOODS || (voxels < wanted && cells > 1)) {
        edge += 2;
        cells = voxels = 1;
        for (int axis = 0; axis < 3; axis++) {
            policy->choices->neighbourhood[axis] = edge < grid->size[axis] ? edge : grid->size[axis];
            voxels *= policy->choices->neighbourhood[axis];
            cells *= ceil((double)grid->size[axis] / edge);
        }
    }
    hx_notes_add(
        policy->notes,
        "local rate laws that are not elementary are evaluated on neighbourhoods about %.3g um across; "
        "more --molecules make them smaller",
        edge * cbrt(hx_voxel_volume(grid->radius)) * 1e6);
}
