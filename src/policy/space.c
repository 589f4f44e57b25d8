#include "policy/space.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "plan/encounters.h"
#include "plan/theory.h"
#include "policy/collisions.h"
#include "policy/diffusion.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

/* The reaction that diffusion limits most. */
typedef struct {
    int channel, collisions;
    double shortfall; /* how many times faster it would have to mix */
    double diffusion; /* m^2/s: with this for every species, all reactions are well mixed */
} mixing;

static double encounter_shortfall(const hx_policy *policy, int channel)
{
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    const hx_region *region = &policy->plan->space.regions[rule->region];
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    double at_limit = encounter.using_up / encounter.limit;
    /* Intrinsic constants get no correction for depletion, and that on a membrane is only a rough one. */
    if (region->membrane || policy->settings->rates == HX_RATES_INTRINSIC)
        return at_limit / HX_FAIR_MIXING / encounter.meetings;
    const double *turnover = policy->forecast.turnover;
    return hx_meetings_in_volume(encounter.all, at_limit,
                                 fmax(turnover[rule->reactants[0]], turnover[rule->reactants[1]]),
                                 (double)region->voxels, HX_FAIR_MIXING) /
           encounter.meetings;
}

static void add_encounters(const hx_policy *policy, mixing *found)
{
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (!hx_is_encounter(&policy->builder, c))
            continue;
        const hx_rule *rule = &policy->builder.rules[c].rule;
        double shortfall = encounter_shortfall(policy, c);
        bool both_move = rule->reactant_count == 2 && policy->builder.regions[rule->reactants[0]] ==
                                                          policy->builder.regions[rule->reactants[1]];
        found->collisions++;
        found->diffusion = fmax(found->diffusion, shortfall * hx_closing_diffusion(&policy->builder, rule) /
                                                      (both_move ? 2 : 1));
        if (found->channel == HX_NONE || shortfall > found->shortfall) {
            found->channel = c;
            found->shortfall = shortfall;
        }
    }
}

/* A species that is replaced at the rate lambda varies across a length L by about lambda L^2 / (8 D) of its
 * level. */
static void add_gradients(const hx_policy *policy, mixing *found, double *shortfall)
{
    const double *extent = policy->plan->space.grid.extent;
    double length = fmax(extent[0], fmax(extent[1], extent[2])), end_time = policy->settings->end_time;
    for (int s = 0; s < policy->model->species_count; s++) {
        if (policy->plan->species[s].walk == HX_NONE && policy->choices->species[s].form != HX_FORM_FIELD)
            continue;
        double rate = fmax(policy->forecast.turnover[s], end_time > 0 ? 1 / end_time : 0) /
                      policy->model->seconds_per_time;
        double diffusion = rate * length * length / (8 * HX_FAIR_MIXING);
        found->diffusion = fmax(found->diffusion, diffusion);
        *shortfall = fmax(*shortfall, diffusion / policy->plan->species[s].diffusion);
    }
}

/* Whether the model itself makes one place differ from another, in a way that a reaction, rule or event can
 * feel. */
static bool has_places(const hx_policy *policy, const mixing *found)
{
    bool felt = found->collisions > 0 || policy->has_supervisors || policy->has_local_rules ||
                hx_has_boundary_flows(policy->network);
    for (int c = 0; c < policy->network->channel_count; c++)
        felt |= policy->plan->treatments[c] == HX_TREAT_FIELD ||
                policy->plan->treatments[c] == HX_TREAT_NEIGHBOURHOOD;
    return policy->builder.shaped && felt;
}

static int count_second_order(const hx_policy *policy)
{
    int count = 0;
    for (const hx_channel *channel = policy->network->channels;
         channel != policy->network->channels + policy->network->channel_count; channel++)
        count += channel->elementary && hx_channel_order(channel) == 2;
    return count;
}

static void explain_none(const hx_policy *policy, hx_buffer *reason)
{
    int second_order = count_second_order(policy);
    hx_buffer_print(reason, "No reaction can feel position: ");
    if (second_order == 0)
        hx_buffer_print(reason, "none is mass action between two molecules. That, or a geometry with "
                                "membranes or local laws, would make space matter.");
    else
        hx_buffer_print(
            reason, "the model has %d of second order, but in this run they act on whole compartments. %s",
            second_order,
            policy->free_motion
                ? "-D with --volume or --molecules makes those within one compartment collide."
                : "They collide only within one compartment, between species that are particles; --volume or "
                  "--molecules makes all species whole molecules.");
}

