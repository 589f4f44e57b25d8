/* Who is on the lattice: where, how many, and how mobile. */
#include "plan/stock.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Above this share of a region, molecules hinder one another enough to be told. */
#define CROWDED 0.2

/* What the settings say of the species with this id, or of all species for NULL; NAN if nothing. */
static double set_diffusion(const hx_settings *settings, const char *id)
{
    double value = NAN;
    for (int n = 0; n < settings->diffusion_count; n++) {
        const char *named = settings->diffusion[n].id;
        if (id && named ? strcmp(id, named) == 0 : id == named)
            value = settings->diffusion[n].value;
    }
    return value;
}

static bool states_any_diffusion(const hx_model *model)
{
    for (int s = 0; s < model->species_count; s++)
        if (model->species[s].diffusion)
            return true;
    return false;
}

static bool stated_diffusion(hx_draft *draft, int species, double *value)
{
    const hx_expr *formula = draft->model->species[species].diffusion;
    const char *id = hx_species_id(draft->model, species);
    int count;
    const int *slots = hx_expr_slots(formula, &count);
    for (int n = 0; n < count; n++)
        if (draft->network->varies[slots[n]])
            return hx_fail(draft->error, HX_REFUSED,
                           "the diffusion coefficient of '%s' varies in space or time, which the lattice "
                           "cannot follow; give a fixed one with -D %s=VALUE",
                           id, id);
    *value = hx_expr_evaluate(formula, draft->network->initial_values);
    if (!isfinite(*value) || *value < 0)
        return hx_fail(draft->error, HX_INVALID,
                       "the diffusion coefficient of '%s' is %g um2/s; give one with -D %s=VALUE", id,
                       *value * 1e12, id);
    return true;
}

/* `rest_immobile`: the model gives diffusion coefficients, so a species without one does not diffuse. */
static bool find_diffusion(hx_draft *draft, int species, bool rest_immobile)
{
    const char *id = hx_species_id(draft->model, species);
    double *value = &draft->plan->species[species].diffusion;
    *value = set_diffusion(draft->settings, id);
    if (isnan(*value))
        *value = set_diffusion(draft->settings, NULL);
    if (!isnan(*value))
        return true;
    if (draft->model->species[species].diffusion)
        return stated_diffusion(draft, species, value);
    draft->species[species].assumed = !rest_immobile;
    *value = rest_immobile ? 0 : HX_DEFAULT_DIFFUSION;
    if (rest_immobile)
        hx_notes_add(draft->notes,
                     "species '%s' has no diffusion coefficient in the model, and does not move", id);
    return true;
}

static bool find_region(hx_draft *draft, int species)
{
    const hx_model *model = draft->model;
    int compartment = model->species[species].compartment;
    int region = draft->plan->compartment_regions[compartment];
    if (region != HX_NONE && draft->plan->space.regions[region].voxels > 0) {
        draft->species[species].region = region;
        return true;
    }
    if (draft->plan->peak_counts[species] == 0)
        return true;
    return hx_fail(
        draft->error, HX_REFUSED,
        "compartment '%s', which holds '%s', gets no voxel at a radius of %.3g nm; lower --radius, "
        "or keep its species off the lattice with --well-mixed",
        model->symbols[model->compartments[compartment].symbol].id, hx_species_id(model, species),
        draft->plan->space.grid.radius * 1e9);
}

static bool add_species(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    bool rest_immobile = draft->model->spatial && states_any_diffusion(draft->model);
    for (int s = 0; s < draft->model->species_count; s++) {
        bool counted = draft->network->roles[s] == HX_ROLE_MOLECULES;
        double count = counted ? round(draft->demand.initial[s] * plan->molecules_per_amount) : 0;
        plan->species[s] = (hx_plan_species){.walk = HX_NONE, .count = (uint64_t)count};
        plan->peak_counts[s] = fmax(draft->demand.peak[s] * plan->molecules_per_amount, count);
        draft->species[s].region = HX_NONE;
        if (hx_draft_places(draft, s) && !find_region(draft, s))
            return false;
        if (draft->species[s].region == HX_NONE)
            continue;
        plan->species[s].patterned = draft->network->patterned[draft->model->species[s].symbol];
        if (!find_diffusion(draft, s, rest_immobile))
            return false;
    }
    plan->species_count = draft->model->species_count;
    return true;
}

