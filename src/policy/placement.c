#include "policy/placement.h"

#include "base/memory.h"
#include "plan/rules.h"
#include "policy/collisions.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

static bool is_collision(const hx_policy *policy, int channel)
{
    return policy->collides ? policy->collides[channel] : hx_can_collide(policy, channel);
}

/* By species: whether a collision takes or makes it. The caller frees the result. */
static bool *find_colliding(const hx_policy *policy, bool *any)
{
    bool *colliding = hx_allocate((size_t)policy->model->species_count, sizeof *colliding);
    *any = false;
    for (int c = 0; c < policy->network->channel_count; c++) {
        const hx_channel *channel = &policy->network->channels[c];
        if (!is_collision(policy, c))
            continue;
        *any = true;
        for (int n = 0; n < channel->take_count; n++)
            colliding[channel->takes[n].species] = true;
        for (int n = 0; n < channel->give_count; n++)
            colliding[channel->gives[n].species] = true;
    }
    return colliding;
}

static void make_pool(hx_policy *policy, int species)
{
    policy->species[species].mixed = true;
    hx_notes_add(policy->notes, "species '%s' is a pool of up to %.3g molecules, and is kept off the lattice",
                 hx_species_id(policy->model, species),
                 policy->forecast.peak[species] * policy->choices->molecules_per_amount);
}

static bool may_be_pool(const hx_policy *policy, int species)
{
    return hx_is_placed(policy, species) && !hx_must_be_particles(policy, species);
}

/* At a scale that the user or a geometry set, only species far above all others are pools. */
static void set_far_pools_aside(hx_policy *policy, const hx_abundances *found)
{
    if (found->total * policy->choices->molecules_per_amount <= HX_MOST_LITERAL)
        return;
    for (int s = 0; s < policy->model->species_count; s++)
        if (may_be_pool(policy, s) && policy->forecast.peak[s] >= found->pool)
            make_pool(policy, s);
}

/* Otherwise the most abundant species that do not collide go, until the rest fit. */
static void set_largest_pools_aside(hx_policy *policy, const bool *colliding)
{
    double most = hx_most_particles(policy, !policy->scale_chosen) / policy->choices->molecules_per_amount;
    while (hx_particles_below(policy, INFINITY) > most) {
        int largest = HX_NONE;
        for (int s = 0; s < policy->model->species_count; s++)
            if (may_be_pool(policy, s) && !colliding[s] &&
                (largest == HX_NONE || policy->forecast.peak[s] > policy->forecast.peak[largest]))
                largest = s;
        if (largest == HX_NONE)
            return;
        make_pool(policy, largest);
    }
}

void hx_choose_particles(hx_policy *policy, const hx_abundances *found)
{
    const hx_settings *settings = policy->settings;
    hx_choices *choices = policy->choices;
    if (!policy->collides)
        set_far_pools_aside(policy, found);
    if (policy->model->spatial)
        return;
    bool collides, shown = settings->shows_positions || settings->tracked.count > 0;
    bool *colliding = find_colliding(policy, &collides);
    for (int s = 0; s < policy->model->species_count && !shown; s++) {
        choices->species[s].unread =
            hx_is_placed(policy, s) && !colliding[s] && (policy->free_motion || !collides);
        policy->species[s].mixed |=
            choices->species[s].unread && policy->free_motion && !hx_must_be_particles(policy, s);
    }
    if (policy->collides)
        set_largest_pools_aside(policy, colliding);
    choices->stationary = !collides && !shown;
    choices->may_overflow = !settings->radius && !settings->size[0];
    free(colliding);
}

/* Among fields, a first-order reaction joins the local laws if it changes what they change or the fields
 * read. It then needs no turns of its own. Molecules that collide keep their rules, which allow for
 * rebinding. */
static bool joins_local_laws(const hx_policy *policy, int index)
{
    const hx_network *network = policy->network;
    const hx_channel *channel = &network->channels[index];
    bool shares = false, collides = false;
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        int s = hx_channel_term(channel, n)->species;
        const hx_channel_list *lists[] = {&network->readers[policy->model->species[s].symbol],
                                          &network->writers[s]};
        for (size_t list = 0; list < HX_LENGTH(lists); list++)
            for (const int *c = lists[list]->items; c != lists[list]->items + lists[list]->count; c++) {
                shares |= policy->plan->treatments[*c] == HX_TREAT_FIELD ||
                          policy->plan->treatments[*c] == HX_TREAT_NEIGHBOURHOOD;
                collides |= hx_is_encounter(&policy->builder, *c);
            }
    }
    return shares && !collides && policy->model->reactions[channel->reaction].local_compartment != HX_NONE;
}

void hx_choose_rules(hx_policy *policy)
{
    for (int c = 0; c < policy->network->channel_count; c++) {
        bool unchosen =
            hx_is_rule(&policy->builder, c, HX_RULE_COLLISION) && policy->collides && !policy->collides[c];
        if (policy->plan->treatments[c] == HX_TREAT_RULE && (policy->choices->stationary || unchosen))
            hx_make_propensity(&policy->builder, c);
    }
    for (bool again = policy->field_edge > 0; again;) {
        again = false;
        for (int c = 0; c < policy->network->channel_count; c++)
            if (policy->plan->treatments[c] == HX_TREAT_RULE && joins_local_laws(policy, c)) {
                hx_make_propensity(&policy->builder, c);
                again = true;
            }
    }
}