static hx_space_effect explain_encounters(const hx_policy *policy, const mixing *found, hx_buffer *reason)
{
    if (policy->settings->crowding > 0) {
        hx_buffer_print(reason, "Crowders take room from the molecules that collide, and slow them.");
        return HX_SPACE_POSSIBLE;
    }
    if (found->shortfall > 1 + 1e-6) {
        hx_buffer_print(reason,
                        "Diffusion limits reaction '%s': its molecules would have to move %.2g times as fast "
                        "to be well mixed.",
                        hx_reaction_id(policy->network, found->channel), found->shortfall);
        return HX_SPACE_POSSIBLE;
    }
    hx_buffer_print(reason,
                    "At these diffusion coefficients every collision is within %g%% of its well-mixed rate.",
                    100 * HX_FAIR_MIXING);
    return HX_SPACE_NEGLIGIBLE;
}

static void warn_of_idle_options(const hx_policy *policy, const mixing *found, const char *reason)
{
    const hx_settings *settings = policy->settings;
    bool none = policy->choices->space.effect == HX_SPACE_NONE;
    bool seen = settings->tracked.count > 0 || (settings->shows_positions && policy->builder.shaped);
    const struct {
        const char *name;
        bool idle;
    } options[] = {{"-D", settings->diffusion_count > 0 && none && !seen},
                   {"--crowding", settings->crowding > 0 && none && !seen},
                   {"--rates intrinsic", settings->rates == HX_RATES_INTRINSIC && found->collisions == 0}};
    for (size_t n = 0; n < HX_LENGTH(options); n++)
        if (options[n].idle)
            hx_notes_warn(policy->notes, "%s cannot affect the result. %s", options[n].name,
                          none ? reason : "It applies to collisions, and there are none.");
}

static void note_lost_collisions(const hx_policy *policy, const mixing *found)
{
    int lost = 0, example = HX_NONE;
    for (int c = 0; c < policy->network->channel_count && !policy->model->spatial; c++) {
        if (policy->could_collide[c] && policy->plan->treatments[c] != HX_TREAT_RULE && lost++ == 0)
            example = c;
    }
    if (lost > 0 && policy->free_motion)
        hx_notes_add(policy->notes,
                     "%d second-order reaction%s on compartment-wide amounts, since colliding would take too "
                     "many hops or "
                     "molecules; -D with --volume or --molecules makes them collide",
                     lost, lost > 1 ? "s run" : " runs");
    else if (lost > 0 && found->collisions > 0)
        hx_notes_warn(policy->notes,
                      "%d second-order reaction%s, such as '%s', cannot feel position, because a species is "
                      "continuous or a pool; "
                      "--volume or --molecules makes all species whole molecules",
                      lost, lost > 1 ? "s" : "", hx_reaction_id(policy->network, example));
}

void hx_judge_space(hx_policy *policy)
{
    hx_space_finding *space = &policy->choices->space;
    hx_buffer reason = {0};
    mixing found = {.channel = HX_NONE};
    double gradients = 0;
    add_encounters(policy, &found);
    bool places = has_places(policy, &found);
    if (places)
        add_gradients(policy, &found, &gradients);
    if (gradients > 1 || (places && found.collisions == 0)) {
        space->effect = gradients > 1 ? HX_SPACE_POSSIBLE : HX_SPACE_NEGLIGIBLE;
        hx_buffer_print(
            &reason, "Molecules %s cross the geometry in the time that they take to react, so gradients %s.",
            gradients > 1 ? "do not" : "easily", gradients > 1 ? "can form" : "stay small");
    } else if (found.collisions > 0) {
        space->effect = explain_encounters(policy, &found, &reason);
    } else {
        space->effect = HX_SPACE_NONE;
        explain_none(policy, &reason);
    }
    space->reason = reason.bytes;
    space->mixing_diffusion = isfinite(found.diffusion) ? found.diffusion : 0;
    warn_of_idle_options(policy, &found, reason.bytes);
    note_lost_collisions(policy, &found);
}
