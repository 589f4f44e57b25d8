#include "policy/partition.h"

#include "base/memory.h"
#include "policy/abundances.h"
#include "policy/cost.h"
#include "policy/fragility.h"
#include "policy/tuning.h"
#include "wellmixed/coupling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_always_scarce(const hx_policy *policy, const hx_partition_terms *terms, int species)
{
    return policy->forecast.shown[species] * terms->scale < terms->fewest;
}

/* Whether whole molecules would lose something while the species is low. */
static bool is_fragile(const hx_policy *policy, const hx_partition_terms *terms, int species)
{
    const hx_policy_species *own = &policy->species[species];
    double start = policy->forecast.initial[species] * terms->scale, vital = own->vital_level * terms->scale;
    if (terms->literal)
        return (start > 0 && start < HX_LEAST_START &&
                (hx_start_matters(policy, species) || vital < HX_LEAST_START)) ||
               (terms->guards_divisors && own->divisor && vital < HX_FEWEST_VITAL);
    double threshold = terms->threshold;
    bool read = policy->network->readers[policy->model->species[species].symbol].count > 0;
    return vital < threshold ||
           (threshold > HX_SCARCE_THRESHOLD && read && own->least_level * terms->scale < threshold);
}

static bool must_be_continuous(const hx_policy *policy, const hx_partition_terms *terms, int species)
{
    const hx_policy_species *own = &policy->species[species];
    if (hx_is_listed(policy, &policy->settings->particles, species))
        return false;
    if (terms->banned[species] || policy->network->roles[species] == HX_ROLE_NUMBER)
        return terms->banned[species] || !terms->literal;
    if (terms->literal)
        return (own->overdrawn && !hx_is_written_in_molecules(policy)) ||
               (is_fragile(policy, terms, species) &&
                (is_always_scarce(policy, terms, species) || own->triggers));
    return own->overdrawn || (policy->forecast.peak[species] > 0 &&
                              (own->triggers || is_always_scarce(policy, terms, species)));
}

static void flag_reactions(const hx_policy *policy, const hx_channel_list *channels, bool *reactions)
{
    for (int n = 0; n < channels->count; n++)
        reactions[policy->network->channels[channels->items[n]].reaction] = true;
}

static void mark_scarce_species(const hx_policy *policy, hx_partition *partition)
{
    const hx_network *network = policy->network;
    for (int s = 0; s < policy->model->species_count; s++) {
        const hx_channel_list *readers = &network->readers[policy->model->species[s].symbol];
        if (network->roles[s] == HX_ROLE_GIVEN)
            continue;
        if (must_be_continuous(policy, &partition->terms, s)) {
            partition->species[s] = true;
            flag_reactions(policy, &network->writers[s], partition->reactions);
            /* A propensity cannot be negative. */
            if (policy->species[s].overdrawn)
                flag_reactions(policy, readers, partition->reactions);
        } else if (network->roles[s] == HX_ROLE_MOLECULES && policy->forecast.peak[s] > 0 &&
                   is_fragile(policy, &partition->terms, s)) {
            partition->intermittent[s] = true;
            flag_reactions(policy, &network->writers[s], partition->switching);
            flag_reactions(policy, readers, partition->switching);
        }
    }
}

typedef struct {
    int reaction;
    double seconds;
    bool noisy; /* it changes a species that is scarce in the model as written */
} reaction_cost;

static int dearest_first(const void *left, const void *right)
{
    const reaction_cost *a = left, *b = right;
    return a->seconds != b->seconds ? (a->seconds < b->seconds) - (a->seconds > b->seconds)
                                    : a->reaction - b->reaction;
}

static reaction_cost *list_costs(const hx_policy *policy, const hx_partition *partition)
{
    const hx_network *network = policy->network;
    reaction_cost *costs = hx_allocate((size_t)policy->model->reaction_count, sizeof *costs);
    for (int r = 0; r < policy->model->reaction_count; r++)
        costs[r].reaction = r;
    for (int c = 0; c < network->channel_count; c++)
        costs[network->channels[c].reaction].seconds +=
            policy->forecast.extent[c] * partition->terms.scale * policy->firing_costs[c];
    for (int s = 0; s < policy->model->species_count && partition->terms.literal; s++) {
        const hx_channel_list *writers = &network->writers[s];
        bool scarce =
            !partition->species[s] && policy->forecast.peak[s] * partition->terms.scale < HX_FEWEST_COUNTED;
        for (int n = 0; n < writers->count && scarce; n++)
            costs[network->channels[writers->items[n]].reaction].noisy = true;
    }
    return costs;
}

