#include "policy/walks.h"

#include "base/memory.h"
#include "plan/encounters.h"
#include "plan/faces.h"
#include "plan/theory.h"
#include "policy/intervals.h"
#include "policy/tuning.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    int species, region, kind; /* only those of one kind share a walk */
    bool by_touch;
    double hop_rate, step_factor;
} walker;

typedef struct {
    hx_walk_choice walk;
    double interval;
    int first, count; /* its walkers */
} walk_group;

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_motion(const walker *a, const walker *b)
{
    return a->region != b->region       ? a->region - b->region
           : a->kind != b->kind         ? a->kind - b->kind
           : a->by_touch != b->by_touch ? a->by_touch - b->by_touch
                                        : compare(a->hop_rate, b->hop_rate);
}

static int most_attempts_first(const void *left, const void *right)
{
    const walker *a = left, *b = right;
    int order = compare_motion(a, b);
    order = order ? order : compare(b->step_factor, a->step_factor);
    return order ? order : a->species - b->species;
}

static int slowest_first(const void *left, const void *right)
{
    const walk_group *a = left, *b = right;
    int order = compare(b->interval, a->interval);
    return order ? order : a->first - b->first;
}

/* No chance may exceed 1, so a walk whose encounters ask for more takes shorter steps. */
static void allow_for_encounter(hx_policy *policy, int channel)
{
    const hx_rule *rule = &policy->builder.rules[channel].rule;
    hx_encounter encounter = hx_encounter_of(&policy->builder, channel);
    double probability = hx_encounter_probability(&policy->builder, channel);
    int mover = rule->reactants[rule->reactant_count - 1];
    const hx_region *region = &policy->plan->space.regions[rule->region];
    for (int n = 0; n < rule->reactant_count; n++) {
        hx_policy_species *species = &policy->species[rule->reactants[n]];
        if (region->membrane) {
            if (policy->builder.regions[rule->reactants[n]] == policy->builder.regions[mover])
                species->step_factor = fmax(species->step_factor, probability);
            continue;
        }
        double partners = policy->plan->peak_counts[rule->reactants[!n]] / (double)region->voxels;
        species->collision_factor = fmax(species->collision_factor, probability);
        species->needs_hops |=
            encounter.all != encounter.using_up || policy->plan->species[rule->reactants[0]].transport ||
            policy->plan->species[mover].transport || probability * partners > HX_MOST_TOUCHED;
    }
}

/* Collisions make their products in lumps, one a step, which must be small against the products' life. */
static void allow_for_lifetimes(hx_policy *policy)
{
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (!hx_is_encounter(&policy->builder, c))
            continue;
        const hx_rule *rule = &policy->builder.rules[c].rule;
        double least = 0;
        for (int n = 0; n < rule->product_count; n++)
            least = fmax(least, hx_least_step_rate(policy, rule->products[n]));
        for (int n = 0; n < rule->reactant_count; n++) {
            double hop_rate = hx_hop_rate(&policy->builder, rule->reactants[n]);
            hx_policy_species *species = &policy->species[rule->reactants[n]];
            if (hop_rate > 0)
                species->step_factor = fmax(species->step_factor, least / hop_rate);
        }
    }
}

static void choose_touch(hx_policy *policy)
{
    for (int s = 0; s < policy->model->species_count; s++) {
        hx_policy_species *species = &policy->species[s];
        species->by_touch = !species->needs_hops &&
                            species->collision_factor > HX_TOUCH_HOPS * species->step_factor &&
                            policy->plan->species[s].diffusion > 0;
        if (!species->by_touch)
            species->step_factor = fmax(species->step_factor, species->collision_factor);
    }
}

/* A row shows the collisions of the whole steps before it, and so lags by up to one. Where steps are few
 * and nobody chose their length, they are shortened to end on the usual rows. */
static double factor_to_meet_rows(const hx_policy *policy, int species, double hop_rate)
{
    const hx_policy_species *own = &policy->species[species];
    double steps = hop_rate * own->step_factor * policy->settings->end_time;
    if (!own->default_diffusion || own->collision_factor == 0 || steps == 0 || steps > HX_FEW_STEPS)
        return own->step_factor;
    return own->step_factor * ceil(steps / HX_USUAL_ROWS) * HX_USUAL_ROWS / steps * (1 + 1e-12);
}

static walker *list_walkers(const hx_policy *policy, int *count)
{
    const hx_plan *plan = policy->plan;
    walker *walkers = hx_allocate((size_t)plan->species_count, sizeof *walkers);
    *count = 0;
    for (int s = 0; s < plan->species_count; s++) {
        if (policy->builder.regions[s] == HX_NONE)
            continue;
        double hop_rate = hx_hop_rate(&policy->builder, s);
        bool apart =
            s >= policy->model->species_count || plan->species[s].tracked || plan->species[s].transport;
        walkers[(*count)++] = (walker){s,
                                       policy->builder.regions[s],
                                       apart ? s : HX_NONE,
                                       policy->species[s].by_touch,
                                       hop_rate,
                                       hop_rate > 0 ? factor_to_meet_rows(policy, s, hop_rate) : 1};
    }
    qsort(walkers, (size_t)*count, sizeof *walkers, most_attempts_first);
    return walkers;
}

static void group_walkers(hx_policy *policy)
{
    hx_choices *choices = policy->choices;
    int count;
    walker *walkers = list_walkers(policy, &count);
    walk_group *groups = hx_allocate((size_t)count, sizeof *groups), *open = NULL;
    for (int n = 0; n < count; n++) {
        const walker *one = &walkers[n];
        if (!open || open->count == HX_WALK_SPECIES || compare_motion(one, &walkers[open->first]) != 0 ||
            one->step_factor * HX_STEP_SLACK < walkers[open->first].step_factor) {
            open = &groups[choices->walk_count++];
            *open = (walk_group){
                {one->step_factor, one->by_touch}, 1 / (one->hop_rate * one->step_factor), .first = n};
        }
        open->count++;
    }
    qsort(groups, (size_t)choices->walk_count, sizeof *groups, slowest_first);
    choices->walks = hx_allocate((size_t)choices->walk_count, sizeof *choices->walks);
    choices->plan_species_count = policy->plan->species_count;
    choices->species_walks = hx_allocate((size_t)choices->plan_species_count, sizeof(int));
    for (int s = 0; s < choices->plan_species_count; s++)
        choices->species_walks[s] = HX_NONE;
    for (int w = 0; w < choices->walk_count; w++) {
        choices->walks[w] = groups[w].walk;
        for (int n = 0; n < groups[w].count; n++)
            choices->species_walks[walkers[groups[w].first + n].species] = w;
    }
    free(groups);
    free(walkers);
}

void hx_choose_walks(hx_policy *policy)
{
    const hx_plan *plan = policy->plan;
    for (int s = 0; s < plan->species_count; s++)
        policy->species[s].step_factor = 1;
    for (int c = 0; c < policy->network->channel_count; c++)
        if (hx_is_encounter(&policy->builder, c))
            allow_for_encounter(policy, c);
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++) {
        hx_policy_species *leaving = &policy->species[rule->reactants[0]];
        if (rule->kind == HX_RULE_OUTFLOW)
            leaving->step_factor = fmax(leaving->step_factor, rule->chance[0]);
    }
    for (const hx_flow *flow = plan->flows; flow != plan->flows + plan->flow_count; flow++)
        if (hx_flow_absorbs(flow))
            policy->species[flow->species].step_factor =
                fmax(policy->species[flow->species].step_factor, HX_BOUNDARY_HOPS);
    allow_for_lifetimes(policy);
    choose_touch(policy);
    group_walkers(policy);
}
