#include "checkpoint/frozen/encounters.h"

#include "plan/encounters.h"
#include "plan/rules.h"
#include "plan/theory.h"

#include <math.h>

static bool refuse(hx_frozen_policy *policy, int channel, double depletion)
{
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    const char *first = hx_species_id(policy->model, rule->reactants[0]);
    const char *last = hx_species_id(policy->model, rule->reactants[rule->reactant_count - 1]);
    if (isinf(depletion))
        return hx_fail(
            policy->error, HX_REFUSED,
            "reaction '%s' can never happen, because '%s' does not move and so meets nothing; give "
            "it a diffusion coefficient with -D %s=VALUE, or use --well-mixed %s",
            hx_reaction_id(policy->network, channel), last, last, last);
    double diffusion = hx_closing_diffusion(&policy->builder, rule) * 1e12;
    return hx_fail(
        policy->error, HX_REFUSED,
        "reaction '%s' is %.3g times as fast as diffusion can bring '%s' and '%s' together. It needs "
        "diffusion coefficients that add up to more than %.3g um2/s (now %.3g), or a radius above "
        "%.3g nm; or use --rates intrinsic or --well-mixed %s",
        hx_reaction_id(policy->network, channel), depletion, first, last, diffusion * depletion, diffusion,
        policy->plan->space.grid.radius * 1e9 * depletion, last);
}

/* A spatial model is written for continuous concentrations, in which even immobile species react; and
 * with fewer molecules than it states, each has to react faster than the model ever asked of it. */
static bool may_be_propensity(const hx_frozen_policy *policy, double depletion)
{
    double thinning = policy->choices->molecules_per_amount / policy->model->molecules_per_amount;
    return policy->builder.shaped &&
           (isinf(depletion) || depletion * thinning < 1 || !policy->settings->radius);
}

static bool check_reach(hx_frozen_policy *policy, int channel)
{
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    double depletion = hx_encounter_depletion(&encounter);
    bool flat = hx_encounter_is_flat(&policy->builder, &policy->builder.rules[channel].rule);
    if (!isinf(depletion) && (policy->settings->rates == HX_RATES_INTRINSIC ||
                              depletion < (policy->builder.shaped ? HX_MOST_FLAT_DEPLETION : 1)))
        return true;
    if (!may_be_propensity(policy, depletion)) {
        if (flat && !isinf(depletion))
            hx_notes_warn(policy->notes,
                          "reaction '%s' is limited by diffusion on its membrane, and will be slower than "
                          "its constant says",
                          hx_reaction_id(policy->network, channel));
        return depletion < 1 || (flat && !isinf(depletion)) || refuse(policy, channel, depletion);
    }
    int rival = channel;
    do {
        hx_make_propensity(&policy->builder, rival);
        hx_notes_warn(
            policy->notes,
            "reaction '%s' is faster than its molecules can meet, and runs as a propensity on %s counts",
            hx_reaction_id(policy->network, rival),
            policy->plan->treatments[rival] == HX_TREAT_NEIGHBOURHOOD ? "local" : "compartment-wide");
        rival = policy->builder.rules[rival].rival;
    } while (rival != channel);
    return true;
}

bool hx_frozen_check_encounters(hx_frozen_policy *policy)
{
    for (int c = 0; c < policy->network->channel_count; c++)
        if (hx_is_encounter(&policy->builder, c) && !check_reach(policy, c))
            return false;
    return true;
}
