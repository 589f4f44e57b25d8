#include "policy/abundances.h"

#include "base/memory.h"
#include "model/spatial.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

bool hx_is_placed(const hx_policy *policy, int species)
{
    return policy->choices->species[species].form <= HX_FORM_COUNT && !policy->species[species].mixed;
}

bool hx_has_particles(const hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (hx_is_placed(policy, s))
            return true;
    return false;
}

bool hx_is_listed(const hx_policy *policy, const hx_id_list *list, int species)
{
    return hx_id_list_has(list, hx_species_id(policy->model, species));
}

bool hx_must_be_particles(const hx_policy *policy, int species)
{
    const hx_settings *settings = policy->settings;
    return hx_is_listed(policy, &settings->particles, species) ||
           hx_is_listed(policy, &settings->tracked, species) ||
           hx_view_tracks(&settings->view, hx_species_id(policy->model, species));
}

double hx_given_voxels(const hx_settings *settings)
{
    if (settings->size[0])
        return (double)settings->size[0] * settings->size[1] * settings->size[2];
    return settings->volume && settings->radius ? settings->volume / hx_voxel_volume(settings->radius)
                                                : INFINITY;
}

bool hx_starts_whole(const hx_policy *policy)
{
    double growth = hx_model_was_shaped(policy->model)
                        ? policy->network->initial_values[hx_model_find(policy->model, HX_GROWTH_ID)]
                        : 1;
    for (int s = 0; s < policy->model->species_count; s++) {
        double count = policy->forecast.initial[s] * policy->model->molecules_per_amount / growth;
        if (policy->network->roles[s] == HX_ROLE_MOLECULES && fabs(count - round(count)) > 0.02 * count)
            return false;
    }
    return true;
}

double hx_most_particles(const hx_policy *policy, bool literal)
{
    return literal ? HX_MOST_LITERAL : fmin(HX_MOST_CHOSEN, HX_DILUTE * hx_given_voxels(policy->settings));
}

double hx_round_down(double value)
{
    double decade = pow(10, floor(log10(value) + 1e-9)), digit = value / decade * (1 + 1e-8);
    return decade * (digit >= 5 ? 5 : digit >= 2 ? 2 : 1);
}

void hx_list_species(const hx_model *model, int species, int position, hx_buffer *list)
{
    enum { MOST_NAMED = 6 };
    if (position < MOST_NAMED)
        hx_buffer_print(list, "%s'%s'", position ? ", " : "", hx_species_id(model, species));
    else if (position == MOST_NAMED)
        hx_buffer_print(list, " and others");
}

double hx_stated_volume(const hx_policy *policy, int compartment)
{
    const hx_compartment *entry = &policy->model->compartments[compartment];
    double volume = policy->network->initial_values[entry->symbol] * entry->si_per_size;
    return entry->dimensions == 3 && isfinite(volume) && volume > 0 ? volume : 0;
}

double hx_share_of_cell(const hx_policy *policy, int species, double edge)
{
    const hx_spatial *spatial = policy->model->spatial;
    const hx_domain *domain =
        &spatial->domains[spatial->mappings[policy->model->species[species].compartment].domain];
    double size = domain->membrane ? 1 / edge : 1;
    for (int axis = 0; axis < 3; axis++)
        size *= axis < spatial->dimensions ? edge : spatial->high[axis] - spatial->low[axis];
    return fmin(size / domain->size, 1);
}

static const hx_channel_list *readers_of(const hx_policy *policy, int species)
{
    return &policy->network->readers[policy->model->species[species].symbol];
}

static bool is_seed(const hx_policy *policy, int species)
{
    const hx_channel_list *writers = &policy->network->writers[species],
                          *readers = readers_of(policy, species);
    for (int w = 0, r = 0; w < writers->count; w++) {
        int channel = writers->items[w];
        while (r < readers->count && readers->items[r] < channel)
            r++;
        bool reads = r < readers->count && readers->items[r] == channel;
        if (!reads && hx_channel_change(&policy->network->channels[channel], species) > 0)
            return false;
    }
    return true;
}

bool hx_has_arbitrary_units(const hx_policy *policy, double total)
{
    int species = 0, scarce = 0;
    for (int s = 0; s < policy->model->species_count && hx_is_written_in_molecules(policy); s++) {
        bool present = policy->network->roles[s] == HX_ROLE_MOLECULES && policy->forecast.peak[s] > 0;
        species += present;
        scarce += present && policy->forecast.peak[s] < HX_SCANT_START;
    }
    return (total < HX_FEWEST_LITERAL || 2 * scarce > species) && !hx_starts_whole(policy);
}