static bool mark_tracked(hx_draft *draft)
{
    const hx_id_list *tracked = &draft->settings->tracked;
    for (int n = 0; n < tracked->count; n++) {
        int symbol = hx_model_find(draft->model, tracked->ids[n]);
        if (symbol == HX_NONE || draft->model->symbols[symbol].kind != HX_SYMBOL_SPECIES ||
            draft->species[draft->model->symbols[symbol].index].region == HX_NONE)
            return hx_fail(draft->error, HX_USAGE, "--msd: '%s' is not a species on the lattice",
                           tracked->ids[n]);
        draft->plan->species[draft->model->symbols[symbol].index].tracked = true;
    }
    return true;
}

static void add_crowders(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    double diffusion = set_diffusion(draft->settings, "crowder");
    for (int region = 0; region < plan->space.region_count && draft->settings->crowding > 0; region++) {
        if (plan->space.regions[region].membrane)
            continue;
        int s = plan->species_count++;
        plan->peak_counts[s] = round(draft->settings->crowding * (double)plan->space.regions[region].voxels);
        plan->species[s] = (hx_plan_species){.count = (uint64_t)plan->peak_counts[s],
                                             .diffusion = isnan(diffusion) ? 0 : diffusion};
        draft->species[s].region = region;
    }
}

static const char *region_name(const hx_draft *draft, int region)
{
    for (int c = 0; c < draft->model->compartment_count; c++)
        if (draft->plan->compartment_regions[c] == region)
            return draft->model->symbols[draft->model->compartments[c].symbol].id;
    return "the lattice";
}

/* Adds the molecules that a volume starts with to `taken`. */
static bool check_room(hx_draft *draft, int region, double *taken)
{
    hx_plan *plan = draft->plan;
    double start = 0, own_start = 0, voxels = (double)plan->space.regions[region].voxels;
    for (int s = 0; s < plan->species_count; s++) {
        if (draft->species[s].region != region)
            continue;
        start += (double)plan->species[s].count;
        own_start += s < draft->model->species_count ? (double)plan->species[s].count : 0;
    }
    double peak =
        start - own_start +
        fmax(own_start, hx_stock_in(draft, plan->compartment_regions, region) * plan->molecules_per_amount);
    plan->peak_molecules += peak;
    *taken += plan->space.regions[region].membrane ? 0 : start;
    if (start > voxels)
        return hx_fail(
            draft->error, HX_REFUSED,
            "'%s' starts with %.0f molecules, but has %.0f voxels; lower --radius or --molecules, or "
            "keep the most abundant species off the lattice with --well-mixed",
            region_name(draft, region), start, voxels);
    if (own_start > CROWDED * voxels || peak - start + own_start > 2 * CROWDED * voxels)
        hx_notes_warn(draft->notes,
                      "'%s' is %.0f%% full at the start%s, so molecules diffuse more slowly than their "
                      "coefficients say; a lower --radius makes more room",
                      region_name(draft, region), 100 * start / voxels,
                      peak > 1.5 * start ? " and may fill further" : "");
    return true;
}

bool hx_draft_populate(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    size_t most = (size_t)draft->model->species_count + (size_t)plan->space.region_count;
    plan->species = hx_allocate(most, sizeof *plan->species);
    plan->peak_counts = hx_allocate(most, sizeof *plan->peak_counts);
    if (!add_species(draft) || !mark_tracked(draft))
        return false;
    add_crowders(draft);
    double taken = 0, voxels = 0;
    for (int region = 0; region < plan->space.region_count; region++) {
        if (!check_room(draft, region, &taken))
            return false;
        voxels += plan->space.regions[region].membrane ? 0 : (double)plan->space.regions[region].voxels;
    }
    plan->occupancy = voxels > 0 ? taken / voxels : 0;
    for (int s = 0; s < plan->species_count; s++)
        draft->species[s].haste = 1;
    return true;
}
