/* Where whole molecules part from the model's equations: at amounts near zero. */
#include "plan/stock.h"

#include "base/buffer.h"
#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static double starting_count(const hx_draft *draft, int species)
{
    return draft->demand.initial[species] * draft->plan->molecules_per_amount;
}

static bool rounds_to_none(const hx_draft *draft, int species)
{
    double count = starting_count(draft, species);
    return draft->network->roles[species] == HX_ROLE_MOLECULES && count > 0 && count < 0.5;
}

/* Whether a channel that has its reactants would have no rate once the scarcest species are gone. */
static bool is_undefined(const hx_draft *draft, const hx_channel *channel, const double *rounded)
{
    for (const hx_term *take = channel->takes; take < channel->takes + channel->take_count; take++)
        if (draft->network->roles[take->species] == HX_ROLE_MOLECULES &&
            round(starting_count(draft, take->species)) < take->amount)
            return false;
    return !isfinite(hx_expr_evaluate(channel->rate, rounded)) &&
           isfinite(hx_expr_evaluate(channel->rate, draft->network->initial_values));
}

/* The most plentiful of the species that a channel reads and that round to none; or HX_NONE. */
static int likeliest_divisor(const hx_draft *draft, const hx_channel *channel)
{
    const hx_model *model = draft->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    int best = HX_NONE;
    for (int s = 0; s < model->species_count; s++)
        if (reads[model->species[s].symbol] && rounds_to_none(draft, s) &&
            (best == HX_NONE || starting_count(draft, s) > starting_count(draft, best)))
            best = s;
    free(reads);
    return best;
}

/* The first channel that rounding leaves without a rate, or NULL. */
static const hx_channel *first_undefined(const hx_draft *draft)
{
    const hx_model *model = draft->model;
    double *rounded = hx_copy(draft->plan->initial_values, (size_t)model->symbol_count, sizeof *rounded);
    for (int s = 0; s < model->species_count; s++)
        if (rounds_to_none(draft, s))
            rounded[model->species[s].symbol] = 0;
    hx_model_apply_rules(model, rounded);
    const hx_channel *channel = draft->network->channels, *end = channel + draft->network->channel_count;
    while (channel != end && !is_undefined(draft, channel, rounded))
        channel++;
    free(rounded);
    return channel == end ? NULL : channel;
}

/* Up is as fair a rounding as down, and the only one that a law which divides by the species can bear. */
static void round_divisors_up(hx_draft *draft)
{
    const hx_model *model = draft->model;
    for (const hx_channel *channel; !model->spatial && (channel = first_undefined(draft));) {
        int species = likeliest_divisor(draft, channel);
        if (species == HX_NONE)
            return;
        double count = starting_count(draft, species);
        hx_notes_warn(
            draft->notes,
            "species '%s' starts with under one molecule, and reaction '%s' has no rate without it: "
            "%.2g is rounded up to 1; raise --molecules or --volume, or use --solver ode",
            hx_species_id(model, species), model->symbols[model->reactions[channel->reaction].symbol].id,
            count);
        draft->plan->initial_values[model->species[species].symbol] /= count;
        draft->demand.initial[species] /= count;
        hx_model_apply_rules(model, draft->plan->initial_values);
    }
}

static void warn_of_overdrawn_species(const hx_draft *draft)
{
    const hx_demand *demand = &draft->demand;
    for (int s = 0; s < draft->model->species_count; s++) {
        double lowest = demand->lowest[s],
               start = draft->network->initial_values[draft->model->species[s].symbol];
        if (draft->network->roles[s] == HX_ROLE_GIVEN || start < 0 || -lowest < 0.01 * demand->peak[s] ||
            -lowest * draft->plan->molecules_per_amount < 1)
            continue;
        hx_notes_warn(draft->notes,
                      "the model's equations take species '%s' below zero, but molecules stop at none, "
                      "so this run will differ from one with --solver ode",
                      hx_species_id(draft->model, s));
        return;
    }
}

static void warn_of_lost_species(const hx_draft *draft)
{
    int lost = 0, scarcest = HX_NONE;
    const double *initial = draft->demand.initial;
    double scale = draft->plan->molecules_per_amount;
    for (int s = 0; s < draft->model->species_count; s++) {
        if (!hx_stock_matters(draft, s) || initial[s] * scale >= 0.98)
            continue;
        lost++;
        if (scarcest == HX_NONE || initial[s] > initial[scarcest])
            scarcest = s;
    }
    if (lost == 0)
        return;
    hx_buffer others = {0};
    hx_buffer_print(&others, lost > 1 ? " (as do %d more species)" : "%.0d", lost - 1);
    hx_notes_warn(draft->notes,
                  "species '%s' starts with under one molecule%s: %.2g is rounded to %.0f; raise --molecules "
                  "or --volume, or use --solver ode",
                  hx_species_id(draft->model, scarcest), others.bytes, initial[scarcest] * scale,
                  round(initial[scarcest] * scale));
    hx_buffer_free(&others);
}

void hx_draft_scarcity(hx_draft *draft)
{
    round_divisors_up(draft);
    warn_of_lost_species(draft);
    warn_of_overdrawn_species(draft);
}
