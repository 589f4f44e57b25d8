#include "policy/collisions.h"

#include "base/memory.h"
#include "plan/theory.h"
#include "policy/abundances.h"
#include "policy/diffusion.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static int compartment_of(const hx_policy *policy, const hx_channel *channel)
{
    return policy->model->species[channel->takes[0].species].compartment;
}

bool hx_can_collide(const hx_policy *policy, int index)
{
    const hx_channel *channel = &policy->network->channels[index];
    if (!channel->elementary || hx_channel_order(channel) != 2)
        return false;
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        int species = hx_channel_term(channel, n)->species;
        if (policy->network->roles[species] != HX_ROLE_MOLECULES || policy->species[species].mixed)
            return false;
    }
    return hx_channel_stays_within(policy->model, channel);
}

/* What a set of collisions asks of the lattice, in molecules and the model's time. */
typedef struct {
    double peak;
    double meetings; /* that its most demanding collision needs, as in hx_encounter */
} compartment_load;

typedef struct {
    const hx_policy *policy;
    const hx_partition *partition;
    double *turnover;
    compartment_load *compartments;
    double mean, peak, step_rate, census_rate;
} load;

static void add_collision(load *self, const hx_channel *channel, const bool *placed)
{
    const hx_policy *policy = self->policy;
    double scale = self->partition->terms.scale, fastest = 0, own = 0;
    compartment_load *compartment = &self->compartments[compartment_of(policy, channel)];
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        int s = hx_channel_term(channel, n)->species;
        double change = hx_channel_change(channel, s), rate = self->turnover[s] / HX_LOOSE_TURNOVER;
        if (n < channel->take_count)
            fastest = fmax(fastest, self->turnover[s]);
        else if (change <= 0)
            continue;
        self->census_rate = fmax(self->census_rate, rate);
        if (change > 0 && policy->network->readers[policy->model->species[s].symbol].count > 0)
            self->step_rate = fmax(self->step_rate, rate);
        own += policy->forecast.peak[s] * scale;
        if (placed && placed[s])
            continue;
        self->mean += policy->forecast.mean[s] * scale;
        self->peak += policy->forecast.peak[s] * scale;
        compartment->peak += policy->forecast.peak[s] * scale;
    }
    double constant = hx_channel_constant(policy->network, channel) / scale;
    double meetings = hx_meetings_in_volume(constant, constant / HX_VOLUME_LIMIT, fastest,
                                            fmax(own / HX_DILUTE, HX_FEWEST_VOXELS), HX_FAIR_MIXING);
    compartment->meetings = fmax(compartment->meetings, channel->take_count == 2 ? meetings / 2 : meetings);
}

/* All compartments share one radius, which the most crowded one sets. */
static double load_seconds(const load *self)
{
    const hx_policy *policy = self->policy;
    double density = 0, step_rate = self->step_rate;
    for (int c = 0; c < policy->model->compartment_count; c++)
        if (hx_stated_volume(policy, c) > 0)
            density = fmax(density, self->compartments[c].peak / hx_stated_volume(policy, c));
    for (int c = 0; c < policy->model->compartment_count; c++) {
        double molecules = fmax(self->compartments[c].peak, density * hx_stated_volume(policy, c));
        step_rate =
            fmax(step_rate, self->compartments[c].meetings * fmax(molecules / HX_DILUTE, HX_FEWEST_VOXELS));
    }
    double census = HX_CENSUS_COST + HX_SWEEP_COST * (2 + policy->network->channel_count / 8.0) +
                    HX_CHANNEL_COST * policy->network->channel_count;
    return policy->settings->end_time *
           (step_rate * (HX_SWEEP_COST + self->mean * HX_HOP_COST) + self->census_rate * census);
}

/* With one more collision. The caller frees its `compartments`. */
static load load_with(const load *before, const hx_channel *channel, const bool *placed)
{
    load after = *before;
    after.compartments = hx_copy(before->compartments, (size_t)before->policy->model->compartment_count,
                                 sizeof *after.compartments);
    add_collision(&after, channel, placed);
    return after;
}

typedef struct {
    int channel;
    double seconds;
} candidate;

static int cheapest_first(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    return a->seconds != b->seconds ? (a->seconds > b->seconds) - (a->seconds < b->seconds)
                                    : a->channel - b->channel;
}

static bool is_discrete(const hx_partition *partition, const hx_channel *channel)
{
    for (int n = 0; n < hx_channel_term_count(channel); n++)
        if (partition->species[hx_channel_term(channel, n)->species])
            return false;
    return !partition->reactions[channel->reaction];
}

static candidate *list_candidates(const load *empty, int *count, int *possible)
{
    const hx_network *network = empty->policy->network;
    candidate *candidates = hx_allocate((size_t)network->channel_count, sizeof *candidates);
    for (int c = 0; c < network->channel_count; c++) {
        if (!hx_can_collide(empty->policy, c))
            continue;
        ++*possible;
        if (!is_discrete(empty->partition, &network->channels[c]))
            continue;
        load alone = load_with(empty, &network->channels[c], NULL);
        candidates[(*count)++] = (candidate){c, load_seconds(&alone)};
        free(alone.compartments);
    }
    qsort(candidates, (size_t)*count, sizeof *candidates, cheapest_first);
    return candidates;
}

hx_collisions hx_collisions_choose(const hx_policy *policy, const hx_partition *partition)
{
    const hx_network *network = policy->network;
    size_t species = (size_t)policy->model->species_count;
    hx_collisions chosen = {.channels = hx_allocate((size_t)network->channel_count, sizeof(bool)),
                            .species = hx_allocate(species, sizeof(bool))};
    load taken = {policy, partition, hx_allocate(species, sizeof(double)),
                  .compartments =
                      hx_allocate((size_t)policy->model->compartment_count, sizeof(compartment_load))};
    hx_forecast_turnover(&policy->forecast, network, partition->reactions, taken.turnover);
    int count = 0;
    candidate *candidates = list_candidates(&taken, &count, &chosen.possible);
    double most = hx_most_particles(policy, partition->terms.literal || policy->free_motion);
    for (const candidate *next = candidates; next != candidates + count; next++) {
        const hx_channel *channel = &network->channels[next->channel];
        load more = load_with(&taken, channel, chosen.species);
        double seconds = load_seconds(&more);
        bool fits = more.peak <= most &&
                    (!policy->free_motion ||
                     seconds <= (chosen.count ? HX_SECONDS_FOR_COLLISIONS : HX_SECONDS_FOR_A_COLLISION));
        free(fits ? taken.compartments : more.compartments);
        if (!fits)
            continue;
        taken = more;
        chosen.seconds = seconds;
        chosen.channels[next->channel] = true;
        chosen.count++;
        for (int n = 0; n < hx_channel_term_count(channel); n++)
            chosen.species[hx_channel_term(channel, n)->species] = true;
    }
    free(candidates);
    free(taken.compartments);
    free(taken.turnover);
    return chosen;
}

void hx_collisions_free(hx_collisions *collisions)
{
    free(collisions->channels);
    free(collisions->species);
}
