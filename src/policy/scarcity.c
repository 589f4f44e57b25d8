#include "policy/scarcity.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "policy/abundances.h"
#include "policy/trial.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static double starting_count(const hx_policy *policy, int species)
{
    return policy->forecast.initial[species] * policy->choices->molecules_per_amount;
}

static bool is_rounded(const hx_policy *policy, int species)
{
    const hx_species_choice *chosen = &policy->choices->species[species];
    return chosen->form <= HX_FORM_COUNT && chosen->threshold == 0;
}

static bool rounds_to_none(const hx_policy *policy, int species)
{
    double count = starting_count(policy, species);
    return is_rounded(policy, species) && count > 0 && count < 0.5;
}

/* Whether a channel that has its reactants would have no rate once the scarcest species are gone. */
static bool is_undefined(const hx_policy *policy, const hx_channel *channel, const double *rounded)
{
    for (const hx_term *take = channel->takes; take < channel->takes + channel->take_count; take++)
        if (policy->network->roles[take->species] == HX_ROLE_MOLECULES &&
            round(starting_count(policy, take->species)) < take->amount)
            return false;
    return !isfinite(hx_expr_evaluate(channel->rate, rounded)) &&
           isfinite(hx_expr_evaluate(channel->rate, policy->network->initial_values));
}

/* The most plentiful of the species that a channel reads and that round to none; or HX_NONE. */
static int likeliest_divisor(const hx_policy *policy, const hx_channel *channel)
{
    const hx_model *model = policy->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    int best = HX_NONE;
    for (int s = 0; s < model->species_count; s++)
        if (reads[model->species[s].symbol] && rounds_to_none(policy, s) &&
            (best == HX_NONE || starting_count(policy, s) > starting_count(policy, best)))
            best = s;
    free(reads);
    return best;
}

/* The first channel that rounding leaves without a rate, or NULL. */
static const hx_channel *first_undefined(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    double *rounded = hx_copy(policy->plan->initial_values, (size_t)model->symbol_count, sizeof *rounded);
    for (int s = 0; s < model->species_count; s++)
        if (rounds_to_none(policy, s))
            rounded[model->species[s].symbol] = 0;
    hx_model_apply_rules(model, rounded);
    const hx_channel *channel = policy->network->channels, *end = channel + policy->network->channel_count;
    while (channel != end && !is_undefined(policy, channel, rounded))
        channel++;
    free(rounded);
    return channel == end ? NULL : channel;
}

/* Up is as fair a rounding as down, and the only one that a law which divides by the species can bear. */
static void round_divisors_up(hx_policy *policy)
{
    const hx_model *model = policy->model;
    for (const hx_channel *channel; !model->spatial && (channel = first_undefined(policy));) {
        int species = likeliest_divisor(policy, channel);
        if (species == HX_NONE)
            return;
        double count = starting_count(policy, species);
        hx_notes_warn(
            policy->notes,
            "species '%s' starts with under one molecule, and reaction '%s' has no rate without it: "
            "%.2g is rounded up to 1; raise --molecules or --volume, or use --solver ode",
            hx_species_id(model, species), model->symbols[model->reactions[channel->reaction].symbol].id,
            count);
        policy->choices->species[species].rounded_up = true;
        policy->forecast.initial[species] /= count;
        hx_plan_add_scale(&policy->builder);
    }
}

static void warn_of_overdrawn_species(const hx_policy *policy)
{
    const hx_forecast *forecast = &policy->forecast;
    for (int s = 0; s < policy->model->species_count; s++) {
        double lowest = forecast->lowest[s],
               start = policy->network->initial_values[policy->model->species[s].symbol];
        if (policy->network->roles[s] == HX_ROLE_GIVEN || policy->choices->species[s].form == HX_FORM_FIELD ||
            (policy->choices->method != HX_METHOD_EXACT &&
             policy->choices->species[s].form == HX_FORM_CONTINUOUS) ||
            start < 0 || -lowest < HX_OVERDRAWN_SHARE * forecast->peak[s] ||
            -lowest * policy->choices->molecules_per_amount < 1)
            continue;
        hx_notes_warn(policy->notes,
                      "the model's equations take species '%s' below zero, but molecules stop at none, "
                      "so this run will differ from one with --solver ode",
                      hx_species_id(policy->model, s));
        return;
    }
}

