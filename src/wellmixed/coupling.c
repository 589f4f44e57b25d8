#include "wellmixed/coupling.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Of its expected peak: an error in a species below this level hardly shows. */
#define LOW_LEVEL 0.1
/* A count this large may also move by a few of its standard deviations, which is only noise. */
#define NOISY_COUNT 100
/* Molecules: an error of the integrator that no count shows. */
#define RESOLUTION 0.02
/* A scarce species is counted again at this multiple of its threshold, which noise seldom undoes at once. */
#define HYSTERESIS 1.5

static double *store_of(const hx_coupling *coupling, int species)
{
    return &coupling->continuous->values[coupling->continuous->stores[species]];
}

static void publish(const hx_coupling *coupling, int species)
{
    *store_of(coupling, species) =
        (coupling->counts->numbers[species] + coupling->species[species].remainder) /
        coupling->counts->per_store[species];
}

/* The count has been rounded from `stored`. A species that may be scarce keeps the fraction. */
static void start_count(hx_coupling *coupling, int species, double stored)
{
    hx_coupled_species *one = &coupling->species[species];
    one->remainder = one->threshold > 0
                         ? stored * coupling->counts->per_store[species] - coupling->counts->numbers[species]
                         : 0;
    publish(coupling, species);
}

static bool any_fires(const hx_channel_list *channels, const bool *fires)
{
    for (int n = 0; n < channels->count; n++)
        if (fires[channels->items[n]])
            return true;
    return false;
}

void hx_coupling_init(hx_coupling *coupling, const bool *read, const bool *triggering, const bool *fires,
                      const double *peaks, const double *thresholds)
{
    const hx_network *network = coupling->counts->network;
    const hx_equations *equations = coupling->method->equations;
    int *variables = hx_allocate((size_t)coupling->continuous->slot_count, sizeof *variables);
    for (int n = 0; n < equations->variable_count; n++)
        variables[equations->variables[n]] = n + 1;
    coupling->species_count = network->model->species_count;
    coupling->species = hx_allocate((size_t)coupling->species_count, sizeof *coupling->species);
    for (int s = 0; s < coupling->species_count; s++) {
        int store = coupling->continuous->stores[s];
        hx_coupled_species *one = &coupling->species[s];
        *one = (hx_coupled_species){
            .variable = variables[store] - 1,
            .counted = hx_counts_is_whole(coupling->counts, s) || any_fires(&network->writers[s], fires),
            .triggers = triggering[store],
            .low_level = thresholds[s] > 0 ? thresholds[s] : fmax(LOW_LEVEL * peaks[s], 1),
            .threshold = thresholds[s],
            .least = -INFINITY,
            .most = INFINITY};
        one->watched = one->counted && (read[store] || one->triggers || one->variable != HX_NONE);
        if (one->counted)
            start_count(coupling, s, *store_of(coupling, s));
    }
    free(variables);
}

void hx_coupling_free(hx_coupling *coupling)
{
    free(coupling->species);
}

bool hx_coupling_find_scarce(hx_coupling *coupling)
{
    bool changed = false;
    for (int s = 0; s < coupling->species_count; s++) {
        hx_coupled_species *one = &coupling->species[s];
        bool scarce = one->threshold > 0 &&
                      coupling->counts->numbers[s] < one->threshold * (one->scarce ? HYSTERESIS : 1);
        changed |= scarce != one->scarce;
        one->scarce = scarce;
    }
    return changed;
}

double hx_coupling_allowance(const hx_coupling *coupling, int species)
{
    double count = fabs(coupling->counts->numbers[species]), low = coupling->species[species].low_level;
    return HX_COUPLING_TOLERANCE * (count > low ? count : low);
}

void hx_coupling_show(hx_coupling *coupling)
{
    hx_counts *counts = coupling->counts;
    for (int slot = 0; slot < coupling->continuous->slot_count; slot++)
        counts->rules->values[slot] = coupling->continuous->values[slot];
    for (int s = 0; s < coupling->species_count; s++) {
        if (counts->network->roles[s] == HX_ROLE_GIVEN)
            continue;
        double number =
            coupling->species[s].counted ? counts->numbers[s] : *store_of(coupling, s) * counts->per_store[s];
        bool stray = number < 0 && !coupling->species[s].counted && !counts->may_be_negative[s];
        hx_counts_set(counts, s, stray ? 0 : number);
    }
}

/* Meanwhile `most` sums the molecules that firings add or take in a time unit. */
static void add_forcing(hx_coupling *coupling, const double *propensities)
{
    for (int s = 0; s < coupling->species_count; s++)
        coupling->species[s].forcing = coupling->species[s].most = 0;
    const hx_net_changes *changes = coupling->changes;
    for (int c = 0; c < coupling->counts->network->channel_count; c++)
        for (int n = changes->firsts[c]; n < changes->firsts[c + 1] && propensities[c] > 0; n++) {
            hx_coupled_species *one = &coupling->species[changes->items[n].species];
            one->forcing += propensities[c] * changes->items[n].amount;
            one->most += propensities[c] * fabs(changes->items[n].amount);
        }
}

