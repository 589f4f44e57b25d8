/* A diffusion coefficient that nobody gave is no fact about the model. So it is raised where it would
 * slow the model's reactions, and lowered where it would only spend time. */
#include "plan/theory.h"

#include <math.h>

/* How far a collision's rate may stray from mass action: at worst, and by choice. */
#define FAIR 0.02
#define GOOD 0.003
/* Seconds of hopping: aimed at, borne before D is lowered, and borne before collisions are given up. */
#define BRISK 5
#define SLOW 30
#define TOO_SLOW 60

static void assume(hx_draft *draft, double diffusion)
{
    for (int s = 0; s < draft->model->species_count; s++)
        if (draft->species[s].assumed)
            draft->plan->species[s].diffusion = diffusion;
}

/* The meetings that keep p at 1 or less, and the rate within `error` of mass action. Depletion around a
 * molecule that lives for 1 / lambda is not complete, which adds the share
 * (k_eff / k_D) min(1, sqrt(6 lambda tau)) to the rate; tau is the pair's time between hops. */
static double meetings_wanted(const hx_draft *draft, const hx_rule *rule, const hx_encounter *encounter,
                              double error)
{
    double at_limit = encounter->using_up / encounter->limit, wanted = encounter->all + at_limit;
    const hx_region *region = &draft->plan->space.regions[rule->region];
    if (region->membrane || draft->settings->rates == HX_RATES_INTRINSIC)
        return draft->settings->rates == HX_RATES_INTRINSIC ? 0 : wanted;
    double turnover =
        fmax(draft->demand.turnover[rule->reactants[0]], draft->demand.turnover[rule->reactants[1]]);
    double incomplete = pow(at_limit / error * sqrt(6 * turnover / (double)region->voxels), 2.0 / 3);
    return fmax(wanted, fmin(at_limit / error, incomplete));
}

/* The assumed coefficient at which a catalyst's products leave room for the next. */
static double diffusion_to_clear(const hx_draft *draft, int channel)
{
    const hx_channel *fired = &draft->network->channels[channel];
    double wanted = 0;
    for (const hx_term *give = fired->gives; give != fired->gives + fired->give_count; give++)
        if (draft->species[give->species].assumed)
            wanted = fmax(wanted, hx_draft_outpour(draft, channel, give->species) /
                                      hx_draft_hop_rate(draft, give->species));
    return HX_DEFAULT_DIFFUSION * wanted;
}

/* The assumed coefficient that a channel wants; 0 if it has no say. */
static double diffusion_wanted(hx_draft *draft, int channel, double error)
{
    if (hx_draft_is(draft, channel, HX_RULE_DECAY))
        return diffusion_to_clear(draft, channel);
    if (!hx_draft_by_encounter(draft, channel))
        return 0;
    const hx_rule *rule = &draft->rules[channel].rule;
    hx_encounter encounter = hx_encounter_of(draft, channel);
    for (int n = 0; n < rule->reactant_count; n++)
        if (draft->species[rule->reactants[n]].assumed)
            draft->plan->species[rule->reactants[n]].diffusion = 0;
    double given = hx_encounter_of(draft, channel).meetings;
    for (int n = 0; n < rule->reactant_count; n++)
        if (draft->species[rule->reactants[n]].assumed)
            draft->plan->species[rule->reactants[n]].diffusion = HX_DEFAULT_DIFFUSION;
    if (encounter.meetings <= given)
        return 0;
    double missing = meetings_wanted(draft, rule, &encounter, error) - given;
    return HX_DEFAULT_DIFFUSION * fmax(missing, 0) / (encounter.meetings - given);
}

/* The most that any channel wants, and which one. */
static double most_wanted(hx_draft *draft, double error, int *channel)
{
    double most = 0;
    for (int c = 0; c < draft->network->channel_count; c++) {
        double wanted = diffusion_wanted(draft, c, error);
        *channel = wanted > most ? c : *channel;
        most = fmax(most, wanted);
    }
    return most;
}

/* The assumed coefficient at which the hops of the whole run take this long. */
static double diffusion_lasting(const hx_draft *draft, double hop_rate, double seconds)
{
    return HX_DEFAULT_DIFFUSION * seconds /
           (hop_rate * draft->settings->end_time * hx_draft_step_cost(draft));
}

