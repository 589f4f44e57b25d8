#include "policy/evenness.h"

#include "base/memory.h"
#include "plan/transport.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

double hx_expected_diffusion(const hx_policy *policy, int species)
{
    const hx_expr *formula = policy->model->species[species].diffusion;
    double value = hx_given_diffusion(policy->model, policy->settings, species);
    value = isnan(value) && formula ? hx_expr_evaluate(formula, policy->network->initial_values) : value;
    return value > 0 ? value : 0;
}

static int domain_of(const hx_policy *policy, int compartment)
{
    return compartment == HX_NONE ? HX_NONE : policy->model->spatial->mappings[compartment].domain;
}

/* D times the time in which diffusion evens out a domain, in m^2: that of the slowest mode along the box, or
 * round it on a membrane, or the time V / 4 pi D a that it takes to find a small surface of radius a. */
static double mixing_area(const hx_spatial *spatial, int domain)
{
    double longest = 0;
    for (int axis = 0; axis < spatial->dimensions; axis++)
        longest = fmax(longest, spatial->high[axis] - spatial->low[axis]);
    double area =
        spatial->domains[domain].membrane ? longest * longest / 4 : longest * longest / (M_PI * M_PI);
    for (const hx_domain *other = spatial->domains; other < spatial->domains + spatial->domain_count; other++)
        if (other->membrane && other->size > 0 && (other->sides[0] == domain || other->sides[1] == domain))
            area = fmax(area, spatial->domains[domain].size / sqrt(4 * M_PI * other->size));
    return area;
}

/* The share of a species that reactions replace while diffusion mixes it, and by which it varies in space. */
static double damkohler(const hx_policy *policy, int species)
{
    int domain = domain_of(policy, policy->model->species[species].compartment);
    double diffusion = hx_expected_diffusion(policy, species) * policy->model->seconds_per_time;
    return diffusion > 0
               ? policy->forecast.turnover[species] * mixing_area(policy->model->spatial, domain) / diffusion
               : INFINITY;
}

double hx_channel_unevenness(const hx_policy *policy, const hx_channel *channel)
{
    const hx_model *model = policy->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    double most = 0;
    for (int n = 0; n < model->symbol_count; n++)
        most = reads[n] && policy->network->patterned[n] ? INFINITY : most;
    for (int s = 0; s < model->species_count; s++)
        if ((policy->builder.regions[s] != HX_NONE || policy->choices->species[s].form == HX_FORM_FIELD) &&
            (reads[model->species[s].symbol] || hx_channel_change(channel, s) != 0))
            most = fmax(most, damkohler(policy, s));
    free(reads);
    return most;
}

/* Whether a channel happens at one rate throughout a domain, and is of first order at most. */
static bool acts_evenly(const hx_policy *policy, const hx_channel *channel, int domain, const bool *even)
{
    const hx_model *model = policy->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    int place = domain_of(policy, model->reactions[channel->reaction].local_compartment), order = 0;
    bool fine = channel->linear && (place == domain || place == HX_NONE);
    for (int n = 0; n < model->symbol_count && fine; n++) {
        const hx_symbol *symbol = &model->symbols[n];
        bool reacts =
            symbol->kind == HX_SYMBOL_SPECIES && policy->network->roles[symbol->index] != HX_ROLE_GIVEN;
        order += reads[n] && reacts;
        fine = !reads[n] || !reacts || even[symbol->index];
    }
    free(reads);
    return fine && order <= 1;
}

static bool is_changed_evenly(const hx_policy *policy, int species, const bool *even)
{
    const hx_channel_list *writers = &policy->network->writers[species];
    int domain = domain_of(policy, policy->model->species[species].compartment);
    for (int n = 0; n < writers->count; n++)
        if (!acts_evenly(policy, &policy->network->channels[writers->items[n]], domain, even))
            return false;
    return true;
}

bool *hx_find_even_species(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    bool *even = hx_allocate((size_t)model->species_count, sizeof *even);
    for (int s = 0; s < model->species_count; s++)
        even[s] = !policy->network->patterned[model->species[s].symbol];
    for (bool shrinking = true; shrinking;) {
        shrinking = false;
        for (int s = 0; s < model->species_count; s++) {
            if (even[s] && !policy->species[s].mixed && damkohler(policy, s) > HX_EVEN_DAMKOHLER &&
                !is_changed_evenly(policy, s, even)) {
                even[s] = false;
                shrinking = true;
            }
        }
    }
    return even;
}

double hx_even_length(const hx_policy *policy)
{
    double length = INFINITY;
    for (int s = 0; s < policy->model->species_count; s++) {
        double diffusion = hx_expected_diffusion(policy, s) * policy->model->seconds_per_time;
        if (policy->builder.regions[s] != HX_NONE && policy->forecast.turnover[s] > 0)
            length = fmin(length, HX_EVEN_LENGTHS * sqrt(diffusion / policy->forecast.turnover[s]));
    }
    return length;
}
