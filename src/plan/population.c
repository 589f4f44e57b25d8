#include "plan/population.h"

#include "base/memory.h"
#include "plan/transport.h"

#include <math.h>

static bool find_region(hx_plan_builder *builder, int species)
{
    const hx_model *model = builder->model;
    int compartment = model->species[species].compartment;
    int region = builder->plan->compartment_regions[compartment];
    if (region != HX_NONE && builder->plan->space.regions[region].voxels > 0) {
        builder->regions[species] = region;
        return true;
    }
    if (builder->plan->peak_counts[species] == 0)
        return true;
    return hx_fail(
        builder->error, HX_REFUSED,
        "compartment '%s', which holds '%s', gets no voxel at a radius of %.3g nm; lower --radius, "
        "or keep its species off the lattice with --well-mixed",
        model->symbols[model->compartments[compartment].symbol].id, hx_species_id(model, species),
        builder->plan->space.grid.radius * 1e9);
}

static bool add_species(hx_plan_builder *builder)
{
    hx_plan *plan = builder->plan;
    const hx_model *model = builder->model;
    for (int s = 0; s < model->species_count; s++) {
        const hx_species_choice *chosen = &builder->choices->species[s];
        double amount = hx_species_amount(model, builder->network->initial_values, s);
        bool counted = (chosen->form == HX_FORM_PARTICLES || chosen->form == HX_FORM_COUNT) && amount > 0 &&
                       isfinite(amount);
        double count = chosen->rounded_up ? 1 : counted ? round(amount * plan->molecules_per_amount) : 0;
        plan->species[s] = (hx_plan_species){.walk = HX_NONE, .count = (uint64_t)count};
        plan->peak_counts[s] = fmax(chosen->peak, count);
        builder->regions[s] = HX_NONE;
        if (chosen->form == HX_FORM_PARTICLES && !find_region(builder, s))
            return false;
        if (chosen->form == HX_FORM_FIELD) {
            if (!find_region(builder, s))
                return false;
            builder->regions[s] = HX_NONE;
            plan->species[s].diffusion = chosen->diffusion;
        }
        if (builder->regions[s] == HX_NONE)
            continue;
        plan->species[s].patterned = builder->network->patterned[model->species[s].symbol];
        plan->species[s].diffusion = chosen->diffusion;
    }
    plan->species_count = model->species_count;
    return true;
}

static bool mark_tracked(hx_plan_builder *builder)
{
    const hx_id_list *tracked = &builder->settings->tracked;
    for (int n = 0; n < tracked->count; n++) {
        int symbol = hx_model_find(builder->model, tracked->ids[n]);
        if (symbol == HX_NONE || builder->model->symbols[symbol].kind != HX_SYMBOL_SPECIES ||
            builder->regions[builder->model->symbols[symbol].index] == HX_NONE)
            return hx_fail(builder->error, HX_USAGE, "--msd: '%s' is not a species on the lattice",
                           tracked->ids[n]);
        builder->plan->species[builder->model->symbols[symbol].index].tracked = true;
    }
    return true;
}

static void add_crowders(hx_plan_builder *builder)
{
    hx_plan *plan = builder->plan;
    double diffusion = hx_settings_diffusion(builder->settings, "crowder");
    for (int region = 0; region < plan->space.region_count && builder->settings->crowding > 0; region++) {
        if (plan->space.regions[region].membrane)
            continue;
        int s = plan->species_count++;
        plan->peak_counts[s] =
            round(builder->settings->crowding * (double)plan->space.regions[region].voxels);
        plan->species[s] = (hx_plan_species){.count = (uint64_t)plan->peak_counts[s],
                                             .diffusion = isnan(diffusion) ? 0 : diffusion};
        builder->regions[s] = region;
    }
}

static double initial_occupancy(const hx_plan_builder *builder)
{
    const hx_plan *plan = builder->plan;
    double taken = 0, voxels = 0;
    for (int s = 0; s < plan->species_count; s++)
        if (builder->regions[s] != HX_NONE && !plan->space.regions[builder->regions[s]].membrane)
            taken += (double)plan->species[s].count;
    for (int region = 0; region < plan->space.region_count; region++)
        voxels += plan->space.regions[region].membrane ? 0 : (double)plan->space.regions[region].voxels;
    return voxels > 0 ? taken / voxels : 0;
}

bool hx_plan_add_species(hx_plan_builder *builder)
{
    hx_plan *plan = builder->plan;
    size_t most = (size_t)builder->model->species_count + (size_t)plan->space.region_count;
    plan->species = hx_allocate(most, sizeof *plan->species);
    plan->peak_counts = hx_allocate(most, sizeof *plan->peak_counts);
    builder->regions = hx_allocate(most, sizeof *builder->regions);
    if (!add_species(builder) || !hx_plan_add_transports(builder) || !mark_tracked(builder))
        return false;
    add_crowders(builder);
    plan->occupancy = initial_occupancy(builder);
    return true;
}
