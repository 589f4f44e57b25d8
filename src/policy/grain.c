#include "policy/grain.h"

#include "base/memory.h"
#include "mesh/unbiased.h"
#include "plan/conditions.h"
#include "policy/abundances.h"
#include "policy/evenness.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* The model's formulas with their rules written out. */
typedef struct {
    const hx_policy *policy;
    double edge;
    hx_graph graph;
    int *vertices; /* by slot */
    hx_grain *grains;
} judgement;

static void write_out_rules(judgement *work)
{
    const hx_model *model = work->policy->model;
    const hx_network *network = work->policy->network;
    for (int slot = 0; slot < model->symbol_count; slot++)
        work->vertices[slot] = network->varies[slot]
                                   ? hx_graph_input(&work->graph, HX_INPUT_UNIFORM, slot)
                                   : hx_graph_number(&work->graph, network->initial_values[slot]);
    for (const int *slot = model->rule_order; slot != model->rule_order + model->rule_count; slot++)
        if (network->varies[*slot])
            work->vertices[*slot] =
                hx_graph_expression(&work->graph, model->symbols[*slot].rule, work->vertices);
}

static int degree_in(judgement *work, const hx_expr *formula, int species)
{
    int root = hx_graph_expression(&work->graph, formula, work->vertices);
    return hx_graph_degree(
        &work->graph, root,
        hx_graph_input(&work->graph, HX_INPUT_UNIFORM, work->policy->model->species[species].symbol));
}

static bool is_fractional(const hx_policy *policy, int species)
{
    double start = policy->forecast.initial[species] * policy->choices->molecules_per_amount;
    return policy->network->roles[species] == HX_ROLE_NUMBER ||
           (hx_start_matters(policy, species) && fabs(round(start) - start) > (1 - HX_LEAST_START) * start);
}

/* Firings are counted without bias for any polynomial that is zero without the reactants; see
 * mesh/unbiased.h. */
static bool biases_law(judgement *work, const hx_channel *channel, int species)
{
    int degree = degree_in(work, channel->rate, species);
    double change = hx_channel_change(channel, species);
    return change == 0 ? degree > 1 : degree == HX_NO_POLYNOMIAL || degree < -change;
}

/* A value that cells keep would be as grainy as the counts that it reads. */
static bool biases_stored_values(judgement *work, int species)
{
    const hx_model *model = work->policy->model;
    for (int slot = 0; slot < model->symbol_count; slot++)
        if (model->symbols[slot].rate && degree_in(work, model->symbols[slot].rate, species) > 0)
            return true;
    for (const hx_event *event = model->events; event != model->events + model->event_count; event++)
        for (int n = 0; n < event->assignment_count; n++)
            if (degree_in(work, event->assignments[n].value, species) >
                (event->assignments[n].symbol == model->species[species].symbol))
                return true;
    return false;
}

static bool is_read_nonlinearly(judgement *work, int species)
{
    const hx_policy *policy = work->policy;
    const hx_channel_list *lists[] = {&policy->network->readers[policy->model->species[species].symbol],
                                      &policy->network->writers[species]};
    for (size_t list = 0; list < HX_LENGTH(lists); list++)
        for (int n = 0; n < lists[list]->count; n++)
            if (biases_law(work, &policy->network->channels[lists[list]->items[n]], species))
                return true;
    return policy->choices->pointwise && policy->supervised[policy->model->species[species].symbol] &&
           biases_stored_values(work, species);
}

/* The most firings a time unit for each pair of molecules of two species, in a whole compartment. */
static double pair_rate(const hx_policy *policy, int channel, int one, int other)
{
    const hx_forecast *forecast = &policy->forecast;
    const hx_channel *entry = &policy->network->channels[channel];
    double most = entry->elementary ? hx_channel_constant(policy->network, entry) : 0;
    for (int row = 0; row < forecast->row_count && !entry->elementary; row++) {
        double pairs = hx_forecast_amount(forecast, row, one) * hx_forecast_amount(forecast, row, other);
        if (pairs > 0)
            most = fmax(
                most,
                forecast->fluxes[(size_t)row * (size_t)policy->network->channel_count + (size_t)channel] /
                    pairs);
    }
    return most / policy->choices->molecules_per_amount;
}