static double firing_seconds(const hx_policy *policy, const hx_partition *partition,
                             const reaction_cost *costs)
{
    double seconds = 0;
    for (int n = 0; n < policy->model->reaction_count; n++)
        seconds += partition->reactions[costs[n].reaction] ? 0 : costs[n].seconds;
    return seconds;
}

/* Real noise is given up only if the run would otherwise be very long, and never in a model that counts
 * molecules. */
static void mark_fast_reactions(const hx_policy *policy, hx_partition *partition,
                                const reaction_cost *by_reaction)
{
    size_t count = (size_t)policy->model->reaction_count;
    reaction_cost *costs = hx_copy(by_reaction, count, sizeof *costs);
    qsort(costs, count, sizeof *costs, dearest_first);
    double quiet = 0, noisy = 0;
    for (const reaction_cost *cost = costs + count; cost-- != costs;) {
        if (partition->reactions[cost->reaction])
            continue;
        double *sum = cost->noisy ? &noisy : &quiet;
        double most = !cost->noisy                         ? partition->terms.most_seconds
                      : hx_is_written_in_molecules(policy) ? INFINITY
                                                           : HX_SECONDS_FOR_LITERAL;
        partition->reactions[cost->reaction] = (*sum += cost->seconds) > most;
    }
    free(costs);
}

/* The steps that a species needs which both sides change; 0 for any other. */
static double coupling_steps(const hx_policy *policy, const hx_partition *partition, int species)
{
    const hx_network *network = policy->network;
    const hx_channel_list *writers = &network->writers[species];
    double traffic = 0;
    bool both = false;
    for (int n = 0; n < writers->count; n++) {
        const hx_channel *channel = &network->channels[writers->items[n]];
        both |= partition->reactions[channel->reaction] || partition->switching[channel->reaction];
        if (!partition->reactions[channel->reaction])
            traffic += policy->forecast.extent[writers->items[n]] * fabs(hx_channel_change(channel, species));
    }
    double level = fmax(policy->forecast.mean[species], 0.1 * policy->forecast.peak[species]);
    return both && traffic > 0 ? traffic / fmax(2 * HX_COUPLING_TOLERANCE * level, 1 / partition->terms.scale)
                               : 0;
}

/* A species that firings replace quickly would keep the steps short, so its reactions become continuous too.
 * Returns the steps that remain. */
static double mark_tight_couplings(const hx_policy *policy, hx_partition *partition,
                                   const reaction_cost *costs)
{
    double most = partition->terms.most_seconds / policy->hybrid_step_cost, steps = 0;
    for (bool again = true; again;) {
        again = false;
        steps = HX_FEWEST_TURNS;
        for (int s = 0; s < policy->model->species_count; s++) {
            double own = coupling_steps(policy, partition, s);
            const hx_channel_list *writers = &policy->network->writers[s];
            steps = fmax(steps, own);
            for (int n = 0; n < writers->count && own > 0 && (own > most || policy->species[s].triggers);
                 n++) {
                int reaction = policy->network->channels[writers->items[n]].reaction;
                bool keep =
                    costs[reaction].noisy && (hx_is_written_in_molecules(policy) ||
                                              own * policy->hybrid_step_cost < HX_SECONDS_FOR_LITERAL);
                again |= !keep && !partition->reactions[reaction];
                partition->reactions[reaction] |= !keep;
            }
        }
    }
    return steps;
}

/* A count that no firing changes would only be its differential equation, rounded. */
static void mark_unfired_species(const hx_policy *policy, hx_partition *partition)
{
    const hx_network *network = policy->network;
    bool any_fires = false;
    for (int c = 0; c < network->channel_count; c++)
        any_fires |= !partition->reactions[network->channels[c].reaction] &&
                     (partition->terms.literal || policy->forecast.extent[c] > 0);
    for (int s = 0; s < policy->model->species_count; s++) {
        bool fires = false;
        for (int n = 0; n < network->writers[s].count; n++)
            fires |= !partition->reactions[network->channels[network->writers[s].items[n]].reaction];
        if (network->roles[s] != HX_ROLE_GIVEN && !fires && network->writers[s].count > 0)
            partition->species[s] = true;
    }
    if (any_fires || policy->settings->end_time == 0 || network->channel_count == 0)
        return;
    for (int s = 0; s < policy->model->species_count; s++)
        partition->species[s] = network->roles[s] != HX_ROLE_GIVEN;
    for (int r = 0; r < policy->model->reaction_count; r++)
        partition->reactions[r] = true;
}