double hx_coupling_begin(hx_coupling *coupling, const double *propensities)
{
    add_forcing(coupling, propensities);
    double longest = INFINITY;
    for (int s = 0; s < coupling->species_count; s++) {
        hx_coupled_species *one = &coupling->species[s];
        double count = coupling->counts->numbers[s], allowance = hx_coupling_allowance(coupling, s),
               traffic = one->most;
        one->least = -INFINITY;
        one->most = INFINITY;
        if (!one->watched)
            continue;
        double noise = count >= NOISY_COUNT ? 4 * sqrt(count) : 0;
        double margin = one->triggers ? 0 : fmax(2 * allowance, noise);
        one->least = count - margin;
        one->most = count + margin;
        if (one->variable != HX_NONE) {
            coupling->method->resolutions[one->variable] =
                one->scarce ? 0 : RESOLUTION / coupling->counts->per_store[s];
            coupling->method->forcing[one->variable] = one->forcing / coupling->counts->per_store[s];
            longest = fmin(longest, 2 * fmax(allowance, 0.5) / traffic);
        } else if (margin >= 1) {
            longest = fmin(longest, margin / 2 / fabs(one->forcing));
        }
    }
    return longest;
}

/* What continuous reactions have added to a species by a time in the step. */
static double continuous_change(const hx_coupling *coupling, int species, double time)
{
    const hx_coupled_species *one = &coupling->species[species];
    const hx_rosenbrock *method = coupling->method;
    if (one->variable == HX_NONE || time <= method->start)
        return 0;
    double change = hx_rosenbrock_value(method, one->variable, time) - method->state[one->variable];
    return change * coupling->counts->per_store[species] - one->forcing * (time - method->start);
}

double hx_coupling_count(const hx_coupling *coupling, int species, double time)
{
    double owed = coupling->species[species].remainder + continuous_change(coupling, species, time);
    double count = coupling->counts->numbers[species];
    /* Halves go up on both sides of zero, so that a remainder of exactly one half stays as it is. */
    return hx_counts_is_whole(coupling->counts, species) ? fmax(count + floor(owed + 0.5), 0) : count + owed;
}

double hx_coupling_level(const hx_coupling *coupling, int species, double time)
{
    if (!coupling->species[species].scarce)
        return hx_coupling_count(coupling, species, time);
    return fmax(coupling->counts->numbers[species] + coupling->species[species].remainder +
                    continuous_change(coupling, species, time),
                0);
}

void hx_coupling_transfer(hx_coupling *coupling, double time)
{
    for (int s = 0; s < coupling->species_count; s++) {
        hx_coupled_species *one = &coupling->species[s];
        if (!one->counted || one->variable == HX_NONE)
            continue;
        double count = fmax(hx_coupling_count(coupling, s, time), 0),
               moved = count - coupling->counts->numbers[s];
        hx_counts_set(coupling->counts, s, count);
        one->remainder -= moved;
        one->least += moved;
        one->most += moved;
    }
}

void hx_coupling_end(hx_coupling *coupling, double time)
{
    hx_rosenbrock *method = coupling->method;
    hx_coupling_transfer(coupling, time);
    coupling->continuous->values[HX_SLOT_TIME] = time;
    for (int n = 0; n < method->count; n++)
        coupling->continuous->values[method->equations->variables[n]] = hx_rosenbrock_value(method, n, time);
    for (int s = 0; s < coupling->species_count; s++) {
        if (!coupling->species[s].counted)
            continue;
        coupling->species[s].remainder += continuous_change(coupling, s, time);
        publish(coupling, s);
        /* A count that both sides have emptied owes the rest, but no law is shown less than nothing. */
        *store_of(coupling, s) = fmax(*store_of(coupling, s), 0);
    }
}

bool hx_coupling_adopt(hx_coupling *coupling, int species, hx_error *error)
{
    if (!coupling->species[species].counted)
        return true;
    double *values = coupling->counts->rules->values;
    values[HX_SLOT_TIME] = coupling->continuous->values[HX_SLOT_TIME];
    values[coupling->continuous->stores[species]] = *store_of(coupling, species);
    if (!hx_counts_adopt(coupling->counts, species, error))
        return false;
    start_count(coupling, species, *store_of(coupling, species));
    return true;
}

void hx_coupling_serialize(hx_coupling *coupling, hx_serializer serializer)
{
    for (hx_coupled_species *one = coupling->species; one != coupling->species + coupling->species_count;
         one++) {
        hx_serialize_flag(serializer, &one->scarce);
        double *numbers[] = {&one->remainder, &one->forcing, &one->least, &one->most};
        for (size_t n = 0; n < HX_LENGTH(numbers); n++)
            hx_serialize_doubles(serializer, numbers[n], 1);
    }
}