static void warn_of_lost_species(const hx_policy *policy)
{
    int lost = 0, scarcest = HX_NONE;
    const double *initial = policy->forecast.initial;
    double scale = policy->choices->molecules_per_amount;
    for (int s = 0; s < policy->model->species_count; s++) {
        if (!hx_start_matters(policy, s) || !is_rounded(policy, s) || initial[s] * scale >= 0.98)
            continue;
        lost++;
        if (scarcest == HX_NONE || initial[s] > initial[scarcest])
            scarcest = s;
    }
    if (lost == 0)
        return;
    hx_buffer others = {0};
    hx_buffer_print(&others, lost > 1 ? " (as do %d more species)" : "%.0d", lost - 1);
    hx_notes_warn(policy->notes,
                  "species '%s' starts with under one molecule%s: %.2g is rounded to %.0f; raise --molecules "
                  "or --volume, or use --solver ode",
                  hx_species_id(policy->model, scarcest), others.bytes, initial[scarcest] * scale,
                  round(initial[scarcest] * scale));
    hx_buffer_free(&others);
}

/* Noise is to be expected at a scale that the user chose. What draws a warning is a shift in the mean, well
 * beyond its standard error over the trials and beyond a molecule. */
static void warn_of_shifted_species(const hx_policy *policy)
{
    size_t count = (size_t)policy->model->species_count;
    double *sums = hx_allocate(2 * count, sizeof *sums), *squares = sums + count, seconds = 0;
    hx_trial_outcome outcome = HX_TRIAL_FINISHED;
    for (int c = 0; c < policy->network->channel_count; c++)
        seconds +=
            policy->forecast.extent[c] * policy->choices->molecules_per_amount * policy->firing_costs[c];
    if (seconds * HX_MOST_SEEDS > HX_SECONDS_FOR_SEEDS)
        outcome = HX_TRIAL_TOO_LONG;
    for (int n = 0; n < HX_MOST_SEEDS && outcome == HX_TRIAL_FINISHED; n++) {
        hx_trial trial = hx_trial_run(policy, policy->choices, n, HX_SECONDS_FOR_SEEDS / HX_MOST_SEEDS);
        outcome = trial.outcome;
        for (size_t s = 0; s < count; s++) {
            sums[s] += trial.offsets[s];
            squares[s] += trial.offsets[s] * trial.offsets[s];
        }
        hx_trial_free(&trial);
    }
    hx_buffer names = {0};
    int shifted = 0;
    for (size_t s = 0; s < count && outcome == HX_TRIAL_FINISHED; s++) {
        double mean = sums[s] / HX_MOST_SEEDS,
               error = sqrt(fmax(squares[s] / HX_MOST_SEEDS - mean * mean, 0) / (HX_MOST_SEEDS - 1));
        double molecule = policy->network->roles[s] == HX_ROLE_GIVEN
                              ? 0
                              : 1 / (policy->forecast.shown[s] * policy->choices->molecules_per_amount);
        if (fabs(mean) > HX_SHIFT_TOLERANCE + HX_SHIFT_ERRORS * error + molecule)
            hx_list_species(policy->model, (int)s, shifted++, &names);
    }
    if (shifted)
        hx_notes_warn(
            policy->notes,
            "in trial runs with this many molecules, species %s departed from the model's equations; raise "
            "--molecules or --volume, or leave them out so that scarce species stay continuous",
            names.bytes);
    hx_buffer_free(&names);
    free(sums);
}

void hx_round_scarce_species(hx_policy *policy, bool fixed_scale)
{
    round_divisors_up(policy);
    warn_of_lost_species(policy);
    warn_of_overdrawn_species(policy);
    bool rescaled = policy->choices->molecules_per_amount != policy->model->molecules_per_amount;
    if (fixed_scale && rescaled && !policy->builder.shaped && policy->forecast.row_count > 1)
        warn_of_shifted_species(policy);
}
