/* Which channels the tiles can carry out on their own, and as what kind of rule. */
#include "plan/draft.h"

#include "base/memory.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>

static int local_region(const hx_draft *draft, const hx_channel *channel)
{
    int compartment = draft->model->reactions[channel->reaction].local_compartment;
    return compartment == HX_NONE ? HX_NONE : draft->plan->compartment_regions[compartment];
}

static bool is_membrane(const hx_draft *draft, int region)
{
    return region != HX_NONE && draft->plan->space.regions[region].membrane;
}

static bool on_membrane(const hx_draft *draft, int species)
{
    return is_membrane(draft, draft->species[species].region);
}

/* Whether a rule in `place` can reach the molecules of a region. */
static bool reaches(const hx_draft *draft, int place, int region)
{
    const hx_space *space = &draft->plan->space;
    if (region == place || !is_membrane(draft, place) || is_membrane(draft, region))
        return region == place;
    const int *sides = space->spatial->domains[space->regions[place].domain].sides;
    return space->regions[region].domain == sides[0] || space->regions[region].domain == sides[1];
}

/* Lists each molecule; returns false if there are too many, or if one is off the lattice. */
static bool list_molecules(const hx_draft *draft, const hx_term *terms, int term_count, int most, int *list,
                           int *count)
{
    for (const hx_term *term = terms; term < terms + term_count; term++) {
        if (draft->species[term->species].region == HX_NONE || *count + term->amount > most)
            return false;
        for (int n = 0; n < (int)term->amount; n++)
            list[(*count)++] = term->species;
    }
    return true;
}

/* Where the rule acts: on a membrane if it has to do with one. HX_NONE if it cannot reach all molecules. */
static int find_place(const hx_draft *draft, const hx_channel *channel, const hx_rule *rule)
{
    int regions[2 + HX_MOST_PRODUCTS], count = 0;
    for (int n = 0; n < rule->reactant_count; n++)
        regions[count++] = draft->species[rule->reactants[n]].region;
    for (int n = 0; n < rule->product_count; n++)
        regions[count++] = draft->species[rule->products[n]].region;
    int place = local_region(draft, channel);
    for (int n = 0; n < count; n++)
        if (place == HX_NONE || (!is_membrane(draft, place) && is_membrane(draft, regions[n])))
            place = regions[n];
    for (int n = 0; n < count; n++)
        if (!reaches(draft, place, regions[n]))
            return HX_NONE;
    return place != HX_NONE && draft->plan->space.regions[place].voxels > 0 ? place : HX_NONE;
}

/* A membrane molecule comes first; otherwise the lower species, so that rivals list the same pair. */
static void order_reactants(const hx_draft *draft, int reactants[2])
{
    int first = reactants[0], second = reactants[1];
    if (on_membrane(draft, first) == on_membrane(draft, second) ? first > second
                                                                : on_membrane(draft, second)) {
        reactants[0] = second;
        reactants[1] = first;
    }
}

static bool make_rule(hx_draft *draft, int index)
{
    const hx_channel *channel = &draft->network->channels[index];
    double scale = draft->plan->molecules_per_amount;
    hx_rule *rule = &draft->rules[index].rule;
    *rule = (hx_rule){.channel = index};
    /* X (X - 1) counts pairs only at the scale that it was written for. */
    if (!channel->elementary || (channel->offset > 0 && fabs(channel->offset * scale - 1) > 1e-3) ||
        !list_molecules(draft, channel->takes, channel->take_count, 2, rule->reactants,
                        &rule->reactant_count) ||
        !list_molecules(draft, channel->gives, channel->give_count, HX_MOST_PRODUCTS, rule->products,
                        &rule->product_count))
        return false;
    rule->region = find_place(draft, channel, rule);
    if (rule->region == HX_NONE)
        return false;
    draft->rules[index].constant =
        hx_channel_constant(draft->network, channel) * pow(scale, 1 - rule->reactant_count);
    if (rule->reactant_count == 2)
        order_reactants(draft, rule->reactants);
    bool at_home = rule->reactant_count == 0 || draft->species[rule->reactants[0]].region == rule->region;
    if (rule->reactant_count == 2) {
        rule->kind = HX_RULE_COLLISION;
        return at_home;
    }
    rule->kind = rule->reactant_count == 0 ? HX_RULE_SOURCE : at_home ? HX_RULE_DECAY : HX_RULE_CROSSING;
    rule->rate = at_home ? draft->rules[index].constant : 0;
    return true;
}

static bool any_on_lattice(const hx_draft *draft, const hx_term *terms, int count)
{
    for (int n = 0; n < count; n++)
        if (draft->species[terms[n].species].region != HX_NONE)
            return true;
    return false;
}

/* Whether position can matter to a channel: through its molecules, or through what its rate reads. */
static bool feels_position(const hx_draft *draft, const hx_channel *channel)
{
    const hx_model *model = draft->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    bool feels = any_on_lattice(draft, channel->takes, channel->take_count) ||
                 any_on_lattice(draft, channel->gives, channel->give_count);
    for (int n = 0; n < model->symbol_count && !feels; n++)
        feels = reads[n] &&
                (draft->network->patterned[n] || (model->symbols[n].kind == HX_SYMBOL_SPECIES &&
                                                  draft->species[model->symbols[n].index].region != HX_NONE));
    free(reads);
    return feels;
}

void hx_draft_demote(hx_draft *draft, int channel)
{
    const hx_channel *entry = &draft->network->channels[channel];
    int region = draft->model->spatial ? local_region(draft, entry) : HX_NONE;
    bool local =
        region != HX_NONE && draft->plan->space.regions[region].voxels > 0 && feels_position(draft, entry);
    draft->plan->treatments[channel] = local ? HX_TREAT_NEIGHBOURHOOD : HX_TREAT_COMPARTMENT;
}

static bool same_encounter(const hx_rule *a, const hx_rule *b)
{
    return a->kind == b->kind && a->region == b->region && a->reactants[0] == b->reactants[0] &&
           a->reactants[1] == b->reactants[1];
}

/* Joins a channel to the ring of an earlier one with the same encounter. */
static void join_rivals(hx_draft *draft, int channel)
{
    hx_draft_rule *own = &draft->rules[channel];
    const hx_channel_list *others =
        &draft->network->readers[draft->model->species[own->rule.reactants[0]].symbol];
    for (int n = 0; n < others->count && others->items[n] < channel; n++) {
        hx_draft_rule *other = &draft->rules[others->items[n]];
        if (hx_draft_by_encounter(draft, others->items[n]) && same_encounter(&own->rule, &other->rule)) {
            own->rival = other->rival;
            other->rival = channel;
            return;
        }
    }
}

void hx_draft_rules(hx_draft *draft)
{
    size_t count = (size_t)draft->network->channel_count;
    draft->rules = hx_allocate(count, sizeof *draft->rules);
    draft->plan->treatments = hx_allocate(count, sizeof *draft->plan->treatments);
    for (int c = 0; c < draft->network->channel_count; c++) {
        draft->rules[c].rival = c;
        if (!make_rule(draft, c))
            hx_draft_demote(draft, c);
        else
            draft->plan->treatments[c] = draft->rules[c].constant > 0 ? HX_TREAT_RULE : HX_TREAT_NEVER;
        if (hx_draft_by_encounter(draft, c))
            join_rivals(draft, c);
    }
}
