#include "lattice/reaction/chemistry.h"

#include "base/memory.h"
#include "lattice/diffusion/kernel.h"

#include <math.h>
#include <stdlib.h>

static hx_compiled_rule compile_rule(const hx_rule *rule)
{
    hx_compiled_rule compiled = {.rule = rule};
    for (int n = 0; n < rule->product_count; n++) {
        int role = 0;
        while (role < rule->reactant_count &&
               (compiled.survives[role] || rule->reactants[role] != rule->products[n]))
            role++;
        if (role < rule->reactant_count)
            compiled.survives[role] = true;
        else
            compiled.made[compiled.made_count++] = rule->products[n];
    }
    return compiled;
}

static void add_pathway(hx_pathways *pathways, const hx_compiled_rule *compiled, int role, double chance)
{
    const hx_rule *rule = compiled->rule;
    int partner = rule->reactant_count == 2 ? rule->reactants[!role] : HX_NONE;
    if (chance > 0)
        *HX_APPEND(pathways->items, pathways->count) = (hx_pathway){compiled, chance, role, partner};
}

static void index_rule(hx_chemistry *chemistry, const hx_compiled_rule *compiled)
{
    const hx_rule *rule = compiled->rule;
    chemistry->marks |= rule->blinds_products;
    if (rule->reactant_count == 0) {
        add_pathway(rule->kind == HX_RULE_INFLOW ? &chemistry->inflows : &chemistry->sources, compiled, 0,
                    rule->rate);
        return;
    }
    hx_species_chemistry *first = &chemistry->kinds[rule->reactants[0]];
    hx_species_chemistry *last = &chemistry->kinds[rule->reactants[rule->reactant_count - 1]];
    if (rule->kind == HX_RULE_DECAY) {
        add_pathway(&first->decays, compiled, 0, rule->rate);
    } else if (rule->kind != HX_RULE_COLLISION) {
        add_pathway(&first->contacts, compiled, 0, rule->chance[0]);
    } else if (first->region != last->region) {
        add_pathway(&last->contacts, compiled, 1, rule->chance[1]);
    } else {
        first->collides = last->collides = true;
        add_pathway(&first->collisions, compiled, 0, rule->chance[0]);
        if (first != last)
            add_pathway(&last->collisions, compiled, 1, rule->chance[1]);
    }
}

static double partner_chance(const hx_pathways *pathways, int partner)
{
    double sum = 0;
    for (int n = 0; n < pathways->count; n++)
        sum += pathways->items[n].partner == partner ? pathways->items[n].chance : 0;
    return sum;
}

/* An upper bound on the chance that one encounter reacts. Pathways with the same partner add up, as do those
 * that need none, and an encounter has at most so many `partners`. */
static double bound_chance(hx_pathways *pathways, int partners)
{
    for (int n = 0; n < pathways->count; n++)
        if (pathways->items[n].partner != HX_NONE)
            pathways->partner_chance =
                fmax(pathways->partner_chance, partner_chance(pathways, pathways->items[n].partner));
    pathways->lone_chance = partner_chance(pathways, HX_NONE);
    return pathways->lone_chance + partners * pathways->partner_chance;
}

static void note_partners(hx_chemistry *chemistry, hx_species_chemistry *kind, const hx_pathways *pathways)
{
    for (int n = 0; n < pathways->count; n++) {
        if (pathways->items[n].partner == HX_NONE)
            continue;
        hx_species_chemistry *partner = &chemistry->kinds[pathways->items[n].partner];
        partner->is_partner = chemistry->walks[partner->walk].is_partner = true;
        int known = 0;
        while (known < kind->partner_walk_count && kind->partner_walks[known] != partner->walk)
            known++;
        if (known == kind->partner_walk_count)
            *HX_APPEND(kind->partner_walks, kind->partner_walk_count) = partner->walk;
    }
}

static void note_facings(const hx_chemistry *chemistry, const hx_space *space, hx_species_chemistry *kind)
{
    for (int region = 0; region < space->region_count; region++) {
        bool found = false;
        for (int n = 0; n < kind->contacts.count; n++) {
            int partner = kind->contacts.items[n].partner;
            found |= partner != HX_NONE && chemistry->kinds[partner].region == region;
        }
        if (!found)
            continue;
        int near = space->spatial->domains[space->regions[region].domain].sides[0];
        *HX_APPEND(kind->facings, kind->facing_count) =
            (hx_facing){region, space->regions[kind->region].domain != near};
    }
}

/* With steps short enough for a chance c above 1, a touching pair would react before either moves with
 * the chance c / (c + 11). Trying c / (12 + c) before each ordinary hop comes to the same. */
