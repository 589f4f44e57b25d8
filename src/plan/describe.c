#include "plan/describe.h"

#include <math.h>

static const hx_rule *rule_of(const hx_plan *plan, int channel)
{
    for (int r = 0; r < plan->rule_count; r++)
        if (plan->rules[r].channel == channel)
            return &plan->rules[r];
    return NULL;
}

/* Whether a channel would be a first-order or zeroth-order rule, if anything read its molecules' positions.
 */
static bool needs_no_positions(const hx_plan *plan, int index)
{
    if (plan->solver != HX_SOLVER_LATTICE || plan->treatments[index] != HX_TREAT_COMPARTMENT)
        return false;
    const hx_channel *channel = &plan->network->channels[index];
    bool unread = false;
    double products = 0;
    for (int n = 0; n < hx_channel_term_count(channel); n++) {
        const hx_species_choice *chosen = &plan->choices->species[hx_channel_term(channel, n)->species];
        if (!chosen->unread && chosen->form != HX_FORM_PARTICLES)
            return false;
        unread |= chosen->unread;
    }
    for (int n = 0; n < channel->give_count; n++)
        products += channel->gives[n].amount;
    return unread && channel->elementary && hx_channel_order(channel) < 2 && products <= HX_MOST_PRODUCTS &&
           hx_channel_stays_within(plan->network->model, channel);
}

static const char *channel_kind(const hx_plan *plan, int channel)
{
    static const char *const rule_kinds[] = {[HX_RULE_SOURCE] = "zeroth-order",
                                             [HX_RULE_DECAY] = "first-order",
                                             [HX_RULE_COLLISION] = "collision",
                                             [HX_RULE_CROSSING] = "crossing"};
    if (plan->choices->treatments[channel] == HX_TREAT_CONTINUOUS)
        return "continuous";
    if (plan->choices->treatments[channel] == HX_TREAT_FIELD)
        return "field";
    if (plan->solver != HX_SOLVER_LATTICE)
        return plan->solver == HX_SOLVER_ODE ? "rate law" : "propensity";
    const hx_rule *rule = rule_of(plan, channel);
    if (rule)
        return rule_kinds[rule->kind];
    if (needs_no_positions(plan, channel))
        return rule_kinds[plan->network->channels[channel].take_count ? HX_RULE_DECAY : HX_RULE_SOURCE];
    hx_treatment treatment = plan->treatments[channel];
    return treatment == HX_TREAT_NEVER         ? "inactive"
           : treatment == HX_TREAT_COMPARTMENT ? "propensity"
                                               : "local propensity";
}

static bool fires_for(const hx_plan *plan, int channel, int reaction)
{
    return plan->network->channels[channel].reaction == reaction &&
           (!plan->treatments || plan->treatments[channel] != HX_TREAT_NEVER);
}

const char *hx_plan_reaction_kind(const hx_plan *plan, int reaction)
{
    for (int c = 0; c < plan->network->channel_count; c++)
        if (fires_for(plan, c, reaction))
            return channel_kind(plan, c);
    return "inactive";
}

double hx_plan_reaction_probability(const hx_plan *plan, int reaction)
{
    double largest = NAN;
    for (int c = 0; plan->probabilities && c < plan->network->channel_count; c++)
        if (fires_for(plan, c, reaction))
            largest = fmax(largest, plan->probabilities[c]);
    return largest;
}

static void describe_side(const hx_model *model, const hx_term *terms, int count, hx_buffer *text)
{
    for (int n = 0; n < count; n++) {
        hx_buffer_print(text, "%s", n ? " + " : "");
        if (terms[n].amount != 1)
            hx_buffer_print(text, "%g ", terms[n].amount);
        hx_buffer_print(text, "%s", hx_species_id(model, terms[n].species));
    }
    if (count == 0)
        hx_buffer_print(text, "nothing");
}

