#include "checkpoint/frozen/diffusion.h"

#include "checkpoint/frozen/cost.h"
#include "checkpoint/frozen/intervals.h"
#include "checkpoint/frozen/tuning.h"
#include "plan/rules.h"
#include "plan/theory.h"

#include <math.h>

static void assume(hx_frozen_policy *policy, double diffusion)
{
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->species[s].default_diffusion)
            policy->plan->species[s].diffusion = diffusion;
}

/* The meetings that keep p at 1 or less, and the rate within `error` of mass action. Depletion around a
 * molecule that lives for 1 / lambda is not complete, which adds the share
 * (k_eff / k_D) min(1, sqrt(6 lambda tau)) to the rate; tau is the pair's time between hops. */
static double meetings_wanted(const hx_frozen_policy *policy, const hx_rule *rule,
                              const hx_encounter *encounter, double error)
{
    double at_limit = encounter->using_up / encounter->limit, wanted = encounter->all + at_limit;
    const hx_region *region = &policy->plan->space.regions[rule->region];
    if (region->membrane || policy->settings->rates == HX_RATES_INTRINSIC)
        return policy->settings->rates == HX_RATES_INTRINSIC ? 0 : wanted;
    double turnover =
        fmax(policy->forecast.turnover[rule->reactants[0]], policy->forecast.turnover[rule->reactants[1]]);
    double incomplete = pow(at_limit / error * sqrt(6 * turnover / (double)region->voxels), 2.0 / 3);
    return fmax(wanted, fmin(at_limit / error, incomplete));
}

/* The default coefficient at which a catalyst's products leave room for the next. */
static double diffusion_to_clear(const hx_frozen_policy *policy, int channel)
{
    const hx_channel *fired = &policy->network->channels[channel];
    double wanted = 0;
    for (const hx_term *give = fired->gives; give != fired->gives + fired->give_count; give++)
        if (policy->species[give->species].default_diffusion)
            wanted = fmax(wanted, hx_frozen_production_rate(policy, channel, give->species) /
                                      hx_hop_rate(&policy->builder, give->species));
    return HX_DEFAULT_DIFFUSION * wanted;
}

/* The default coefficient that a channel wants; 0 if it has no say. */
static double diffusion_wanted(hx_frozen_policy *policy, int channel, double error)
{
    if (hx_is_rule(&policy->builder, channel, HX_RULE_DECAY))
        return diffusion_to_clear(policy, channel);
    if (!hx_is_encounter(&policy->builder, channel))
        return 0;
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    for (int n = 0; n < rule->reactant_count; n++)
        if (policy->species[rule->reactants[n]].default_diffusion)
            policy->plan->species[rule->reactants[n]].diffusion = 0;
    double given = hx_encounter_of(&policy->builder, channel).meetings;
    for (int n = 0; n < rule->reactant_count; n++)
        if (policy->species[rule->reactants[n]].default_diffusion)
            policy->plan->species[rule->reactants[n]].diffusion = HX_DEFAULT_DIFFUSION;
    if (encounter.meetings <= given)
        return 0;
    double missing = meetings_wanted(policy, rule, &encounter, error) - given;
    return HX_DEFAULT_DIFFUSION * fmax(missing, 0) / (encounter.meetings - given);
}

/* The most that any channel wants, and which one. */
static double most_wanted(hx_frozen_policy *policy, double error, int *channel)
{
    double most = 0;
    for (int c = 0; c < policy->network->channel_count; c++) {
        double wanted = diffusion_wanted(policy, c, error);
        *channel = wanted > most ? c : *channel;
        most = fmax(most, wanted);
    }
    return most;
}

/* The default coefficient at which the hops of the whole run take this long. */
static double diffusion_lasting(const hx_frozen_policy *policy, double hop_rate, double seconds)
{
    return HX_DEFAULT_DIFFUSION * seconds /
           (hop_rate * policy->settings->end_time * hx_frozen_step_cost(policy));
}

static bool any_collides(const hx_frozen_policy *policy)
{
    for (int c = 0; c < policy->network->channel_count; c++)
        if (hx_is_encounter(&policy->builder, c))
            return true;
    return false;
}

static bool involves(const hx_channel *channel, int species)
{
    for (int n = 0; n < channel->take_count; n++)
        if (channel->takes[n].species == species)
            return true;
    return hx_channel_change(channel, species) != 0;
}

static int make_propensities_of(hx_frozen_policy *policy, int species)
{
    int changed = 0;
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (policy->plan->treatments[c] != HX_TREAT_RULE || !involves(&policy->network->channels[c], species))
            continue;
        changed += policy->builder.rules[c].rule.kind == HX_RULE_COLLISION;
        hx_make_propensity(&policy->builder, c);
    }
    return changed;
}