static hx_method choose_method(const hx_policy *policy, const hx_partition *partition, double firing_seconds)
{
    const hx_network *network = policy->network;
    bool any_continuous = false, any_whole = false;
    for (int s = 0; s < policy->model->species_count; s++) {
        any_continuous |= partition->species[s] || partition->intermittent[s];
        any_whole |= network->roles[s] != HX_ROLE_GIVEN && !partition->species[s];
    }
    for (int c = 0; c < network->channel_count; c++)
        *(partition->reactions[network->channels[c].reaction] ? &any_continuous : &any_whole) = true;
    if (!any_whole)
        return HX_METHOD_ODE;
    bool interrupts =
        policy->has_smooth_laws &&
        (!partition->terms.literal || firing_seconds * HX_INTERRUPTING_FIRINGS > HX_SECONDS_FOR_LITERAL);
    return any_continuous || interrupts ? HX_METHOD_HYBRID : HX_METHOD_EXACT;
}

hx_partition hx_partition_make(const hx_policy *policy, hx_partition_terms terms)
{
    hx_partition partition = {.terms = terms,
                              .species = hx_allocate((size_t)policy->model->species_count, sizeof(bool)),
                              .intermittent = hx_allocate((size_t)policy->model->species_count, sizeof(bool)),
                              .switching = hx_allocate((size_t)policy->model->reaction_count, sizeof(bool)),
                              .reactions = hx_allocate((size_t)policy->model->reaction_count, sizeof(bool))};
    mark_scarce_species(policy, &partition);
    for (int c = 0; c < policy->network->channel_count; c++)
        partition.reactions[policy->network->channels[c].reaction] |=
            hx_runs_backwards(policy, c, terms.scale);
    reaction_cost *costs = list_costs(policy, &partition);
    if (!terms.literal || firing_seconds(policy, &partition, costs) > HX_SECONDS_FOR_LITERAL)
        mark_fast_reactions(policy, &partition, costs);
    double steps = mark_tight_couplings(policy, &partition, costs);
    mark_unfired_species(policy, &partition);
    for (int s = 0; s < policy->model->species_count; s++)
        partition.species[s] &= !hx_is_listed(policy, &policy->settings->particles, s);
    partition.seconds = firing_seconds(policy, &partition, costs);
    partition.method = choose_method(policy, &partition, partition.seconds);
    if (partition.method == HX_METHOD_HYBRID)
        partition.seconds += steps * policy->hybrid_step_cost;
    free(costs);
    return partition;
}

void hx_partition_free(hx_partition *partition)
{
    free(partition->species);
    free(partition->reactions);
    free(partition->intermittent);
    free(partition->switching);
}

static double threshold_of(const hx_partition *partition, int species)
{
    return partition->intermittent[species] && !partition->species[species] ? partition->terms.threshold : 0;
}

bool hx_partitions_run_alike(const hx_policy *policy, const hx_partition *one, const hx_partition *other)
{
    bool alike =
        one->terms.scale == other->terms.scale && one->terms.literal == other->terms.literal &&
        one->terms.most_seconds == other->terms.most_seconds && one->method == other->method &&
        memcmp(one->reactions, other->reactions, (size_t)policy->model->reaction_count * sizeof(bool)) == 0;
    for (int s = 0; s < policy->model->species_count && alike; s++)
        alike = one->species[s] == other->species[s] && threshold_of(one, s) == threshold_of(other, s);
    return alike;
}

void hx_set_method(const hx_policy *policy, hx_method method, hx_choices *choices)
{
    double end_time = policy->settings->end_time;
    choices->method = method;
    choices->longest_step = method == HX_METHOD_HYBRID ? (end_time > 0 ? end_time : 1) / HX_FEWEST_TURNS : 0;
}

void hx_partition_apply(const hx_policy *policy, const hx_partition *partition, hx_choices *choices)
{
    const hx_network *network = policy->network;
    choices->molecules_per_amount = partition->terms.scale;
    hx_set_method(policy, partition->method, choices);
    for (int s = 0; s < policy->model->species_count; s++) {
        if (network->roles[s] == HX_ROLE_MOLECULES)
            choices->species[s].form = partition->species[s] ? HX_FORM_CONTINUOUS : HX_FORM_COUNT;
        choices->species[s].threshold = threshold_of(partition, s);
        choices->species[s].peak = policy->forecast.peak[s] * partition->terms.scale;
    }
    for (int c = 0; c < network->channel_count; c++)
        choices->treatments[c] =
            partition->reactions[network->channels[c].reaction] ? HX_TREAT_CONTINUOUS : HX_TREAT_COMPARTMENT;
}
