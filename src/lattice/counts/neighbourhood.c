#include "lattice/counts/neighbourhood.h"

#include "base/memory.h"
#include "lattice/counts/inventory.h"
#include "mesh/pattern.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const hx_channel *channel;
    int region, size_symbol; /* of the compartment that it is local to */
    double propensity;
} local_channel;

struct hx_neighbourhoods {
    hx_lattice *lattice;
    hx_inventory inventory;
    local_channel *channels; /* by region */
    int *rules;              /* the symbols whose rules the channels read, in order */
    int *fields;             /* the other symbols that they read and that vary with position alone */
    int channel_count, rule_count, field_count;
    double *field_values; /* by region, then cell, then field */
    double *values;       /* by symbol, in the present cell */
    uint32_t cell;
};

static void list_channels(hx_neighbourhoods *all, bool *involved)
{
    const hx_plan *plan = all->lattice->plan;
    const hx_model *model = plan->network->model;
    for (int region = 0; region < plan->space.region_count; region++)
        for (int n = 0; n < plan->network->channel_count; n++) {
            const hx_channel *channel = &plan->network->channels[n];
            int compartment = model->reactions[channel->reaction].local_compartment;
            if (plan->treatments[n] != HX_TREAT_NEIGHBOURHOOD ||
                plan->compartment_regions[compartment] != region)
                continue;
            *HX_APPEND(all->channels, all->channel_count) =
                (local_channel){channel, region, model->compartments[compartment].symbol, 0};
            hx_model_mark_reads(model, channel->rate, involved);
            for (int term = 0; term < channel->take_count; term++)
                involved[model->species[channel->takes[term].species].symbol] = true;
            for (int term = 0; term < channel->give_count; term++)
                involved[model->species[channel->gives[term].species].symbol] = true;
        }
}

static void list_symbols(hx_neighbourhoods *all, const bool *involved)
{
    const hx_network *network = all->lattice->plan->network;
    const hx_model *model = network->model;
    for (int n = 0; n < model->rule_count; n++)
        if (involved[model->rule_order[n]])
            *HX_APPEND(all->rules, all->rule_count) = model->rule_order[n];
    for (int n = HX_SLOT_X; n < model->symbol_count; n++) {
        const hx_symbol *symbol = &model->symbols[n];
        bool counted = symbol->kind == HX_SYMBOL_SPECIES && network->roles[symbol->index] != HX_ROLE_GIVEN;
        if (involved[n] && network->patterned[n] && !symbol->rule && !counted)
            *HX_APPEND(all->fields, all->field_count) = n;
    }
}

static void tabulate_fields(hx_neighbourhoods *all)
{
    const hx_cells *cells = &all->inventory.cells;
    size_t portions = (size_t)all->lattice->plan->space.region_count * cells->total;
    all->field_values = hx_allocate(portions * (size_t)all->field_count, sizeof *all->field_values);
    hx_pattern pattern = hx_pattern_make(all->lattice->plan->network, all->fields, all->field_count);
    for (size_t portion = 0; portion < portions && all->field_count; portion++) {
        if (cells->portions[portion].share == 0)
            continue;
        hx_pattern_move(&pattern, cells->portions[portion].centre);
        for (int n = 0; n < all->field_count; n++)
            all->field_values[portion * (size_t)all->field_count + (size_t)n] =
                pattern.values[all->fields[n]];
    }
    hx_pattern_free(&pattern);
}

hx_neighbourhoods *hx_neighbourhoods_create(hx_lattice *lattice)
{
    size_t symbols = (size_t)lattice->plan->network->model->symbol_count;
    hx_neighbourhoods *all = hx_allocate(1, sizeof *all);
    bool *involved = hx_allocate(symbols, sizeof *involved);
    all->lattice = lattice;
    list_channels(all, involved);
    if (all->channel_count) {
        all->inventory = hx_inventory_make(lattice, involved);
        all->values = hx_allocate(symbols, sizeof *all->values);
        list_symbols(all, involved);
        tabulate_fields(all);
    } else {
        free(all);
        all = NULL;
    }
    free(involved);
    return all;
}

void hx_neighbourhoods_free(hx_neighbourhoods *all)
{
    if (!all)
        return;
    hx_inventory_free(&all->inventory);
    free(all->channels);
    free(all->rules);
    free(all->fields);
    free(all->field_values);
    free(all->values);
    free(all);
}

static const hx_portion *portion_of(const hx_neighbourhoods *all, int region, uint32_t cell)
{
    return &all->inventory.cells.portions[(size_t)region * all->inventory.cells.total + cell];
}

/* Points to the count of a species that a reaction of `region` in the present cell draws on, or is NULL if
 * the species is off the lattice. Sets `share` to the part of the species' own region that the count
 * covers. */
static uint64_t *number_of(const hx_neighbourhoods *all, int region, int species, double *share)
{
    int column = all->inventory.columns[species], home = all->lattice->chemistry.kinds[species].region;
    if (column == HX_NONE)
        return NULL;
    uint32_t cell = home == region ? all->cell : portion_of(all, home, all->cell)->donor;
    *share = portion_of(all, home, cell)->share;
    return &all->inventory.wanted[cell * (size_t)all->inventory.count + (size_t)column];
}

