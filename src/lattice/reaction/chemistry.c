#include "lattice/reaction/chemistry.h"

#include "base/memory.h"
#include "lattice/diffusion/kernel.h"

#include <math.h>
#include <stdlib.h>

static hx_recipe make_recipe(const hx_rule *rule)
{
    hx_recipe recipe = {.rule = rule};
    for (int n = 0; n < rule->product_count; n++) {
        int role = 0;
        while (role < rule->reactant_count &&
               (recipe.survives[role] || rule->reactants[role] != rule->products[n]))
            role++;
        if (role < rule->reactant_count)
            recipe.survives[role] = true;
        else
            recipe.made[recipe.made_count++] = rule->products[n];
    }
    return recipe;
}

static void offer(hx_options *options, const hx_recipe *recipe, int role, double chance)
{
    const hx_rule *rule = recipe->rule;
    int partner = rule->reactant_count == 2 ? rule->reactants[!role] : HX_NONE;
    if (chance > 0)
        *HX_APPEND(options->items, options->count) = (hx_option){recipe, chance, role, partner};
}

static void file_rule(hx_chemistry *chemistry, const hx_recipe *recipe)
{
    const hx_rule *rule = recipe->rule;
    chemistry->marks |= rule->blinds_products;
    if (rule->reactant_count == 0) {
        offer(&chemistry->sources, recipe, 0, rule->rate);
        return;
    }
    hx_kind *first = &chemistry->kinds[rule->reactants[0]];
    hx_kind *last = &chemistry->kinds[rule->reactants[rule->reactant_count - 1]];
    if (rule->kind == HX_RULE_DECAY) {
        offer(&first->decays, recipe, 0, rule->rate);
    } else if (rule->kind != HX_RULE_COLLISION) {
        offer(&first->contacts, recipe, 0, rule->chance[0]);
    } else if (first->region != last->region) {
        offer(&last->contacts, recipe, 1, rule->chance[1]);
    } else {
        offer(&first->collisions, recipe, 0, rule->chance[0]);
        if (first != last)
            offer(&last->collisions, recipe, 1, rule->chance[1]);
    }
}

static double partner_chance(const hx_options *options, int partner)
{
    double sum = 0;
    for (int n = 0; n < options->count; n++)
        sum += options->items[n].partner == partner ? options->items[n].chance : 0;
    return sum;
}

/* The chances of one partner add up, and so do those that need none; but only one partner is met. */
static double largest_chance(const hx_options *options)
{
    double largest = 0;
    for (int n = 0; n < options->count; n++)
        if (options->items[n].partner != HX_NONE)
            largest = fmax(largest, partner_chance(options, options->items[n].partner));
    return partner_chance(options, HX_NONE) + largest;
}

static void note_partners(hx_chemistry *chemistry, hx_kind *kind, const hx_options *options)
{
    for (int n = 0; n < options->count; n++) {
        if (options->items[n].partner == HX_NONE)
            continue;
        hx_kind *partner = &chemistry->kinds[options->items[n].partner];
        partner->sought = chemistry->gaits[partner->walk].sought = true;
        int known = 0;
        while (known < kind->partner_walk_count && kind->partner_walks[known] != partner->walk)
            known++;
        if (known == kind->partner_walk_count)
            *HX_APPEND(kind->partner_walks, kind->partner_walk_count) = partner->walk;
    }
}

/* With steps short enough for a chance c above 1, a touching pair would react before either moves with
 * the chance c / (c + 11). Trying c / (12 + c) before each ordinary hop comes to the same. */
static void convert_to_touches(hx_options *options)
{
    double *sums = hx_allocate((size_t)options->count, sizeof *sums);
    for (int n = 0; n < options->count; n++)
        sums[n] = partner_chance(options, options->items[n].partner);
    for (int n = 0; n < options->count; n++)
        options->items[n].chance /= HX_NEIGHBOURS + sums[n];
    free(sums);
}

static void sum_up(hx_chemistry *chemistry, int species)
{
    hx_kind *kind = &chemistry->kinds[species];
    hx_gait *gait = &chemistry->gaits[kind->walk];
    if (gait->by_touch)
        convert_to_touches(&kind->collisions);
    for (int n = 0; n < kind->decays.count; n++)
        kind->decay_rate += kind->decays.items[n].chance;
    if (kind->decays.count)
        *HX_APPEND(chemistry->decaying, chemistry->decaying_count) = species;
    kind->collision_chance = largest_chance(&kind->collisions);
    kind->contact_chance = largest_chance(&kind->contacts);
    note_partners(chemistry, kind, &kind->collisions);
    note_partners(chemistry, kind, &kind->contacts);
    gait->decays |= kind->decays.count > 0;
    gait->probe_chance =
        fmax(gait->probe_chance, fmax(gait->by_touch ? 0 : kind->collision_chance, kind->contact_chance));
}

hx_chemistry hx_chemistry_make(const hx_plan *plan)
{
    hx_chemistry chemistry = {.recipes = hx_allocate((size_t)plan->rule_count, sizeof(hx_recipe)),
                              .kinds = hx_allocate((size_t)plan->species_count, sizeof(hx_kind)),
                              .gaits = hx_allocate((size_t)plan->walk_count, sizeof(hx_gait)),
                              .species_count = plan->species_count};
    for (int species = 0; species < plan->species_count; species++) {
        hx_kind *kind = &chemistry.kinds[species];
        kind->walk = kind->region = plan->species[species].walk;
        if (kind->walk == HX_NONE)
            continue;
        hx_gait *gait = &chemistry.gaits[kind->walk];
        kind->region = plan->walks[kind->walk].region;
        kind->slot = (uint32_t)gait->species_count << 24;
        gait->species[gait->species_count++] = species;
        gait->by_touch = plan->walks[kind->walk].by_touch;
        gait->tracked |= plan->species[species].tracked;
    }
    for (int n = 0; n < plan->rule_count; n++) {
        chemistry.recipes[n] = make_recipe(&plan->rules[n]);
        file_rule(&chemistry, &chemistry.recipes[n]);
    }
    for (int species = 0; species < plan->species_count; species++)
        if (chemistry.kinds[species].walk != HX_NONE)
            sum_up(&chemistry, species);
    for (int walk = 0; walk < plan->walk_count; walk++) {
        hx_gait *gait = &chemistry.gaits[walk];
        /* Luck is coarse, so it lets too many probe, evenly in all directions. A second draw sees to the
         * rest. */
        gait->probe_limit =
            (uint32_t)fmin(HX_LUCKS, HX_ORDERS * ceil(gait->probe_chance * HX_LUCKS / HX_ORDERS));
        gait->probe_chance = (double)gait->probe_limit / HX_LUCKS;
        gait->move_limit = (uint64_t)(fmin(1, plan->walks[walk].move_chance) * HX_LUCKS * 0x1p32);
    }
    return chemistry;
}

void hx_chemistry_free(hx_chemistry *chemistry)
{
    for (int species = 0; species < chemistry->species_count; species++) {
        hx_kind *kind = &chemistry->kinds[species];
        free(kind->decays.items);
        free(kind->collisions.items);
        free(kind->contacts.items);
        free(kind->partner_walks);
    }
    free(chemistry->recipes);
    free(chemistry->kinds);
    free(chemistry->gaits);
    free(chemistry->sources.items);
    free(chemistry->decaying);
}