bool hx_start_matters(const hx_policy *policy, int species)
{
    double initial = policy->forecast.initial[species];
    return policy->network->roles[species] == HX_ROLE_MOLECULES && initial > 0 &&
           (readers_of(policy, species)->count > 0 ||
            policy->supervised[policy->model->species[species].symbol]) &&
           (initial >= HX_SMALL_START * policy->forecast.peak[species] || is_seed(policy, species));
}

double hx_particles_below(const hx_policy *policy, double limit)
{
    bool *chosen = hx_allocate((size_t)policy->model->species_count, sizeof *chosen);
    for (int s = 0; s < policy->model->species_count; s++)
        chosen[s] = hx_is_placed(policy, s) && policy->forecast.peak[s] < limit;
    double total = hx_forecast_peak(&policy->forecast, chosen);
    free(chosen);
    return total;
}

double hx_particles_in(const hx_policy *policy, const int *places, int place)
{
    bool *chosen = hx_allocate((size_t)policy->model->species_count, sizeof *chosen);
    for (int s = 0; s < policy->model->species_count; s++)
        chosen[s] = hx_is_placed(policy, s) && places[policy->model->species[s].compartment] == place;
    double total = hx_forecast_peak(&policy->forecast, chosen);
    free(chosen);
    return total;
}

static int rising(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* The sorted peaks of the species that matter at the start, or of all; the caller frees them. */
static double *sorted_peaks(const hx_policy *policy, bool all, int *count)
{
    double *peaks = hx_allocate((size_t)policy->model->species_count, sizeof *peaks);
    *count = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (all ? hx_is_placed(policy, s) : hx_start_matters(policy, s))
            peaks[(*count)++] = policy->forecast.peak[s];
    qsort(peaks, (size_t)*count, sizeof *peaks, rising);
    return peaks;
}

double hx_least_pool(const hx_policy *policy)
{
    int count;
    double *peaks = sorted_peaks(policy, false, &count);
    double median = count ? peaks[(count - 1) / 2] : INFINITY, pool = INFINITY;
    free(peaks);
    peaks = sorted_peaks(policy, true, &count);
    for (int n = count - 1; n > 0 && peaks[n - 1] >= median; n--)
        if (peaks[n] >= HX_POOL_GAP * peaks[n - 1])
            pool = peaks[n];
    free(peaks);
    return pool;
}

static double stated_volume(const hx_policy *policy)
{
    const hx_model *model = policy->model;
    const hx_spatial *spatial = model->spatial;
    if (spatial)
        return (spatial->high[0] - spatial->low[0]) * (spatial->high[1] - spatial->low[1]) *
               (spatial->high[2] - spatial->low[2]);
    bool *counted = hx_allocate((size_t)model->compartment_count, sizeof *counted);
    double volume = 0;
    for (int s = 0; s < model->species_count; s++) {
        int compartment = model->species[s].compartment;
        if (policy->network->roles[s] == HX_ROLE_MOLECULES && !counted[compartment]) {
            counted[compartment] = true;
            volume += hx_stated_volume(policy, compartment);
        }
    }
    free(counted);
    return volume;
}

static double reacting_total(const hx_policy *policy)
{
    double total = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->network->roles[s] != HX_ROLE_GIVEN)
            total += fmax(policy->forecast.peak[s], fabs(policy->forecast.initial[s]));
    return total;
}

hx_abundances hx_abundances_measure(const hx_policy *policy)
{
    hx_abundances found = {.total = hx_particles_below(policy, INFINITY),
                           .pool = policy->model->spatial ? INFINITY : hx_least_pool(policy),
                           .volume = stated_volume(policy)};
    found.ordinary = hx_particles_below(policy, found.pool);
    /* Species off the lattice change by firings too, and need a scale even if there are no others. */
    if (found.total == 0 && !policy->model->spatial)
        found.total = found.ordinary = reacting_total(policy);
    return found;
}

double hx_mean_count(const hx_policy *policy, int species)
{
    const hx_plan *plan = policy->plan;
    if (species >= policy->model->species_count)
        return plan->peak_counts[species];
    return policy->forecast.mean[species] * policy->choices->molecules_per_amount;
}