/* A species' symbol has the value that it would have if all its compartment were like this cell. */
static void load_values(hx_neighbourhoods *all, int region)
{
    const hx_plan *plan = all->lattice->plan;
    const hx_model *model = plan->network->model;
    double *values = all->values;
    for (int column = 0; column < all->inventory.count; column++) {
        const hx_species *species = &model->species[all->inventory.species[column]];
        double share = 0, number = (double)*number_of(all, region, all->inventory.species[column], &share);
        double size = species->is_amount ? 1 : values[model->compartments[species->compartment].symbol];
        values[species->symbol] = number > 0 ? number / (share * plan->molecules_per_amount * size) : 0;
    }
    size_t first = ((size_t)region * all->inventory.cells.total + all->cell) * (size_t)all->field_count;
    for (int n = 0; n < all->field_count; n++)
        values[all->fields[n]] = all->field_values[first + (size_t)n];
    for (int n = 0; n < all->rule_count; n++)
        values[all->rules[n]] = hx_expr_evaluate(model->symbols[all->rules[n]].rule, values);
}

static bool has_reactants(const hx_neighbourhoods *all, const local_channel *local)
{
    for (int n = 0; n < local->channel->take_count; n++) {
        const hx_term *term = &local->channel->takes[n];
        double share;
        const uint64_t *number = number_of(all, local->region, term->species, &share);
        if ((number ? (double)*number : hx_well_mixed_count(all->lattice->well_mixed, term->species)) <
            term->amount)
            return false;
    }
    return true;
}

/* For two of one species, mass action counts pairs of different molecules. */
static double pair_correction(const hx_neighbourhoods *all, const local_channel *local)
{
    const hx_channel *channel = local->channel;
    if (!channel->elementary || channel->take_count != 1 || channel->takes->amount != 2 ||
        channel->offset != 0)
        return 1;
    double share;
    const uint64_t *number = number_of(all, local->region, channel->takes->species, &share);
    return number ? 1 - 1 / (double)*number : 1;
}

static bool sum_propensities(hx_neighbourhoods *all, double *sum, hx_error *error)
{
    const hx_plan *plan = all->lattice->plan;
    int loaded = HX_NONE;
    *sum = 0;
    for (local_channel *local = all->channels; local != all->channels + all->channel_count; local++) {
        double share = portion_of(all, local->region, all->cell)->share;
        local->propensity = 0;
        if (share == 0 || !has_reactants(all, local))
            continue;
        if (loaded != local->region)
            load_values(all, loaded = local->region);
        double rate = hx_expr_evaluate(local->channel->rate, all->values);
        if (!isfinite(rate) || (rate < 0 && !local->channel->signed_rate)) {
            const hx_model *model = plan->network->model;
            return hx_fail(
                error, HX_FAILED,
                "the rate of reaction '%s' is %s at time %g in a neighbourhood; look in its formula "
                "for a division by a count of zero, or a value that goes below zero",
                model->symbols[model->reactions[local->channel->reaction].symbol].id,
                isnan(rate) ? "NaN"
                : rate < 0  ? "negative"
                            : "infinite",
                all->lattice->time);
        }
        *sum += local->propensity = fmax(rate, 0) * all->values[local->size_symbol] * share *
                                    plan->molecules_per_amount * pair_correction(all, local);
    }
    return true;
}

static void refresh_values(hx_neighbourhoods *all)
{
    memcpy(all->values, hx_well_mixed_values(all->lattice->well_mixed),
           (size_t)all->lattice->plan->network->model->symbol_count * sizeof *all->values);
}

static void change_terms(hx_neighbourhoods *all, int region, const hx_term *terms, int count, double sign)
{
    hx_well_mixed *well_mixed = all->lattice->well_mixed;
    for (int n = 0; n < count; n++) {
        double share, change = sign * terms[n].amount;
        uint64_t *number = number_of(all, region, terms[n].species, &share);
        if (number) {
            *number += (uint64_t)(int64_t)change;
        } else {
            hx_well_mixed_set_count(well_mixed, terms[n].species,
                                    hx_well_mixed_count(well_mixed, terms[n].species) + change);
            refresh_values(all);
        }
    }
}

static void fire(hx_neighbourhoods *all, double selector)
{
    const local_channel *chosen = all->channels;
    for (int n = 0; n < all->channel_count && selector > 0; n++)
        if (all->channels[n].propensity > 0) {
            chosen = &all->channels[n];
            selector -= chosen->propensity;
        }
    change_terms(all, chosen->region, chosen->channel->takes, chosen->channel->take_count, -1);
    change_terms(all, chosen->region, chosen->channel->gives, chosen->channel->give_count, 1);
    all->lattice->common.reactions++;
}

bool hx_neighbourhoods_react(hx_lattice *lattice, double span, hx_error *error)
{
    enum { MOST_FIRINGS = 100000000 };
    hx_neighbourhoods *all = lattice->neighbourhoods;
    hx_random random = hx_random_stream(lattice->keys[HX_FOR_CENSUS], lattice->schedule.censuses, 1);
    double hazard = hx_random_exponential(&random), sum;
    hx_inventory_take(&all->inventory, lattice);
    refresh_values(all);
    for (all->cell = 0; all->cell < all->inventory.cells.total; all->cell++) {
        double left = span;
        for (int firings = 0;; firings++) {
            if (!sum_propensities(all, &sum, error))
                return false;
            if (sum * left <= hazard)
                break;
            if (firings == MOST_FIRINGS)
                return hx_fail(error, HX_FAILED, "local reactions run away at time %g; use fewer --molecules",
                               lattice->time);
            left -= hazard / sum;
            fire(all, hx_random_uniform(&random) * sum);
            hazard = hx_random_exponential(&random);
        }
        hazard -= sum * left;
    }
    hx_inventory_apply(&all->inventory, lattice);
    return true;
}
