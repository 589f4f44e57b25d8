#include "wellmixed/counts.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A negative propensity that stands for fewer firings than this in the whole run is rounding noise. */
#define NEGLIGIBLE_FIRINGS 1e-4

/* The slot of the size that a local reaction's law is to be multiplied by, or HX_NONE. */
static int local_size_slot(const hx_network *network, const hx_channel *channel)
{
    int compartment = network->model->reactions[channel->reaction].local_compartment;
    return compartment == HX_NONE ? HX_NONE : network->model->compartments[compartment].symbol;
}

/* A molecule cannot meet itself, so k X^2 counts n (n - 1) pairs, as collisions on the lattice do. A law
 * that subtracts a molecule itself is taken as written; on a rescaled model that is no longer one
 * molecule, and the law is left to the general case. */
static hx_mass_action as_mass_action(const hx_counts *counts, const hx_channel *channel)
{
    const hx_mass_action general = {.first = HX_NONE};
    int size = local_size_slot(counts->network, channel), one = counts->network->model->species_count;
    if (!channel->elementary || (size != HX_NONE && counts->network->varies[size]))
        return general;
    double constant = channel->coefficient * counts->molecules_per_amount, unit = 1;
    int reactants[2] = {one, one}, order = 0;
    for (const hx_term *take = channel->takes; take < channel->takes + channel->take_count; take++)
        for (int copy = 0; copy < take->amount && order < 2; copy++) {
            unit = size == HX_NONE ? counts->molecules_per_amount : counts->per_store[take->species];
            constant /= unit;
            reactants[order++] = take->species;
        }
    if (channel->offset > 0 && fabs(channel->offset * unit - 1) > 1e-9)
        return general;
    if (size != HX_NONE)
        constant *= counts->rules->values[size];
    return (hx_mass_action){
        constant, order == 2 && reactants[0] == reactants[1] && hx_counts_is_whole(counts, reactants[0]),
        reactants[0], reactants[1]};
}

bool hx_counts_adopt(hx_counts *counts, int species, hx_error *error)
{
    const hx_network *network = counts->network;
    double stored = counts->rules->values[counts->rules->stores[species]];
    double number = stored * counts->per_store[species];
    if (hx_counts_is_whole(counts, species))
        number = round(number) + 0.0;
    if (!isfinite(number) || (number < 0 && hx_counts_is_whole(counts, species)))
        return hx_fail(error, HX_FAILED,
                       "species '%s' would have %g molecules at time %g; mend its value, or "
                       "use --solver ode",
                       hx_species_id(network->model, species), number, counts->rules->values[HX_SLOT_TIME]);
    hx_counts_set(counts, species, number);
    return true;
}

static bool start_species(hx_counts *counts, int species, hx_error *error)
{
    const hx_network *network = counts->network;
    double *stored = &counts->rules->values[counts->rules->stores[species]];
    double size = hx_rules_store_size(counts->rules, species);
    if (network->roles[species] == HX_ROLE_GIVEN)
        return true;
    if (!(size > 0 && size < INFINITY))
        return hx_fail(error, HX_REFUSED,
                       "species '%s' is a concentration in a compartment of size %g, where "
                       "molecules cannot be counted; give the compartment a size",
                       hx_species_id(network->model, species), size);
    counts->per_store[species] = counts->molecules_per_amount * size;
    counts->may_be_negative[species] = network->roles[species] == HX_ROLE_NUMBER && *stored < 0;
    return hx_counts_adopt(counts, species, error);
}

bool hx_counts_init(hx_counts *counts, const hx_network *network, hx_rules *rules,
                    double molecules_per_amount, const bool *continuous, hx_error *error)
{
    size_t species_count = (size_t)network->model->species_count;
    *counts = (hx_counts){.network = network,
                          .rules = rules,
                          .continuous = continuous,
                          .molecules_per_amount = molecules_per_amount,
                          .numbers = hx_allocate(species_count + 1, sizeof(double)),
                          .per_store = hx_allocate(species_count, sizeof(double)),
                          .may_be_negative = hx_allocate(species_count, sizeof(bool)),
                          .actions = hx_allocate((size_t)network->channel_count, sizeof(hx_mass_action))};
    counts->numbers[species_count] = 1;
    for (int s = 0; s < network->model->species_count; s++)
        if (!start_species(counts, s, error))
            return false;
    for (int c = 0; c < network->channel_count; c++)
        counts->actions[c] = as_mass_action(counts, &network->channels[c]);
    return true;
}

