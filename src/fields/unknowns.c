#include "fields/unknowns.h"

#include "base/memory.h"
#include "plan/conditions.h"

#include <stdlib.h>

double hx_amount_per_value(const hx_model *model, const double *values, int species)
{
    const hx_species *entry = &model->species[species];
    return entry->is_amount ? 1 : values[model->compartments[entry->compartment].symbol];
}

int hx_unknown_of(const hx_unknowns *unknowns, int region, int symbol)
{
    int end = region == HX_NONE ? unknowns->count : unknowns->first[region + 1];
    for (int n = unknowns->first[region == HX_NONE ? unknowns->regions : region]; n < end && unknowns->items;
         n++)
        if (unknowns->items[n].symbol == symbol)
            return n;
    return HX_NONE;
}

bool hx_boundary_acts(const hx_unknowns *unknowns, const hx_condition *condition)
{
    int symbol = unknowns->model->species[condition->species].symbol,
        home = unknowns->variation.homes[symbol];
    int unknown = home < 0 ? HX_NONE : hx_unknown_of(unknowns, home, symbol);
    if (unknown == HX_NONE || unknowns->model->species[condition->species].boundary)
        return false;
    if (condition->kind == HX_CONDITION_VALUE)
        return unknowns->items[unknown].mobile;
    return condition->kind == HX_CONDITION_FLUX && !hx_condition_is_zero(unknowns->plan->network, condition);
}

static void find_transport(hx_unknowns *unknowns, hx_unknown *unknown, int species)
{
    const hx_plan *plan = unknowns->plan;
    const hx_spatial *spatial = unknowns->model->spatial;
    bool uneven = plan->uneven_diffusion[species], drifts = false;
    for (int n = 0; n < spatial->condition_count; n++) {
        const hx_condition *condition = &spatial->conditions[n];
        if (condition->species != species || hx_condition_is_zero(plan->network, condition))
            continue;
        drifts |= condition->kind == HX_CONDITION_VELOCITY;
        for (int axis = 0; axis < spatial->dimensions; axis++) {
            if (condition->kind == HX_CONDITION_VELOCITY && condition->axes >> axis & 1)
                unknown->velocities[axis] = condition;
            if (condition->kind == HX_CONDITION_DIFFUSION && condition->axes >> axis & 1 && uneven)
                unknown->coefficients[axis] = condition;
        }
    }
    if (!uneven)
        unknown->diffusion = plan->choices->species[species].diffusion * unknowns->model->seconds_per_time;
    unknown->anisotropic = uneven && !hx_is_isotropic(plan->network, species);
    unknown->mobile = uneven || drifts || unknown->diffusion > 0;
    if (uneven || drifts)
        unknown->uneven = unknowns->uneven_counts[unknown->region]++;
}

static void add_region(hx_unknowns *unknowns, int region)
{
    const hx_model *model = unknowns->model;
    for (int slot = 0; slot < model->symbol_count; slot++) {
        int species = model->symbols[slot].kind == HX_SYMBOL_SPECIES ? model->symbols[slot].index : HX_NONE;
        bool field = unknowns->variation.kinds[slot] == HX_HELD &&
                     unknowns->variation.homes[slot] == region &&
                     unknowns->plan->choices->species[species].form == HX_FORM_FIELD;
        if (!field && !hx_variation_stores(&unknowns->variation, region, slot))
            continue;
        hx_unknown unknown = {slot, region, unknowns->count - unknowns->first[region],
                              field ? species : HX_NONE, .uneven = HX_NONE};
        if (field || (species != HX_NONE && model->symbols[slot].rate && !model->species[species].boundary))
            find_transport(unknowns, &unknown, species);
        *HX_APPEND(unknowns->items, unknowns->count) = unknown;
    }
    unknowns->first[region + 1] = unknowns->count;
}

static int participant_count(const hx_reaction *reaction)
{
    return reaction->reactant_count + reaction->product_count;
}

static int participant_species(const hx_reaction *reaction, int n)
{
    return n < reaction->reactant_count ? reaction->reactants[n].species
                                        : reaction->products[n - reaction->reactant_count].species;
}

/* Mass action among the species of one region acts where they are, as it does for molecules, even if the
 * model does not call it local. */