/* Leaves to propensities, which are exact at any speed, what would need too many steps or censuses. */
static void make_the_fastest_propensities(hx_frozen_policy *policy, double hop_rate)
{
    double most = diffusion_lasting(policy, hop_rate, HX_TOO_SLOW_HOPPING);
    double most_steps = hop_rate * most / HX_DEFAULT_DIFFUSION;
    double most_censuses = HX_BRISK_HOPPING / (policy->settings->end_time * hx_frozen_census_cost(policy));
    int changed = 0;
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (diffusion_wanted(policy, c, HX_FAIR_MIXING) > most) {
            changed += hx_is_encounter(&policy->builder, c);
            hx_make_propensity(&policy->builder, c);
        }
    }
    for (bool again = true; again;) {
        again = false;
        bool collides = any_collides(policy);
        for (int s = 0; s < policy->model->species_count; s++) {
            if (hx_frozen_least_step_rate(policy, s) > most_steps ||
                hx_frozen_least_census_rate(policy, s) >
                    most_censuses * (collides ? HX_TOO_SLOW_HOPPING / HX_BRISK_HOPPING : 1)) {
                changed += make_propensities_of(policy, s);
                again = true;
            }
        }
    }
    if (changed > 0)
        hx_notes_warn(policy->notes,
                      "%d second-order reaction%s would need too many steps for this end time, and %s on "
                      "compartment-wide counts; give a diffusion coefficient (-D) to have them all collide",
                      changed, changed > 1 ? "s" : "", changed > 1 ? "run" : "runs");
}

/* Between what mixes fairly and what mixes well, as the time allows; rounded up to one digit. */
static double compromise(hx_frozen_policy *policy, double fair, double affordable)
{
    double value = fmax(fair, fmin(most_wanted(policy, HX_GOOD_MIXING, &(int){0}), affordable));
    double decade = pow(10, floor(log10(value)));
    return value > 0 ? ceil(value / decade - 1e-9) * decade : 0;
}

static void raise_default(hx_frozen_policy *policy, double hop_rate, double fair, int fastest)
{
    double diffusion = compromise(policy, fair, diffusion_lasting(policy, hop_rate, HX_BRISK_HOPPING));
    const hx_model *model = policy->model;
    hx_notes_add(policy->notes,
                 "reaction '%s' outruns the default diffusion coefficient of 1 um2/s, which is raised to "
                 "%g um2/s (-D sets it)",
                 model->symbols[model->reactions[policy->network->channels[fastest].reaction].symbol].id,
                 diffusion * 1e12);
    assume(policy, diffusion);
}

static double lowered_default(hx_frozen_policy *policy, double hop_rate, double fair)
{
    /* Without collisions no count depends on the hops. */
    double patience = any_collides(policy) ? 1 : HX_IDLE_HOP_SHARE;
    if (diffusion_lasting(policy, hop_rate, HX_SLOW_HOPPING * patience) >= HX_DEFAULT_DIFFUSION)
        return HX_DEFAULT_DIFFUSION;
    double least = fmax(fair, diffusion_lasting(policy, hop_rate, HX_BRISK_HOPPING * patience));
    for (int s = 0; s < policy->model->species_count; s++)
        least = fmax(least, HX_DEFAULT_DIFFUSION * hx_frozen_least_step_rate(policy, s) / hop_rate);
    return fmin(compromise(policy, least, diffusion_lasting(policy, hop_rate, HX_SLOW_HOPPING)),
                HX_DEFAULT_DIFFUSION);
}

void hx_frozen_choose_default_diffusion(hx_frozen_policy *policy)
{
    const hx_settings *settings = policy->settings;
    double hop_rate = 0;
    for (int s = 0; s < policy->model->species_count; s++)
        if (policy->species[s].default_diffusion)
            hop_rate = fmax(hop_rate, hx_hop_rate(&policy->builder, s));
    if (hop_rate == 0)
        return;
    /* Only then does nothing that was asked for depend on how fast molecules move. */
    bool free_motion = !policy->model->spatial && settings->diffusion_count == 0 &&
                       settings->tracked.count == 0 && settings->crowding == 0 && settings->radius == 0 &&
                       settings->size[0] == 0 && settings->rates != HX_RATES_INTRINSIC;
    if (free_motion)
        make_the_fastest_propensities(policy, hop_rate);
    int fastest = HX_NONE;
    double fair = most_wanted(policy, HX_FAIR_MIXING, &fastest);
    if (fair > HX_DEFAULT_DIFFUSION) {
        raise_default(policy, hop_rate, fair, fastest);
        return;
    }
    double diffusion = free_motion ? lowered_default(policy, hop_rate, fair) : HX_DEFAULT_DIFFUSION;
    assume(policy, diffusion);
    if (diffusion < 0.99 * HX_DEFAULT_DIFFUSION)
        hx_notes_add(policy->notes,
                     "the default diffusion coefficient is lowered from 1 to %g um2/s, which mixes reactions "
                     "this slow as well and takes fewer steps (-D sets it)",
                     diffusion * 1e12);
    else
        hx_notes_add(policy->notes, "species without a diffusion coefficient get 1 um2/s (-D sets it)");
}