/* Diffusion renews a partner's cell at about 4 D / edge^2. In a plane it must come from further, and on a
 * line from furthest. */
static double renewal_rate(const hx_policy *policy, double edge, int species, int partner)
{
    int dimensions = policy->model->spatial->dimensions - hx_species_is_on_membrane(policy->model, partner);
    double share = hx_share_of_cell(policy, partner, edge);
    double hindrance = dimensions == 3   ? 1
                       : dimensions == 2 ? 1 + log(1 / share) / M_PI
                                         : 1 + 1 / (3 * share);
    double diffusion = hx_expected_diffusion(policy, species) + hx_expected_diffusion(policy, partner);
    return 4 * diffusion * policy->model->seconds_per_time / (edge * edge * hindrance) +
           (policy->settings->end_time > 0 ? 2 / policy->settings->end_time : 0);
}

static bool depletes(const hx_policy *policy, double edge, int channel, int species, int partner)
{
    /* The molecules of a patch all take from the one cell beside it. */
    double together = hx_species_is_on_membrane(policy->model, species) &&
                              !hx_species_is_on_membrane(policy->model, partner)
                          ? fmax(policy->forecast.peak[species] * policy->choices->molecules_per_amount *
                                     hx_share_of_cell(policy, species, edge),
                                 1)
                          : 1;
    return together * pair_rate(policy, channel, species, partner) / hx_share_of_cell(policy, partner, edge) >
           HX_TOLERATED_DEPLETION * renewal_rate(policy, edge, species, partner);
}

static bool depletes_any(judgement *work, int species)
{
    const hx_policy *policy = work->policy;
    const hx_channel_list *readers = &policy->network->readers[policy->model->species[species].symbol];
    for (int n = 0; n < readers->count; n++) {
        const hx_channel *channel = &policy->network->channels[readers->items[n]];
        for (const hx_term *term = channel->takes; term != channel->takes + channel->take_count; term++) {
            bool used_up =
                hx_channel_change(channel, term->species) < 0 || hx_channel_change(channel, species) < 0;
            if (used_up && (term->species != species || term->amount > 1) &&
                !policy->species[term->species].mixed && degree_in(work, channel->rate, species) > 0 &&
                depletes(policy, work->edge, readers->items[n], species, term->species))
                return true;
        }
    }
    return false;
}

hx_grain *hx_judge_grain(const hx_policy *policy, double edge)
{
    const hx_model *model = policy->model;
    judgement work = {policy, edge, .vertices = hx_allocate((size_t)model->symbol_count, sizeof(int)),
                      .grains = hx_allocate((size_t)model->species_count, sizeof(hx_grain))};
    write_out_rules(&work);
    for (int s = 0; s < model->species_count; s++) {
        if (policy->network->roles[s] == HX_ROLE_GIVEN)
            continue;
        if (is_fractional(policy, s))
            work.grains[s] = HX_GRAIN_FRACTIONAL;
        else if (!policy->species[s].mixed)
            work.grains[s] = is_read_nonlinearly(&work, s) ? HX_GRAIN_NONLINEAR
                             : depletes_any(&work, s)      ? HX_GRAIN_DEPLETING
                                                           : HX_GRAIN_HARMLESS;
    }
    hx_graph_free(&work.graph);
    free(work.vertices);
    return work.grains;
}

/* A membrane takes from the cells beside it, but in a span diffusion brings more from a depth sqrt(D span).
 */