static int region_of_mass_action(const hx_unknowns *unknowns, int reaction)
{
    const hx_network *network = unknowns->plan->network;
    const hx_reaction *entry = &unknowns->model->reactions[reaction];
    for (int c = 0; c < network->channel_count; c++)
        if (network->channels[c].reaction == reaction && !network->channels[c].elementary)
            return HX_NONE;
    int region = HX_NONE;
    for (int n = 0; n < participant_count(entry); n++) {
        int symbol = unknowns->model->species[participant_species(entry, n)].symbol;
        if (unknowns->variation.kinds[symbol] != HX_HELD)
            continue;
        if (region != HX_NONE && region != unknowns->variation.homes[symbol])
            return HX_NONE;
        region = unknowns->variation.homes[symbol];
    }
    return region;
}

static void place_reactions(hx_unknowns *unknowns)
{
    const hx_network *network = unknowns->plan->network;
    for (int r = 0; r < unknowns->model->reaction_count; r++) {
        bool ours = false;
        for (int c = 0; c < network->channel_count; c++)
            ours |= network->channels[c].reaction == r &&
                    unknowns->plan->choices->treatments[c] == HX_TREAT_FIELD;
        int home = unknowns->variation.homes[unknowns->model->reactions[r].symbol];
        unknowns->reaction_regions[r] = !ours       ? HX_NONE
                                        : home >= 0 ? home
                                                    : region_of_mass_action(unknowns, r);
        unknowns->on_means[r] = ours && unknowns->reaction_regions[r] == HX_NONE;
    }
}

static void add_single(hx_unknowns *unknowns, int symbol)
{
    if (unknowns->variation.kinds[symbol] != HX_UNIFORM ||
        hx_unknown_of(unknowns, HX_NONE, symbol) != HX_NONE)
        return;
    hx_unknown unknown = {symbol, HX_NONE, unknowns->count - unknowns->first[unknowns->regions], HX_NONE,
                          .uneven = HX_NONE};
    *HX_APPEND(unknowns->items, unknowns->count) = unknown;
}

static void add_singles(hx_unknowns *unknowns, bool alone)
{
    const hx_model *model = unknowns->model;
    for (int slot = 0; slot < model->symbol_count && alone; slot++)
        if (model->symbols[slot].rate)
            add_single(unknowns, slot);
    for (int r = 0; r < model->reaction_count; r++) {
        bool ours = unknowns->on_means[r] || unknowns->reaction_regions[r] != HX_NONE;
        for (int n = 0; ours && n < participant_count(&model->reactions[r]); n++) {
            int species = participant_species(&model->reactions[r], n);
            if (hx_species_reacts(model, species))
                add_single(unknowns, model->species[species].symbol);
        }
    }
}

hx_unknowns hx_unknowns_find(const hx_plan *plan, bool alone, double tolerance)
{
    const hx_model *model = plan->network->model;
    int regions = plan->space.region_count;
    bool *held = hx_allocate((size_t)model->species_count, sizeof *held);
    for (int s = 0; s < model->species_count; s++)
        held[s] = plan->choices->species[s].form == HX_FORM_FIELD ||
                  plan->choices->species[s].form == HX_FORM_PARTICLES;
    hx_unknowns unknowns = {plan,
                            model,
                            hx_variation_find(plan->network, &plan->space, plan->compartment_regions, held,
                                              plan->choices->pointwise),
                            .regions = regions,
                            .tolerance = tolerance,
                            .first = hx_allocate((size_t)regions + 1, sizeof(int)),
                            .uneven_counts = hx_allocate((size_t)regions, sizeof(int)),
                            .reaction_regions = hx_allocate((size_t)model->reaction_count, sizeof(int)),
                            .on_means = hx_allocate((size_t)model->reaction_count, sizeof(bool))};
    free(held);
    for (int region = 0; region < regions; region++)
        add_region(&unknowns, region);
    place_reactions(&unknowns);
    add_singles(&unknowns, alone);
    return unknowns;
}

void hx_unknowns_free(hx_unknowns *unknowns)
{
    hx_variation_free(&unknowns->variation);
    free(unknowns->items);
    free(unknowns->first);
    free(unknowns->uneven_counts);
    free(unknowns->reaction_regions);
    free(unknowns->on_means);
}
