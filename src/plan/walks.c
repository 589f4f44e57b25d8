/* Species that step together, and the chances that follow from their intervals. */
#include "plan/draft.h"

#include "base/memory.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>

/* A species takes up to this many times the attempts it needs, if that saves the engine a sweep. */
#define SLACK 1.1
#define FEW_STEPS 10000
#define USUAL_ROWS 100

typedef struct {
    int species, region, kind; /* only those of one kind share a walk */
    bool by_touch;
    double hop_rate, haste;
} walker;

typedef struct {
    hx_walk walk;
    int first, count; /* its walkers */
} party;

double hx_draft_hop_rate(const hx_draft *draft, int species)
{
    const hx_space *space = &draft->plan->space;
    const hx_region *region = &space->regions[draft->species[species].region];
    double diffusion = draft->plan->species[species].diffusion * draft->model->seconds_per_time;
    if (draft->model->spatial && !region->membrane)
        diffusion /= hx_geometry_slab_mobility(draft->model->spatial, &space->grid);
    return diffusion *
           (region->membrane ? region->fastest_hop : 1.5 / (space->grid.radius * space->grid.radius));
}

static int compare(double a, double b)
{
    return (a > b) - (a < b);
}

static int compare_kinship(const walker *a, const walker *b)
{
    return a->region != b->region       ? a->region - b->region
           : a->kind != b->kind         ? a->kind - b->kind
           : a->by_touch != b->by_touch ? a->by_touch - b->by_touch
                                        : compare(a->hop_rate, b->hop_rate);
}

static int hastiest_first(const void *left, const void *right)
{
    const walker *a = left, *b = right;
    int order = compare_kinship(a, b);
    order = order ? order : compare(b->haste, a->haste);
    return order ? order : a->species - b->species;
}

static int slowest_first(const void *left, const void *right)
{
    const party *a = left, *b = right;
    int order = compare(b->walk.interval, a->walk.interval);
    return order ? order : a->first - b->first;
}

/* Collisions make their products in lumps, one a step, which must be small against the products' life. */
static void hasten_for_lifetimes(hx_draft *draft)
{
    for (int c = 0; c < draft->network->channel_count; c++) {
        if (!hx_draft_by_encounter(draft, c))
            continue;
        const hx_rule *rule = &draft->rules[c].rule;
        double least = 0;
        for (int n = 0; n < rule->product_count; n++)
            least = fmax(least, hx_draft_least_step_rate(draft, rule->products[n]));
        for (int n = 0; n < rule->reactant_count; n++) {
            double hop_rate = hx_draft_hop_rate(draft, rule->reactants[n]);
            hx_draft_species *species = &draft->species[rule->reactants[n]];
            if (hop_rate > 0)
                species->haste = fmax(species->haste, least / hop_rate);
        }
    }
}

static void hasten_for_collisions(hx_draft *draft)
{
    for (int s = 0; s < draft->model->species_count; s++) {
        hx_draft_species *species = &draft->species[s];
        species->by_touch = !species->needs_hops &&
                            species->collision_haste > HX_TOUCH_HOPS * species->haste &&
                            draft->plan->species[s].diffusion > 0;
        if (!species->by_touch)
            species->haste = fmax(species->haste, species->collision_haste);
    }
}

/* A row shows the collisions of the whole steps before it, and so lags by up to one. Where steps are few
 * and nobody chose their length, they are shortened to end on the usual rows. */
static double haste_to_meet_rows(const hx_draft *draft, int species, double hop_rate)
{
    const hx_draft_species *own = &draft->species[species];
    double steps = hop_rate * own->haste * draft->settings->end_time;
    if (!own->assumed || own->collision_haste == 0 || steps == 0 || steps > FEW_STEPS)
        return own->haste;
    return own->haste * ceil(steps / USUAL_ROWS) * USUAL_ROWS / steps * (1 + 1e-12);
}

static walker *list_walkers(const hx_draft *draft, int *count)
{
    const hx_plan *plan = draft->plan;
    walker *walkers = hx_allocate((size_t)plan->species_count, sizeof *walkers);
    *count = 0;
    for (int s = 0; s < plan->species_count; s++) {
        if (draft->species[s].region == HX_NONE)
            continue;
        double hop_rate = hx_draft_hop_rate(draft, s);
        bool apart = s >= draft->model->species_count || plan->species[s].tracked;
        walkers[(*count)++] = (walker){s,
                                       draft->species[s].region,
                                       apart ? s : HX_NONE,
                                       draft->species[s].by_touch,
                                       hop_rate,
                                       hop_rate > 0 ? haste_to_meet_rows(draft, s, hop_rate) : 1};
    }
    qsort(walkers, (size_t)*count, sizeof *walkers, hastiest_first);
    return walkers;
}

static void make_walks(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    int count;
    walker *walkers = list_walkers(draft, &count);
    party *parties = hx_allocate((size_t)count, sizeof *parties), *open = NULL;
    for (int n = 0; n < count; n++) {
        const walker *one = &walkers[n];
        if (!open || open->count == HX_WALK_SPECIES || compare_kinship(one, &walkers[open->first]) != 0 ||
            one->haste * SLACK < walkers[open->first].haste) {
            const hx_region *region = &plan->space.regions[one->region];
            open = &parties[plan->walk_count++];
            *open = (party){{one->region, 1 / (one->hop_rate * one->haste), 1 / one->haste,
                             region->membrane && region->fastest_hop > 0 ? 1 / region->fastest_hop : 0,
                             one->by_touch},
                            .first = n};
        }
        open->count++;
    }
    qsort(parties, (size_t)plan->walk_count, sizeof *parties, slowest_first);
    plan->walks = hx_allocate((size_t)plan->walk_count, sizeof *plan->walks);
    for (int w = 0; w < plan->walk_count; w++) {
        plan->walks[w] = parties[w].walk;
        for (int n = 0; n < parties[w].count; n++)
            plan->species[walkers[parties[w].first + n].species].walk = w;
    }
    free(parties);
    free(walkers);
}

static void set_chances(const hx_draft *draft, hx_rule *rule, double probability)
{
    const hx_plan *plan = draft->plan;
    int mover = rule->reactants[rule->reactant_count - 1];
    for (int n = 0; n < rule->reactant_count; n++) {
        const hx_walk *walk = &plan->walks[plan->species[rule->reactants[n]].walk];
        bool hops = isfinite(walk->interval) && walk->region == draft->species[mover].region;
        rule->chance[n] = hops ? fmin(probability * walk->move_chance, walk->by_touch ? INFINITY : 1) : 0;
    }
}

void hx_draft_walks(hx_draft *draft)
{
    hx_plan *plan = draft->plan;
    hasten_for_lifetimes(draft);
    hasten_for_collisions(draft);
    make_walks(draft);
    for (int r = 0; r < plan->rule_count; r++)
        if (plan->rules[r].kind == HX_RULE_OUTFLOW)
            set_chances(draft, &plan->rules[r], plan->rules[r].chance[0]);
    for (int c = 0; c < draft->network->channel_count; c++) {
        if (plan->treatments[c] != HX_TREAT_RULE)
            continue;
        hx_rule *rule = HX_APPEND(plan->rules, plan->rule_count);
        *rule = draft->rules[c].rule;
        if (hx_draft_by_encounter(draft, c))
            set_chances(draft, rule, plan->probabilities[c]);
    }
}