static void describe_channel(const hx_plan *plan, int index, hx_buffer *text)
{
    const hx_model *model = plan->network->model;
    const hx_channel *channel = &plan->network->channels[index];
    describe_side(model, channel->takes, channel->take_count, text);
    hx_buffer_print(text, " -> ");
    describe_side(model, channel->gives, channel->give_count, text);
    hx_buffer_print(text, ": %s", channel_kind(plan, index));
    const hx_rule *rule = rule_of(plan, index);
    if (rule && !isnan(plan->probabilities[index]))
        hx_buffer_print(text, ", p = %.3g", plan->probabilities[index]);
    else if (rule || needs_no_positions(plan, index))
        hx_buffer_print(text, ", %.3g /%s",
                        rule ? rule->rate
                             : hx_channel_constant(plan->network, channel) *
                                   (channel->take_count ? 1 : plan->molecules_per_amount),
                        model->time_unit ? model->time_unit : "time");
    if (rule && rule->blinds_products)
        hx_buffer_print(text, ", no rebinding");
}

void hx_plan_describe_reaction(const hx_plan *plan, int reaction, hx_buffer *text)
{
    int shown = 0;
    for (int c = 0; c < plan->network->channel_count; c++) {
        if (!fires_for(plan, c, reaction))
            continue;
        hx_buffer_print(text, "%s", shown++ ? "; " : "");
        describe_channel(plan, c, text);
    }
    if (shown == 0)
        hx_buffer_print(text, "inactive: its rate is zero, or it changes no species");
}

double hx_plan_initial_count(const hx_plan *plan, int species)
{
    const hx_network *network = plan->network;
    double count =
        hx_species_amount(network->model, plan->initial_values, species) * plan->molecules_per_amount;
    return hx_plan_is_whole(plan, species) && count >= plan->choices->species[species].threshold
               ? round(count)
               : count;
}

const char *hx_plan_form(const hx_plan *plan, int species)
{
    static const char *const names[] = {[HX_FORM_PARTICLES] = "particles",
                                        [HX_FORM_COUNT] = "count",
                                        [HX_FORM_CONTINUOUS] = "continuous",
                                        [HX_FORM_GIVEN] = "given",
                                        [HX_FORM_FIELD] = "field"};
    hx_form form = plan->choices->species[species].form;
    if (form < HX_FORM_GIVEN && !hx_plan_is_whole(plan, species))
        form = HX_FORM_CONTINUOUS;
    if (form == HX_FORM_PARTICLES && plan->species[species].walk == HX_NONE)
        form = HX_FORM_COUNT;
    return names[form];
}

double hx_plan_scale(const hx_plan *plan)
{
    return plan->molecules_per_amount / plan->network->model->molecules_per_amount;
}

const char *hx_plan_space_effect(const hx_plan *plan)
{
    static const char *const names[] = {
        [HX_SPACE_POSSIBLE] = "possible", [HX_SPACE_NEGLIGIBLE] = "negligible", [HX_SPACE_NONE] = "none"};
    return names[hx_solver_is_spatial(plan->solver) ? plan->choices->space.effect : HX_SPACE_NONE];
}

const char *hx_plan_space_reason(const hx_plan *plan)
{
    const char *reason = plan->choices->space.reason;
    if (!hx_solver_is_spatial(plan->solver))
        return "This solver has no positions; the lattice solver has.";
    return reason && *reason ? reason
                             : "The release that planned this run did not judge the effect of space.";
}

static const hx_region *region_of(const hx_plan *plan, int compartment)
{
    int region = plan->compartment_regions ? plan->compartment_regions[compartment] : HX_NONE;
    return region == HX_NONE ? NULL : &plan->space.regions[region];
}

uint64_t hx_plan_compartment_voxels(const hx_plan *plan, int compartment)
{
    const hx_region *region = region_of(plan, compartment);
    return region ? region->voxels : 0;
}

double hx_plan_compartment_size(const hx_plan *plan, int compartment, bool *is_area)
{
    const hx_model *model = plan->network->model;
    const hx_region *region = region_of(plan, compartment);
    const hx_compartment *entry = &model->compartments[compartment];
    *is_area = region ? region->membrane : entry->dimensions == 2;
    if (region && plan->solver != HX_SOLVER_PDE)
        return region->size;
    if (region)
        return model->spatial->domains[model->spatial->mappings[compartment].domain].size;
    double scale = model->spatial ? 1 : plan->molecules_per_amount / model->molecules_per_amount;
    return plan->initial_values[entry->symbol] * entry->si_per_size * scale;
}
