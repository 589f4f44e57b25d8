#include "plan/rules.h"

#include "base/memory.h"
#include "model/spatial.h"

#include <math.h>
#include <stdlib.h>

static int local_region(const hx_plan_builder *builder, const hx_channel *channel)
{
    int compartment = builder->model->reactions[channel->reaction].local_compartment;
    return compartment == HX_NONE ? HX_NONE : builder->plan->compartment_regions[compartment];
}

static bool is_membrane(const hx_plan_builder *builder, int region)
{
    return region != HX_NONE && builder->plan->space.regions[region].membrane;
}

static bool on_membrane(const hx_plan_builder *builder, int species)
{
    return is_membrane(builder, builder->regions[species]);
}

/* Whether a rule in `place` can reach the molecules of a region. */
static bool reaches(const hx_plan_builder *builder, int place, int region)
{
    const hx_space *space = &builder->plan->space;
    if (region == place || !is_membrane(builder, place) || is_membrane(builder, region))
        return region == place;
    const int *sides = space->spatial->domains[space->regions[place].domain].sides;
    return space->regions[region].domain == sides[0] || space->regions[region].domain == sides[1];
}

/* Lists each molecule; returns false if there are too many, or if one is off the lattice. */
static bool list_molecules(const hx_plan_builder *builder, const hx_term *terms, int term_count, int most,
                           int *list, int *count)
{
    for (const hx_term *term = terms; term < terms + term_count; term++) {
        if (builder->regions[term->species] == HX_NONE || *count + term->amount > most)
            return false;
        for (int n = 0; n < (int)term->amount; n++)
            list[(*count)++] = term->species;
    }
    return true;
}

/* Where the rule acts: on a membrane if it has to do with one. HX_NONE if it cannot reach all molecules. */
static int find_place(const hx_plan_builder *builder, const hx_channel *channel, const hx_rule *rule)
{
    int regions[2 + HX_MOST_PRODUCTS], count = 0;
    for (int n = 0; n < rule->reactant_count; n++)
        regions[count++] = builder->regions[rule->reactants[n]];
    for (int n = 0; n < rule->product_count; n++)
        regions[count++] = builder->regions[rule->products[n]];
    int place = local_region(builder, channel);
    for (int n = 0; n < count; n++)
        if (place == HX_NONE || (!is_membrane(builder, place) && is_membrane(builder, regions[n])))
            place = regions[n];
    for (int n = 0; n < count; n++)
        if (!reaches(builder, place, regions[n]))
            return HX_NONE;
    return place != HX_NONE && builder->plan->space.regions[place].voxels > 0 ? place : HX_NONE;
}

/* A membrane molecule comes first; otherwise the lower species, so that rivals list the same pair. */
static void order_reactants(const hx_plan_builder *builder, int reactants[2])
{
    int first = reactants[0], second = reactants[1];
    if (on_membrane(builder, first) == on_membrane(builder, second) ? first > second
                                                                    : on_membrane(builder, second)) {
        reactants[0] = second;
        reactants[1] = first;
    }
}

static bool make_rule(hx_plan_builder *builder, int index)
{
    const hx_channel *channel = &builder->network->channels[index];
    double scale = builder->plan->molecules_per_amount;
    hx_rule *rule = &builder->rules[index].rule;
    *rule = (hx_rule){.channel = index};
    /* X (X - 1) counts pairs only at the scale that it was written for. */
    if (!channel->elementary || (channel->offset > 0 && fabs(channel->offset * scale - 1) > 1e-3) ||
        !list_molecules(builder, channel->takes, channel->take_count, 2, rule->reactants,
                        &rule->reactant_count) ||
        !list_molecules(builder, channel->gives, channel->give_count, HX_MOST_PRODUCTS, rule->products,
                        &rule->product_count))
        return false;
    rule->region = find_place(builder, channel, rule);
    if (rule->region == HX_NONE)
        return false;
    builder->rules[index].constant =
        hx_channel_constant(builder->network, channel) * pow(scale, 1 - rule->reactant_count);
    if (rule->reactant_count == 2)
        order_reactants(builder, rule->reactants);
    bool at_home = rule->reactant_count == 0 || builder->regions[rule->reactants[0]] == rule->region;
    if (rule->reactant_count == 2) {
        rule->kind = HX_RULE_COLLISION;
        return at_home;
    }
    rule->kind = rule->reactant_count == 0 ? HX_RULE_SOURCE : at_home ? HX_RULE_DECAY : HX_RULE_CROSSING;
    rule->rate = at_home ? builder->rules[index].constant : 0;
    return true;
}