void hx_counts_free(hx_counts *counts)
{
    free(counts->numbers);
    free(counts->per_store);
    free(counts->may_be_negative);
    free(counts->actions);
}

/* Less than one molecule of it can act. */
static bool is_continuous_catalyst(const hx_counts *counts, const hx_channel *channel, int species)
{
    return counts->continuous && counts->continuous[species] && hx_channel_change(channel, species) == 0;
}

double hx_counts_general_propensity(const hx_counts *counts, int index)
{
    const hx_channel *channel = &counts->network->channels[index];
    const double *values = counts->rules->values;
    for (const hx_term *take = channel->takes; take < channel->takes + channel->take_count; take++)
        if (counts->numbers[take->species] < take->amount && !counts->may_be_negative[take->species] &&
            !is_continuous_catalyst(counts, channel, take->species))
            return 0;
    double propensity = hx_expr_evaluate(channel->rate, values) * counts->molecules_per_amount;
    for (const hx_term *power = channel->powers; power != channel->powers + channel->power_count; power++)
        for (int taken = 1;
             taken < power->amount && propensity > 0 && hx_counts_is_whole(counts, power->species); taken++)
            propensity *= fmax(1 - taken / counts->numbers[power->species], 0);
    int size = local_size_slot(counts->network, channel);
    if (size != HX_NONE)
        propensity *= values[size];
    if (propensity < 0 && propensity > -INFINITY &&
        (channel->signed_rate || -propensity * counts->horizon < NEGLIGIBLE_FIRINGS))
        return 0;
    return propensity;
}

hx_net_changes hx_net_changes_list(const hx_network *network)
{
    hx_net_changes changes = {.firsts = hx_allocate((size_t)network->channel_count + 1, sizeof(int))};
    int count = 0;
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        for (int n = 0; n < hx_channel_term_count(channel); n++) {
            bool taken = n < channel->take_count;
            int species = hx_channel_term(channel, n)->species;
            double change = hx_channel_change(channel, species);
            if (taken ? change < 0 : change > 0)
                *HX_APPEND(changes.items, count) = (hx_term){species, change};
        }
        changes.firsts[c + 1] = count;
    }
    return changes;
}

void hx_net_changes_free(hx_net_changes *changes)
{
    free(changes->items);
    free(changes->firsts);
}

/* The first species that a channel reads and that has no molecules, or HX_NONE. */
static int absent_species(const hx_counts *counts, int channel)
{
    const hx_model *model = counts->network->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, counts->network->channels[channel].rate, reads);
    int absent = HX_NONE;
    for (int s = model->species_count - 1; s >= 0; s--)
        if (reads[model->species[s].symbol] && counts->network->roles[s] == HX_ROLE_MOLECULES &&
            counts->numbers[s] == 0)
            absent = s;
    free(reads);
    return absent;
}

bool hx_counts_blame(const hx_counts *counts, int channel, hx_error *error)
{
    const hx_model *model = counts->network->model;
    const char *id = model->symbols[model->reactions[counts->network->channels[channel].reaction].symbol].id;
    double propensity = hx_counts_propensity(counts, channel), time = counts->rules->values[HX_SLOT_TIME];
    if (propensity < 0 && propensity > -INFINITY)
        return hx_fail(
            error, HX_FAILED,
            "the rate of reaction '%s' is negative (%g) at time %g, since a value in its law has gone "
            "below zero; mend that, or use --solver ode",
            id, propensity / counts->molecules_per_amount, time);
    int absent = absent_species(counts, channel);
    if (absent != HX_NONE)
        return hx_fail(
            error, HX_FAILED,
            "the rate of reaction '%s' is %s at time %g, when '%s' has no molecules; if its law divides "
            "by a count of zero, raise --molecules or --volume, or use --solver ode",
            id, isnan(propensity) ? "NaN" : "infinite", time, hx_species_id(model, absent));
    return hx_fail(
        error, HX_FAILED,
        "the rate of reaction '%s' is %s at time %g; look in its formula for a division by a count of "
        "zero, a root or logarithm of a negative value, or a value that grows without bound",
        id, isnan(propensity) ? "NaN" : "infinite", time);
}
