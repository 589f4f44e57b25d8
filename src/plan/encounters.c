/* From rate constants to the probability that an encounter reacts. Effective constants are turned into
 * intrinsic ones, and what that does to molecules that are born side by side is undone. */
#include "plan/theory.h"

#include "base/memory.h"

#include <math.h>

/* On a membrane no rate is truly out of reach, so the correction stops here. */
#define MOST_FLAT_DEPLETION 0.9
/* A smaller chance that products react with one another at once is not worth the engine's care. */
#define NEGLIGIBLE 5e-4
/* Reacting by touch is true to short steps while p times the partners' share of the voxels is below this. */
#define MOST_TOUCHED 0.01

static bool is_effective(const hx_draft *draft)
{
    return draft->settings->rates != HX_RATES_INTRINSIC;
}

static const char *reaction_id(const hx_draft *draft, int channel)
{
    const hx_model *model = draft->model;
    return model->symbols[model->reactions[draft->network->channels[channel].reaction].symbol].id;
}

/* k / k_eff. */
static double boost(const hx_draft *draft, int channel)
{
    if (!is_effective(draft))
        return 1;
    hx_encounter encounter = hx_encounter_of(draft, channel);
    double depletion = hx_encounter_depletion(&encounter);
    bool flat = hx_encounter_is_flat(draft, &draft->rules[channel].rule);
    return 1 / (1 - (flat ? fmin(depletion, MOST_FLAT_DEPLETION) : depletion));
}

/* The diffusion coefficient that brings the reactants together: their sum, or that of the one that hops. */
static double closing_diffusion(const hx_draft *draft, const hx_rule *rule)
{
    const hx_plan_species *species = draft->plan->species;
    int a = rule->reactants[0], b = rule->reactants[rule->reactant_count - 1];
    bool both = rule->reactant_count == 2 && draft->species[a].region == draft->species[b].region;
    return species[b].diffusion + (both ? species[a].diffusion : 0);
}

static bool refuse(hx_draft *draft, int channel, double depletion)
{
    const hx_rule *rule = &draft->rules[channel].rule;
    const char *first = hx_species_id(draft->model, rule->reactants[0]);
    const char *last = hx_species_id(draft->model, rule->reactants[rule->reactant_count - 1]);
    if (isinf(depletion))
        return hx_fail(
            draft->error, HX_REFUSED,
            "reaction '%s' can never happen, because '%s' does not move and so meets nothing; give "
            "it a diffusion coefficient with -D %s=VALUE, or use --well-mixed %s",
            reaction_id(draft, channel), last, last, last);
    double diffusion = closing_diffusion(draft, rule) * 1e12;
    return hx_fail(
        draft->error, HX_REFUSED,
        "reaction '%s' is %.3g times as fast as diffusion can bring '%s' and '%s' together. It needs "
        "diffusion coefficients that add up to more than %.3g um2/s (now %.3g), or a radius above "
        "%.3g nm; or use --rates intrinsic or --well-mixed %s",
        reaction_id(draft, channel), depletion, first, last, diffusion * depletion, diffusion,
        draft->plan->space.grid.radius * 1e9 * depletion, last);
}

/* A spatial model is written for continuous concentrations, in which even immobile species react; and
 * with fewer molecules than it states, each has to react faster than the model ever asked of it. */
static bool may_demote(const hx_draft *draft, double depletion)
{
    double thinning = draft->plan->molecules_per_amount / draft->model->molecules_per_amount;
    return draft->shaped && (isinf(depletion) || depletion * thinning < 1 || !draft->settings->radius);
}

static bool check_reach(hx_draft *draft, int channel)
{
    hx_encounter encounter = hx_encounter_of(draft, channel);
    double depletion = hx_encounter_depletion(&encounter);
    bool flat = hx_encounter_is_flat(draft, &draft->rules[channel].rule);
    if (!isinf(depletion) && (!is_effective(draft) || depletion < (draft->shaped ? MOST_FLAT_DEPLETION : 1)))
        return true;
    if (!may_demote(draft, depletion)) {
        if (flat && !isinf(depletion))
            hx_notes_warn(draft->notes,
                          "reaction '%s' is limited by diffusion on its membrane, and will be slower than "
                          "its constant says",
                          reaction_id(draft, channel));
        return depletion < 1 || (flat && !isinf(depletion)) || refuse(draft, channel, depletion);
    }
    int rival = channel;
    do {
        hx_draft_demote(draft, rival);
        hx_notes_warn(
            draft->notes,
            "reaction '%s' is faster than its molecules can meet, and runs as a propensity on %s counts",
            reaction_id(draft, rival),
            draft->plan->treatments[rival] == HX_TREAT_NEIGHBOURHOOD ? "local" : "compartment-wide");
        rival = draft->rules[rival].rival;
    } while (rival != channel);
    return true;
}