static bool has_positions(const hx_plan_builder *builder, int species)
{
    return builder->regions[species] != HX_NONE || builder->choices->species[species].form == HX_FORM_FIELD;
}

static bool any_has_positions(const hx_plan_builder *builder, const hx_term *terms, int count)
{
    for (int n = 0; n < count; n++)
        if (has_positions(builder, terms[n].species))
            return true;
    return false;
}

/* Whether position can matter to a channel: through its molecules, or through what its rate reads. */
static bool feels_position(const hx_plan_builder *builder, const hx_channel *channel)
{
    const hx_model *model = builder->model;
    bool *reads = hx_allocate((size_t)model->symbol_count, sizeof *reads);
    hx_model_mark_reads(model, channel->rate, reads);
    bool feels = any_has_positions(builder, channel->takes, channel->take_count) ||
                 any_has_positions(builder, channel->gives, channel->give_count);
    for (int n = 0; n < model->symbol_count && !feels; n++)
        feels =
            reads[n] && (builder->network->patterned[n] || (model->symbols[n].kind == HX_SYMBOL_SPECIES &&
                                                            has_positions(builder, model->symbols[n].index)));
    free(reads);
    return feels;
}

void hx_make_propensity(hx_plan_builder *builder, int channel)
{
    const hx_channel *entry = &builder->network->channels[channel];
    int region = builder->model->spatial ? local_region(builder, entry) : HX_NONE;
    bool local = region != HX_NONE && builder->plan->space.regions[region].voxels > 0 &&
                 feels_position(builder, entry);
    builder->plan->treatments[channel] = local ? HX_TREAT_NEIGHBOURHOOD : HX_TREAT_COMPARTMENT;
}

static bool same_encounter(const hx_rule *a, const hx_rule *b)
{
    return a->kind == b->kind && a->region == b->region && a->reactants[0] == b->reactants[0] &&
           a->reactants[1] == b->reactants[1];
}

/* Joins a channel to the ring of an earlier one with the same encounter. */
static void join_rivals(hx_plan_builder *builder, int channel)
{
    hx_channel_rule *own = &builder->rules[channel];
    const hx_channel_list *others =
        &builder->network->readers[builder->model->species[own->rule.reactants[0]].symbol];
    for (int n = 0; n < others->count && others->items[n] < channel; n++) {
        hx_channel_rule *other = &builder->rules[others->items[n]];
        if (hx_is_encounter(builder, others->items[n]) && same_encounter(&own->rule, &other->rule)) {
            own->rival = other->rival;
            other->rival = channel;
            return;
        }
    }
}

void hx_plan_add_rules(hx_plan_builder *builder)
{
    size_t count = (size_t)builder->network->channel_count;
    builder->rules = hx_allocate(count, sizeof *builder->rules);
    builder->plan->treatments = hx_allocate(count, sizeof *builder->plan->treatments);
    for (int c = 0; c < builder->network->channel_count; c++) {
        builder->rules[c].rival = c;
        hx_treatment chosen = builder->choices->treatments[c];
        if (chosen == HX_TREAT_CONTINUOUS || chosen == HX_TREAT_FIELD)
            builder->plan->treatments[c] = chosen;
        else if (!make_rule(builder, c))
            hx_make_propensity(builder, c);
        else
            builder->plan->treatments[c] = builder->rules[c].constant > 0 ? HX_TREAT_RULE : HX_TREAT_NEVER;
        if (hx_is_encounter(builder, c))
            join_rivals(builder, c);
    }
}