static bool any_collides(const hx_draft *draft)
{
    for (int c = 0; c < draft->network->channel_count; c++)
        if (hx_draft_by_encounter(draft, c))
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

static int give_up_species(hx_draft *draft, int species)
{
    int given_up = 0;
    for (int c = 0; c < draft->network->channel_count; c++) {
        if (draft->plan->treatments[c] != HX_TREAT_RULE || !involves(&draft->network->channels[c], species))
            continue;
        given_up += draft->rules[c].rule.kind == HX_RULE_COLLISION;
        hx_draft_demote(draft, c);
    }
    return given_up;
}

/* Leaves to propensities, which are exact at any speed, what would need too many steps or censuses. */
static void give_up_the_fastest(hx_draft *draft, double hop_rate)
{
    double most = diffusion_lasting(draft, hop_rate, TOO_SLOW);
    double most_steps = hop_rate * most / HX_DEFAULT_DIFFUSION;
    double most_censuses = BRISK / (draft->settings->end_time * hx_draft_census_cost(draft));
    int given_up = 0;
    for (int c = 0; c < draft->network->channel_count; c++) {
        if (diffusion_wanted(draft, c, FAIR) > most) {
            given_up += hx_draft_by_encounter(draft, c);
            hx_draft_demote(draft, c);
        }
    }
    for (bool again = true; again;) {
        again = false;
        bool collides = any_collides(draft);
        for (int s = 0; s < draft->model->species_count; s++) {
            if (hx_draft_least_step_rate(draft, s) > most_steps ||
                hx_draft_least_census_rate(draft, s) > most_censuses * (collides ? TOO_SLOW / BRISK : 1)) {
                given_up += give_up_species(draft, s);
                again = true;
            }
        }
    }
    if (given_up > 0)
        hx_notes_warn(draft->notes,
                      "%d second-order reaction%s would need too many steps for this end time, and %s on "
                      "compartment-wide counts; give a diffusion coefficient (-D) to have them all collide",
                      given_up, given_up > 1 ? "s" : "", given_up > 1 ? "run" : "runs");
}

/* Between what mixes fairly and what mixes well, as the time allows; rounded up to one digit. */
static double compromise(hx_draft *draft, double fair, double affordable)
{
    double value = fmax(fair, fmin(most_wanted(draft, GOOD, &(int){0}), affordable));
    double decade = pow(10, floor(log10(value)));
    return value > 0 ? ceil(value / decade - 1e-9) * decade : 0;
}

static void raise_default(hx_draft *draft, double hop_rate, double fair, int fastest)
{
    double diffusion = compromise(draft, fair, diffusion_lasting(draft, hop_rate, BRISK));
    const hx_model *model = draft->model;
    hx_notes_add(draft->notes,
                 "reaction '%s' outruns the default diffusion coefficient of 1 um2/s, which is raised to "
                 "%g um2/s (-D sets it)",
                 model->symbols[model->reactions[draft->network->channels[fastest].reaction].symbol].id,
                 diffusion * 1e12);
    assume(draft, diffusion);
}

static double lowered_default(hx_draft *draft, double hop_rate, double fair)
{
    /* Without collisions no count depends on the hops. */
    double patience = any_collides(draft) ? 1 : 0.1;
    if (diffusion_lasting(draft, hop_rate, SLOW * patience) >= HX_DEFAULT_DIFFUSION)
        return HX_DEFAULT_DIFFUSION;
    double least = fmax(fair, diffusion_lasting(draft, hop_rate, BRISK * patience));
    for (int s = 0; s < draft->model->species_count; s++)
        least = fmax(least, HX_DEFAULT_DIFFUSION * hx_draft_least_step_rate(draft, s) / hop_rate);
    return fmin(compromise(draft, least, diffusion_lasting(draft, hop_rate, SLOW)), HX_DEFAULT_DIFFUSION);
}

void hx_draft_mix(hx_draft *draft)
{
    const hx_settings *settings = draft->settings;
    double hop_rate = 0;
    for (int s = 0; s < draft->model->species_count; s++)
        if (draft->species[s].assumed)
            hop_rate = fmax(hop_rate, hx_draft_hop_rate(draft, s));
    if (hop_rate == 0)
        return;
    /* Only then does nothing that was asked for depend on how fast molecules move. */
    bool free_hand = !draft->model->spatial && settings->diffusion_count == 0 &&
                     settings->tracked.count == 0 && settings->crowding == 0 && settings->radius == 0 &&
                     settings->size[0] == 0 && settings->rates != HX_RATES_INTRINSIC;
    if (free_hand)
        give_up_the_fastest(draft, hop_rate);
    int fastest = HX_NONE;
    double fair = most_wanted(draft, FAIR, &fastest);
    if (fair > HX_DEFAULT_DIFFUSION) {
        raise_default(draft, hop_rate, fair, fastest);
        return;
    }
    double diffusion = free_hand ? lowered_default(draft, hop_rate, fair) : HX_DEFAULT_DIFFUSION;
    assume(draft, diffusion);
    if (diffusion < 0.99 * HX_DEFAULT_DIFFUSION)
        hx_notes_add(draft->notes,
                     "the default diffusion coefficient is lowered from 1 to %g um2/s, which mixes reactions "
                     "this slow as well and takes fewer steps (-D sets it)",
                     diffusion * 1e12);
    else
        hx_notes_add(draft->notes, "species without a diffusion coefficient get 1 um2/s (-D sets it)");
}
