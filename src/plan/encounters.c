#include "plan/encounters.h"

#include "base/memory.h"
#include "plan/theory.h"

#include <math.h>

/* A smaller chance that products react with one another at once is not worth the engine's care. */
#define NEGLIGIBLE 5e-4

static bool is_effective(const hx_plan_builder *builder)
{
    return builder->settings->rates != HX_RATES_INTRINSIC;
}

/* k / k_eff. */
static double intrinsic_factor(const hx_plan_builder *builder, int channel)
{
    if (!is_effective(builder))
        return 1;
    hx_encounter encounter = hx_encounter_of(builder, channel);
    double depletion = hx_encounter_depletion(&encounter);
    bool flat = hx_encounter_is_flat(builder, &builder->rules[channel].rule);
    return 1 / (1 - (flat ? fmin(depletion, HX_MOST_FLAT_DEPLETION) : depletion));
}

double hx_closing_diffusion(const hx_plan_builder *builder, const hx_rule *rule)
{
    const hx_plan_species *species = builder->plan->species;
    int a = rule->reactants[0], b = rule->reactants[rule->reactant_count - 1];
    bool both = rule->reactant_count == 2 && builder->regions[a] == builder->regions[b];
    return species[b].diffusion + (both ? species[a].diffusion : 0);
}

/* A channel by which the two collide, or HX_NONE. */
static int collision_of(const hx_plan_builder *builder, int a, int b)
{
    const hx_channel_list *readers = &builder->network->readers[builder->model->species[a].symbol];
    for (int n = 0; n < readers->count; n++) {
        const int *pair = builder->rules[readers->items[n]].rule.reactants;
        if (hx_is_rule(builder, readers->items[n], HX_RULE_COLLISION) &&
            ((pair[0] == a && pair[1] == b) || (pair[0] == b && pair[1] == a)))
            return readers->items[n];
    }
    return HX_NONE;
}

/* Whether all that the two products of a decay can do with one another is to undo it. */
static bool only_rebinds(const hx_plan_builder *builder, const hx_rule *decay, int collision)
{
    if (decay->kind != HX_RULE_DECAY || decay->product_count != 2)
        return false;
    int rival = collision;
    do {
        const hx_rule *rule = &builder->rules[rival].rule;
        if (hx_is_encounter(builder, rival) &&
            (rule->product_count != 1 || rule->products[0] != decay->reactants[0]))
            return false;
        rival = builder->rules[rival].rival;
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
static double balanced_blindness(const hx_plan_builder *builder, const hx_rule *collision)
{
    const hx_region *region = &builder->plan->space.regions[builder->regions[collision->reactants[1]]];
    double diffusion = hx_closing_diffusion(builder, collision) * builder->model->seconds_per_time;
    if (region->membrane)
        return region->size / (4 * M_PI * diffusion);
    return pow(region->size / (4 * M_PI * diffusion * sqrt(M_PI * diffusion)), 2.0 / 3);
}

/* `likeliest` is the largest chance so far that a blinded pair would have reacted. */
static void correct_rebinding(hx_plan_builder *builder, hx_rule *rule, double *likeliest)
{
    for (int second = 1; second < rule->product_count; second++) {
        for (int first = 0; first < second; first++) {
            int a = rule->products[first], b = rule->products[second],
                collision = collision_of(builder, a, b);
            if (collision == HX_NONE || keeps(rule, a, b))
                continue;
            if (only_rebinds(builder, rule, collision)) {
                rule->rate *= intrinsic_factor(builder, collision);
                continue;
            }
            hx_encounter encounter = hx_encounter_of(builder, collision);
            double chance = encounter.all / encounter.meetings / encounter.limit;
            rule->blinds_products |= chance > NEGLIGIBLE;
            if (chance > fmax(*likeliest, NEGLIGIBLE))
                builder->plan->blind_time = balanced_blindness(builder, &builder->rules[collision].rule);
            *likeliest = fmax(*likeliest, chance);
        }
    }
}

double hx_encounter_probability(const hx_plan_builder *builder, int channel)
{
    hx_encounter encounter = hx_encounter_of(builder, channel);
    return encounter.all * (intrinsic_factor(builder, channel) / encounter.meetings);
}

void hx_plan_add_probabilities(hx_plan_builder *builder)
{
    hx_plan *plan = builder->plan;
    plan->probabilities = hx_allocate((size_t)builder->network->channel_count, sizeof(double));
    double likeliest = 0;
    for (int c = 0; c < builder->network->channel_count; c++) {
        plan->probabilities[c] = NAN;
        if (hx_is_encounter(builder, c))
            plan->probabilities[c] = builder->rules[c].constant *
                                     (intrinsic_factor(builder, c) / hx_encounter_of(builder, c).meetings);
        if (plan->treatments[c] == HX_TREAT_RULE && is_effective(builder))
            correct_rebinding(builder, &builder->rules[c].rule, &likeliest);
    }
}