static double census_rate_for(const hx_policy *policy, int index, int field)
{
    const hx_forecast *forecast = &policy->forecast;
    const hx_channel *channel = &policy->network->channels[index];
    double turnover = 0, edge = policy->field_edge, change = hx_channel_change(channel, field);
    for (int row = 0; row < forecast->row_count && change < 0; row++) {
        double level = fmax(hx_forecast_amount(forecast, row, field), HX_LOW_LEVEL * forecast->peak[field]);
        turnover = fmax(
            turnover,
            -change * forecast->fluxes[(size_t)row * (size_t)policy->network->channel_count + (size_t)index] /
                level);
    }
    double rate = turnover / HX_LOOSE_TURNOVER, share = hx_share_of_cell(policy, field, edge);
    double exchange = hx_expected_diffusion(policy, field) * policy->model->seconds_per_time / (edge * edge);
    for (const hx_term *term = channel->takes; term != channel->takes + channel->take_count && change < 0;
         term++) {
        if (!hx_is_placed(policy, term->species))
            continue;
        double beside = turnover * hx_share_of_cell(policy, term->species, edge) / share / HX_LOCAL_TURNOVER;
        rate = fmax(rate, fmin(beside, beside * beside / exchange));
        if (depletes(policy, edge, index, term->species, field))
            rate = fmax(rate, pair_rate(policy, index, term->species, field) / share / HX_FIELD_TURNOVER);
    }
    return rate;
}

double hx_field_census_rate(const hx_policy *policy, int field)
{
    const hx_channel_list *writers = &policy->network->writers[field];
    double rate = 0;
    for (const int *c = writers->items; c != writers->items + writers->count; c++)
        if (policy->plan->treatments[*c] != HX_TREAT_FIELD)
            rate = fmax(rate, census_rate_for(policy, *c, field));
    return rate;
}

/* A field's density in its densest cell over its mean, if it starts in a spot that lasts; otherwise 0. */
static double lasting_excess(const hx_policy *policy, int field)
{
    int slot = policy->model->species[field].symbol;
    double mean = policy->network->initial_values[slot];
    double spread = sqrt(hx_expected_diffusion(policy, field) * policy->model->seconds_per_time *
                         policy->settings->end_time);
    if (policy->choices->species[field].form != HX_FORM_FIELD || !policy->network->patterned[slot] ||
        !(mean > 0) || spread > HX_LASTING_SPREAD * policy->field_edge)
        return 0;
    return fmin(policy->network->densest[field] / mean,
                1 / hx_share_of_cell(policy, field, policy->field_edge));
}

static double turnover_beside(const hx_policy *policy, int index, int field)
{
    const hx_channel *channel = &policy->network->channels[index];
    double molecules =
        lasting_excess(policy, field) * policy->forecast.peak[field] * policy->choices->molecules_per_amount;
    double fastest = 0;
    for (int n = 0; n < channel->take_count && molecules > 0; n++) {
        int partner = channel->takes[n].species;
        if (partner != field && hx_channel_change(channel, partner) < 0 && !policy->species[partner].mixed)
            fastest = fmax(fastest, fmin(molecules * pair_rate(policy, index, partner, field),
                                         renewal_rate(policy, policy->field_edge, field, partner)));
    }
    return fastest;
}

double hx_turnover_in_spots(const hx_policy *policy, int species)
{
    const hx_channel_list *writers = &policy->network->writers[species];
    double fastest = 0;
    for (const int *c = writers->items; c != writers->items + writers->count && policy->field_edge > 0; c++)
        for (int n = 0; n < policy->network->channels[*c].take_count; n++)
            fastest =
                fmax(fastest, turnover_beside(policy, *c, policy->network->channels[*c].takes[n].species));
    return fastest;
}

/* The molecules of a field that one molecule of a catalyst keeps in its own cell, over those of an average
 * cell. */
static double own_excess(const hx_policy *policy, int species, int field)
{
    const hx_forecast *forecast = &policy->forecast;
    const hx_channel_list *readers = &policy->network->readers[policy->model->species[species].symbol];
    double made = 0;
    for (const int *c = readers->items; c != readers->items + readers->count; c++)
        if (policy->choices->treatments[*c] == HX_TREAT_FIELD)
            made += forecast->extent[*c] * hx_channel_change(&policy->network->channels[*c], field);
    double each = made / (forecast->mean[species] * policy->settings->end_time);
    return each / renewal_rate(policy, policy->field_edge, species, field) /
           (forecast->peak[field] * policy->choices->molecules_per_amount *
            hx_share_of_cell(policy, field, policy->field_edge));
}