static void convert_to_touches(hx_pathways *pathways)
{
    double *sums = hx_allocate((size_t)pathways->count, sizeof *sums);
    for (int n = 0; n < pathways->count; n++)
        sums[n] = partner_chance(pathways, pathways->items[n].partner);
    for (int n = 0; n < pathways->count; n++)
        pathways->items[n].chance /= HX_NEIGHBOURS + sums[n];
    free(sums);
}

static void summarise_species(hx_chemistry *chemistry, const hx_plan *plan, int species)
{
    hx_species_chemistry *kind = &chemistry->kinds[species];
    hx_walk_parameters *parameters = &chemistry->walks[kind->walk];
    if (parameters->by_touch)
        convert_to_touches(&kind->collisions);
    for (int n = 0; n < kind->decays.count; n++)
        kind->decay_rate += kind->decays.items[n].chance;
    if (kind->decays.count)
        *HX_APPEND(chemistry->decaying, chemistry->decaying_count) = species;
    int capacity = hx_plan_site_capacity(plan);
    kind->collision_chance =
        bound_chance(&kind->collisions, plan->space.regions[kind->region].membrane ? capacity : 1);
    /* A link has about a third of its site's area, and so of each molecule's chance. A bound for a full site
     * with one link would send many more hops down the slow path, for nothing. */
    kind->contact_chance = bound_chance(&kind->contacts, (capacity + 2) / 3);
    note_partners(chemistry, kind, &kind->collisions);
    note_partners(chemistry, kind, &kind->contacts);
    note_facings(chemistry, &plan->space, kind);
    parameters->meets_only_walls &= kind->collisions.count == 0;
    parameters->decays |= kind->decays.count > 0;
    parameters->probe_chance =
        fmax(parameters->probe_chance,
             fmax(parameters->by_touch ? 0 : kind->collision_chance, kind->contact_chance));
}

hx_chemistry hx_chemistry_make(const hx_plan *plan)
{
    hx_chemistry chemistry = {.compiled_rules =
                                  hx_allocate((size_t)plan->rule_count, sizeof(hx_compiled_rule)),
                              .kinds = hx_allocate((size_t)plan->species_count, sizeof(hx_species_chemistry)),
                              .walks = hx_allocate((size_t)plan->walk_count, sizeof(hx_walk_parameters)),
                              .species_count = plan->species_count};
    for (int species = 0; species < plan->species_count; species++) {
        hx_species_chemistry *kind = &chemistry.kinds[species];
        kind->walk = kind->region = plan->species[species].walk;
        if (kind->walk == HX_NONE)
            continue;
        hx_walk_parameters *parameters = &chemistry.walks[kind->walk];
        kind->region = plan->walks[kind->walk].region;
        kind->slot = (uint32_t)parameters->species_count << 24;
        parameters->species[parameters->species_count++] = species;
        parameters->by_touch = plan->walks[kind->walk].by_touch;
        parameters->meets_only_walls = parameters->plain = !parameters->by_touch &&
                                                           !plan->walks[kind->walk].transport &&
                                                           !plan->space.regions[kind->region].membrane;
        parameters->tracked |= plan->species[species].tracked;
    }
    for (int n = 0; n < plan->rule_count; n++) {
        chemistry.compiled_rules[n] = compile_rule(&plan->rules[n]);
        index_rule(&chemistry, &chemistry.compiled_rules[n]);
    }
    for (int species = 0; species < plan->species_count; species++)
        if (chemistry.kinds[species].walk != HX_NONE)
            summarise_species(&chemistry, plan, species);
    for (int walk = 0; walk < plan->walk_count; walk++) {
        hx_walk_parameters *parameters = &chemistry.walks[walk];
        /* The kernel's variate has only 14 bits, so the limit is rounded up, by the same amount in all
         * directions. A second draw in hx_collision_possible() removes the excess. */
        parameters->probe_limit =
            (uint32_t)fmin(HX_VARIATES, HX_DIRECTION_ORDERS * ceil(parameters->probe_chance * HX_VARIATES /
                                                                   HX_DIRECTION_ORDERS));
        parameters->probe_chance = (double)parameters->probe_limit / HX_VARIATES;
        parameters->move_limit = (uint64_t)(fmin(1, plan->walks[walk].move_chance) * HX_VARIATES * 0x1p32);
    }
    return chemistry;
}

void hx_chemistry_free(hx_chemistry *chemistry)
{
    for (int species = 0; species < chemistry->species_count; species++) {
        hx_species_chemistry *kind = &chemistry->kinds[species];
        free(kind->decays.items);
        free(kind->collisions.items);
        free(kind->contacts.items);
        free(kind->partner_walks);
        free(kind->facings);
    }
    free(chemistry->compiled_rules);
    free(chemistry->kinds);
    free(chemistry->walks);
    free(chemistry->sources.items);
    free(chemistry->inflows.items);
    free(chemistry->decaying);
}