static void set_probability(hx_draft *draft, int channel)
{
    const hx_rule *rule = &draft->rules[channel].rule;
    hx_encounter encounter = hx_encounter_of(draft, channel);
    double per_constant = boost(draft, channel) / encounter.meetings;
    draft->plan->probabilities[channel] = draft->rules[channel].constant * per_constant;
    int mover = rule->reactants[rule->reactant_count - 1];
    const hx_region *region = &draft->plan->space.regions[rule->region];
    for (int n = 0; n < rule->reactant_count; n++) {
        hx_draft_species *species = &draft->species[rule->reactants[n]];
        double probability = encounter.all * per_constant;
        if (region->membrane) {
            if (species->region == draft->species[mover].region)
                species->haste = fmax(species->haste, probability);
            continue;
        }
        double partners = draft->plan->peak_counts[rule->reactants[!n]] / (double)region->voxels;
        species->collision_haste = fmax(species->collision_haste, probability);
        species->needs_hops |= encounter.all != encounter.using_up || probability * partners > MOST_TOUCHED;
    }
}

/* A channel by which the two collide, or HX_NONE. */
static int collision_of(const hx_draft *draft, int a, int b)
{
    const hx_channel_list *readers = &draft->network->readers[draft->model->species[a].symbol];
    for (int n = 0; n < readers->count; n++) {
        const int *pair = draft->rules[readers->items[n]].rule.reactants;
        if (hx_draft_is(draft, readers->items[n], HX_RULE_COLLISION) &&
            ((pair[0] == a && pair[1] == b) || (pair[0] == b && pair[1] == a)))
            return readers->items[n];
    }
    return HX_NONE;
}

/* Whether all that the two products of a decay can do with one another is to undo it. */
static bool only_rebinds(const hx_draft *draft, const hx_rule *decay, int collision)
{
    if (decay->kind != HX_RULE_DECAY || decay->product_count != 2)
        return false;
    int rival = collision;
    do {
        const hx_rule *rule = &draft->rules[rival].rule;
        if (hx_draft_by_encounter(draft, rival) &&
            (rule->product_count != 1 || rule->products[0] != decay->reactants[0]))
            return false;
        rival = draft->rules[rival].rival;
    } while (rival != collision);
    return true;
}

static bool keeps(const hx_rule *rule, int a, int b)
{
    return rule->reactant_count == 2 && ((rule->reactants[0] == a && rule->reactants[1] == b) ||
                                         (rule->reactants[0] == b && rule->reactants[1] == a));
}

/* Blind for t, a pair loses the reactions k t / V of any two molecules, and keeps those of its returns
 * after t, k / (4 pi D sqrt(pi D t)). This is the t at which the two cancel. */
static double balanced_blindness(const hx_draft *draft, const hx_rule *collision)
{
    const hx_region *region = &draft->plan->space.regions[draft->species[collision->reactants[1]].region];
    double diffusion = closing_diffusion(draft, collision) * draft->model->seconds_per_time;
    if (region->membrane)
        return region->size / (4 * HX_PI * diffusion);
    return pow(region->size / (4 * HX_PI * diffusion * sqrt(HX_PI * diffusion)), 2.0 / 3);
}

/* `likeliest` is the largest chance so far that a blinded pair would have reacted. */
static void correct_rebinding(hx_draft *draft, hx_rule *rule, double *likeliest)
{
    for (int second = 1; second < rule->product_count; second++) {
        for (int first = 0; first < second; first++) {
            int a = rule->products[first], b = rule->products[second], collision = collision_of(draft, a, b);
            if (collision == HX_NONE || keeps(rule, a, b))
                continue;
            if (only_rebinds(draft, rule, collision)) {
                rule->rate *= boost(draft, collision);
                continue;
            }
            hx_encounter encounter = hx_encounter_of(draft, collision);
            double chance = encounter.all / encounter.meetings / encounter.limit;
            rule->blinds_products |= chance > NEGLIGIBLE;
            if (chance > fmax(*likeliest, NEGLIGIBLE))
                draft->plan->blind_time = balanced_blindness(draft, &draft->rules[collision].rule);
            *likeliest = fmax(*likeliest, chance);
        }
    }
}

bool hx_draft_encounters(hx_draft *draft)
{
    int count = draft->network->channel_count;
    draft->plan->probabilities = hx_allocate((size_t)count, sizeof(double));
    for (int c = 0; c < count; c++)
        if (hx_draft_by_encounter(draft, c) && !check_reach(draft, c))
            return false;
    double likeliest = 0;
    for (int c = 0; c < count; c++) {
        draft->plan->probabilities[c] = NAN;
        if (hx_draft_by_encounter(draft, c))
            set_probability(draft, c);
        if (draft->plan->treatments[c] == HX_TREAT_RULE && is_effective(draft))
            correct_rebinding(draft, &draft->rules[c].rule, &likeliest);
    }
    return true;
}
