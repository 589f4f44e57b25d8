#include "plan/walks.h"

#include "base/memory.h"
#include "plan/theory.h"

#include <math.h>

static void make_walks(hx_plan_builder *builder)
{
    const hx_choices *choices = builder->choices;
    hx_plan *plan = builder->plan;
    plan->walk_count = choices->walk_count;
    plan->walks = hx_allocate((size_t)plan->walk_count, sizeof *plan->walks);
    for (int s = 0; s < plan->species_count; s++) {
        int walk = plan->species[s].walk = choices->species_walks[s];
        if (walk == HX_NONE)
            continue;
        const hx_region *region = &plan->space.regions[builder->regions[s]];
        double step_factor = choices->walks[walk].step_factor;
        plan->walks[walk] = (hx_walk){
            .region = builder->regions[s],
            .interval = choices->stationary ? INFINITY : 1 / (hx_hop_rate(builder, s) * step_factor),
            .move_chance = 1 / step_factor,
            .hop_scale = region->membrane && region->fastest_hop > 0 ? 1 / region->fastest_hop : 0,
            .by_touch = choices->walks[walk].by_touch,
            .transport = plan->species[s].transport};
    }
}

static void set_chances(const hx_plan_builder *builder, hx_rule *rule, double probability)
{
    const hx_plan *plan = builder->plan;
    int mover = rule->reactants[rule->reactant_count - 1];
    for (int n = 0; n < rule->reactant_count; n++) {
        const hx_walk *walk = &plan->walks[plan->species[rule->reactants[n]].walk];
        bool hops = isfinite(walk->interval) && walk->region == builder->regions[mover];
        rule->chance[n] = hops ? fmin(probability * walk->move_chance, walk->by_touch ? INFINITY : 1) : 0;
    }
}

void hx_plan_add_walks(hx_plan_builder *builder)
{
    hx_plan *plan = builder->plan;
    make_walks(builder);
    for (int r = 0; r < plan->rule_count; r++)
        if (plan->rules[r].kind == HX_RULE_OUTFLOW)
            set_chances(builder, &plan->rules[r], plan->rules[r].chance[0]);
    for (int c = 0; c < builder->network->channel_count; c++) {
        if (plan->treatments[c] != HX_TREAT_RULE)
            continue;
        hx_rule *rule = HX_APPEND(plan->rules, plan->rule_count);
        *rule = builder->rules[c].rule;
        if (hx_is_encounter(builder, c))
            set_chances(builder, rule, plan->probabilities[c]);
    }
}