/* The field that a molecule makes around itself and then reacts to, or HX_NONE. */
static int own_field(const hx_policy *policy, int species)
{
    const hx_channel_list *writers = &policy->network->writers[species];
    for (int field = 0; field < policy->model->species_count; field++) {
        const hx_channel_list *readers = &policy->network->readers[policy->model->species[field].symbol];
        bool reacts = false;
        for (int n = 0; n < writers->count && policy->choices->species[field].form == HX_FORM_FIELD; n++)
            for (int m = 0; m < readers->count; m++)
                reacts |= readers->items[m] == writers->items[n] &&
                          hx_channel_change(&policy->network->channels[writers->items[n]], species) < 0;
        if (reacts && own_excess(policy, species, field) > HX_NOTABLE_EXCESS)
            return field;
    }
    return HX_NONE;
}

/* That is the model's own physics, but its size has no limit as the cells shrink. */
static void warn_of_own_fields(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        int field = hx_is_placed(policy, s) ? own_field(policy, s) : HX_NONE;
        if (field != HX_NONE)
            hx_notes_warn(policy->notes,
                          "each molecule of '%s' reacts to the '%s' that it has itself put into its cell, so "
                          "that rate depends on the cell's edge; set --mesh to the distance over which it "
                          "senses, or use --field %s",
                          hx_species_id(policy->model, s), hx_species_id(policy->model, field),
                          hx_species_id(policy->model, s));
    }
}

/* The policy avoids this, but options may keep a partner whole. */
static void warn_of_scant_fields(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        const hx_channel_list *writers = &policy->network->writers[s];
        double peak = policy->forecast.peak[s] * policy->choices->molecules_per_amount;
        if (policy->choices->species[s].form != HX_FORM_FIELD || peak == 0 || peak >= HX_SCANT_START)
            continue;
        for (const int *c = writers->items; c != writers->items + writers->count; c++)
            if (policy->choices->treatments[*c] != HX_TREAT_FIELD &&
                hx_channel_change(&policy->network->channels[*c], s) < 0) {
                hx_notes_warn(
                    policy->notes,
                    "the field '%s' has only %.2g molecules in this run, and '%s' takes whole ones, so "
                    "that reaction will %s; use --field for its other species too, or --solver pde",
                    hx_species_id(policy->model, s), peak, hx_reaction_id(policy->network, *c),
                    peak < 1 ? "never happen" : "stop early");
                return;
            }
    }
}

void hx_warn_of_grain(const hx_policy *policy)
{
    hx_grain *grains = hx_judge_grain(policy, policy->field_edge);
    for (hx_grain harm = HX_GRAIN_NONLINEAR; harm <= HX_GRAIN_DEPLETING; harm++) {
        hx_buffer names = {0};
        int count = 0;
        for (int s = 0; s < policy->model->species_count; s++)
            if (hx_is_placed(policy, s) && grains[s] == harm &&
                policy->forecast.peak[s] * policy->choices->molecules_per_amount *
                        hx_share_of_cell(policy, s, policy->field_edge) <
                    1 / HX_POOR_SAMPLING)
                hx_list_species(policy->model, s, count++, &names);
        if (count)
            hx_notes_warn(policy->notes,
                          "cells of the mesh hold few molecules of %s, %s, so even the mean of many runs may "
                          "depart from the equations; use --field for them, or a larger --mesh",
                          names.bytes,
                          harm == HX_GRAIN_NONLINEAR ? "which a formula is not linear in"
                                                     : "each of which uses up the partners in its cell");
        hx_buffer_free(&names);
    }
    free(grains);
    warn_of_own_fields(policy);
    warn_of_scant_fields(policy);
}

bool hx_forecast_holds_in_space(const hx_policy *policy)
{
    const hx_network *network = policy->network;
    for (int slot = 0; slot < policy->model->symbol_count; slot++) {
        const hx_channel_list *readers = &network->readers[slot];
        if (!network->patterned[slot])
            continue;
        if (policy->supervised[slot])
            return false;
        for (int n = 0; n < readers->count; n++)
            if (policy->model->symbols[slot].kind != HX_SYMBOL_SPECIES ||
                !network->channels[readers->items[n]].linear)
                return false;
    }
    return policy->forecast.complete;
}
