#include "network/channels.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* A higher power is a steep response, not a count of molecules that meet. */
enum { MOST_IDENTICAL = 100 };

typedef struct {
    hx_network *network;
    int reaction;
    hx_changes changes;
} splitter;

/* A term that is mass action: coefficient * the values of its species. `offset` is as in hx_channel. */
typedef struct {
    int species[2], order;
    double coefficient, offset;
} mass_action;

static double amount_of(const hx_changes *changes, int species)
{
    for (int n = 0; n < changes->count; n++)
        if (changes->items[n].species == species)
            return changes->items[n].amount;
    return 0;
}

static void change_by(hx_changes *changes, int species, double amount)
{
    for (int n = 0; n < changes->count; n++) {
        if (changes->items[n].species == species) {
            changes->items[n].amount += amount;
            return;
        }
    }
    *HX_APPEND(changes->items, changes->count) = (hx_term){species, amount};
}

bool hx_participant_varies(const hx_network *network, const hx_participant *participant)
{
    int factor = network->model->species[participant->species].conversion_factor;
    return (participant->symbol != HX_NONE && network->varies[participant->symbol]) ||
           (factor != HX_NONE && network->varies[factor]);
}

static void add_side(const hx_network *network, const hx_participant *side, int count, double sign,
                     hx_changes *changes)
{
    const double *values = network->initial_values;
    for (const hx_participant *one = side; one < side + count; one++) {
        if (network->roles[one->species] == HX_ROLE_GIVEN || hx_participant_varies(network, one))
            continue;
        int factor = network->model->species[one->species].conversion_factor;
        double stoichiometry = one->symbol == HX_NONE ? one->stoichiometry : values[one->symbol];
        change_by(changes, one->species, sign * stoichiometry * (factor == HX_NONE ? 1 : values[factor]));
    }
}

hx_changes hx_reaction_changes(const hx_network *network, int reaction)
{
    const hx_reaction *from = &network->model->reactions[reaction];
    hx_changes changes = {0};
    add_side(network, from->reactants, from->reactant_count, -1, &changes);
    add_side(network, from->products, from->product_count, 1, &changes);
    int kept = 0;
    for (int n = 0; n < changes.count; n++)
        if (changes.items[n].amount != 0)
            changes.items[kept++] = changes.items[n];
    changes.count = kept;
    return changes;
}

/* A channel that makes the reaction's net changes, in one direction. It takes over `rate`. */
static hx_channel *add_channel(const splitter *split, double sign, hx_expr *rate)
{
    hx_channel *channel = HX_APPEND(split->network->channels, split->network->channel_count);
    *channel = (hx_channel){.reaction = split->reaction, .backward = sign < 0, .rate = rate};
    for (int n = 0; n < split->changes.count; n++) {
        hx_term change = split->changes.items[n];
        hx_term *term = sign * change.amount < 0 ? HX_APPEND(channel->takes, channel->take_count)
                                                 : HX_APPEND(channel->gives, channel->give_count);
        *term = (hx_term){change.species, fabs(change.amount)};
    }
    return channel;
}

/* Takes over `rate`, which counts in the direction `sign`. */
static void add_general(const splitter *split, double sign, hx_expr *rate, bool never_negative)
{
    add_channel(split, sign, rate)->signed_rate = !never_negative;
    if (!never_negative)
        add_channel(split, -sign, hx_expr_unary(HX_OP_NEGATE, hx_expr_copy(rate)))->signed_rate = true;
}

/* The species of a factor that is a number of molecules in a compartment of fixed size, or HX_NONE. */
static int counted_species(const hx_network *network, const hx_factor *factor)
{
    const hx_model *model = network->model;
    if (factor->node->op != HX_OP_SLOT || model->symbols[factor->node->slot].kind != HX_SYMBOL_SPECIES)
        return HX_NONE;
    int index = model->symbols[factor->node->slot].index;
    const hx_species *species = &model->species[index];
    bool fixed = species->is_amount || !network->varies[model->compartments[species->compartment].symbol];
    return fixed && network->roles[index] == HX_ROLE_MOLECULES ? index : HX_NONE;
}

static int order_in(const mass_action *action, int species)
{
    return (action->order > 0 && action->species[0] == species) +
           (action->order > 1 && action->species[1] == species);
}

/* Whether a positive term has order 2 at most, and a factor for each molecule that a firing uses up. */
static bool as_mass_action(const splitter *split, const hx_product *term, double sign, mass_action *action)
{
    *action = (mass_action){.coefficient = term->coefficient};
    for (int n = 0; n < term->factor_count; n++) {
        int species = counted_species(split->network, &term->factors[n]);
        double power = term->factors[n].power;
        if (species == HX_NONE || (power != 1 && power != 2) || action->order + power > 2)
            return false;
        for (int copy = 0; copy < (int)power; copy++)
            action->species[action->order++] = species;
    }
    for (int n = 0; n < split->changes.count; n++)
        if (-sign * split->changes.items[n].amount > order_in(action, split->changes.items[n].species))
            return false;
    return term->coefficient > 0;
}

/* The amount in one unit of a species' symbol, as the reaction's law counts it. */
static double amount_per_value(const splitter *split, int index)
{
    const hx_model *model = split->network->model;
    const hx_species *species = &model->species[index];
    if (species->is_amount || model->reactions[split->reaction].local_compartment != HX_NONE)
        return 1;
    return split->network->initial_values[model->compartments[species->compartment].symbol];
}

/* c x^2 - d x, which is how k X (X - 1) / 2 multiplies out, where d / c is one molecule. */
static bool as_pair_count(const splitter *split, const hx_sum *part, double sign, mass_action *action)
{
    if (part->count != 2)
        return false;
    int square = part->terms[0].coefficient < 0;
    const hx_product *linear = &part->terms[!square];
    if (!as_mass_action(split, &part->terms[square], sign, action) || action->order != 2 ||
        action->species[0] != action->species[1] || linear->factor_count != 1 || linear->coefficient > 0 ||
        hx_product_power(linear, split->network->model->species[action->species[0]].symbol) != 1)
        return false;
    action->offset = -linear->coefficient / action->coefficient * amount_per_value(split, action->species[0]);
    return fabs(action->offset * split->network->model->molecules_per_amount - 1) < 1e-4;
}

static void add_to(hx_term **terms, int *count, int species, double amount)
{
    hx_changes list = {*terms, *count};
    change_by(&list, species, amount);
    *terms = list.items;
    *count = list.count;
}

static void add_elementary(const splitter *split, double sign, const hx_sum *part, const mass_action *action)
{
    hx_channel *channel = add_channel(split, sign, hx_sum_expression(part));
    channel->elementary = true;
    channel->signed_rate = action->offset > 0;
    channel->coefficient = action->coefficient;
    channel->offset = action->offset;
    for (int n = 0; n < action->order; n++) {
        int index = action->species[n];
        double spare =
            order_in(action, index) - amount_of(&(hx_changes){channel->takes, channel->take_count}, index);
        if (spare > 0) {
            add_to(&channel->takes, &channel->take_count, index, spare);
            add_to(&channel->gives, &channel->give_count, index, spare);
        }
        channel->coefficient /= amount_per_value(split, index);
    }
}

/* Adds one channel for each term and returns true, if all are mass action. */
static bool add_if_elementary(const splitter *split, const hx_sum *part, double sign)
{
    mass_action actions[HX_MOST_TERMS];
    if (as_pair_count(split, part, sign, actions)) {
        add_elementary(split, sign, part, actions);
        return true;
    }
    for (int n = 0; n < part->count; n++)
        if (!as_mass_action(split, &part->terms[n], sign, &actions[n]))
            return false;
    for (int n = 0; n < part->count; n++)
        add_elementary(split, sign, &(hx_sum){&part->terms[n], 1}, &actions[n]);
    return true;
}

static bool is_linear(const hx_sum *law)
{
    for (const hx_product *term = law->terms; term < law->terms + law->count; term++) {
        if (term->factor_count > 1)
            return false;
        if (term->factor_count == 1 &&
            (term->factors[0].node->op != HX_OP_SLOT || term->factors[0].power != 1))
            return false;
    }
    return true;
}

static bool lists(const hx_participant *side, int count, int species)
{
    for (int n = 0; n < count; n++)
        if (side[n].species == species)
            return true;
    return false;
}

/* Whether a term reads as a flux of its own in the direction `sign`: it grows with something that this
 * direction uses up. The two terms of V (1 - M) / (K + 1 - M) for "-> M", or of k A (1 - B / K) for
 * "A -> B", do not: there the difference is a free capacity, which noise must not overrun. */
static bool is_flux(const splitter *split, const hx_sum *law, const hx_product *term, double sign)
{
    const hx_model *model = split->network->model;
    const hx_reaction *reaction = &model->reactions[split->reaction];
    bool uses_up = false, driven = false;
    for (int n = 0; n < split->changes.count; n++) {
        hx_term change = split->changes.items[n];
        bool is_factor = hx_product_power(term, model->species[change.species].symbol) > 0;
        if (sign * change.amount < 0) {
            uses_up = true;
            driven |= is_factor;
        } else if (sign < 0 && is_factor &&
                   !lists(reaction->products, reaction->product_count, change.species)) {
            return false;
        }
    }
    int listed = sign > 0 ? reaction->reactant_count : reaction->product_count;
    return uses_up ? driven : listed > 0 || is_linear(law);
}

/* The direction that a term belongs to. The -x of x (x - 1) goes with its square. */
static double direction_of(const splitter *split, const hx_sum *law, const hx_product *term)
{
    double sign = term->coefficient > 0 ? 1 : -1;
    int species = term->factor_count == 1 ? counted_species(split->network, term->factors) : HX_NONE;
    if (species == HX_NONE || term->factors[0].power != 1 || sign * amount_of(&split->changes, species) <= 0)
        return sign;
    for (const hx_product *other = law->terms; other < law->terms + law->count; other++)
        if (other->factor_count == 1 && hx_product_power(other, term->factors[0].node->slot) == 2 &&
            sign * other->coefficient < 0)
            return -sign;
    return sign;
}

/* Sorts the terms into the forward part and the backward one; returns whether each is a true flux. */
static bool sort_terms(const splitter *split, const hx_sum *law, hx_sum parts[2])
{
    bool fluxes = true;
    for (int n = 0; n < law->count; n++) {
        double sign = direction_of(split, law, &law->terms[n]);
        fluxes &= is_flux(split, law, &law->terms[n], sign);
        hx_sum *part = &parts[sign < 0];
        hx_product *term = HX_APPEND(part->terms, part->count);
        *term = law->terms[n];
        term->coefficient *= sign;
    }
    return fluxes;
}

static bool reads_species(const hx_network *network, const hx_node *root)
{
    for (const hx_node *node = root - root->size + 1; node <= root; node++) {
        const hx_symbol *symbol = node->op == HX_OP_SLOT ? &network->model->symbols[node->slot] : NULL;
        if (symbol && network->varies[node->slot] &&
            (symbol->kind == HX_SYMBOL_SPECIES || (symbol->rule && !network->patterned[node->slot])))
            return true;
    }
    return false;
}

/* Notes the powers of the latest channel, if its law is one product in which species stand only as factors.
 */
static void note_powers(const splitter *split, const hx_sum *law)
{
    hx_channel *channel = &split->network->channels[split->network->channel_count - 1];
    if (law->count != 1 || channel->signed_rate)
        return;
    const hx_factor *first = law->terms->factors, *end = first + law->terms->factor_count;
    for (const hx_factor *factor = first; factor != end; factor++)
        if ((factor->node->op != HX_OP_SLOT && reads_species(split->network, factor->node)) ||
            factor->power < 0)
            return;
    for (const hx_factor *factor = first; factor != end; factor++) {
        const hx_symbol *symbol =
            factor->node->op == HX_OP_SLOT ? &split->network->model->symbols[factor->node->slot] : NULL;
        if (symbol && symbol->kind == HX_SYMBOL_SPECIES &&
            split->network->roles[symbol->index] == HX_ROLE_MOLECULES && factor->power > 1 &&
            factor->power <= MOST_IDENTICAL && factor->power == floor(factor->power))
            *HX_APPEND(channel->powers, channel->power_count) = (hx_term){symbol->index, factor->power};
    }
}

static void add_law(const splitter *split, const hx_sum *law, const hx_expr *as_written)
{
    hx_sum parts[2] = {{0}};
    bool fluxes = sort_terms(split, law, parts);
    if (parts[0].count && parts[1].count && fluxes) {
        for (int side = 0, sign = 1; side < 2; side++, sign = -1) {
            if (add_if_elementary(split, &parts[side], sign))
                continue;
            add_general(split, sign, hx_sum_expression(&parts[side]), hx_sum_never_negative(&parts[side]));
            note_powers(split, &parts[side]);
        }
    } else if (parts[0].count && parts[1].count) {
        add_general(split, 1, hx_expr_copy(as_written), false);
    } else if (!add_if_elementary(split, &parts[parts[1].count > 0], parts[1].count ? -1 : 1)) {
        add_general(split, 1, hx_expr_copy(as_written), hx_sum_never_negative(law));
        note_powers(split, law);
    }
    free(parts[0].terms);
    free(parts[1].terms);
}

/* A participant whose share of a firing varies gets channels of its own, with that share in their rate. */
static void add_varying(hx_network *network, int reaction, const hx_participant *one, double sign)
{
    const hx_model *model = network->model;
    if (network->roles[one->species] == HX_ROLE_GIVEN || !hx_participant_varies(network, one))
        return;
    hx_expr *share = one->symbol == HX_NONE ? hx_expr_number(one->stoichiometry) : hx_expr_slot(one->symbol);
    int factor = model->species[one->species].conversion_factor;
    if (factor != HX_NONE)
        share = hx_expr_binary(HX_OP_MULTIPLY, share, hx_expr_slot(factor));
    splitter split = {network, reaction, {&(hx_term){one->species, sign}, 1}};
    hx_expr *law = hx_expr_copy(model->symbols[model->reactions[reaction].symbol].rule);
    add_general(&split, 1, hx_expr_binary(HX_OP_MULTIPLY, law, share), false);
}

static bool is_multilinear(const hx_network *network, const hx_sum *law)
{
    for (const hx_product *term = law->terms; term < law->terms + law->count; term++)
        for (const hx_factor *factor = term->factors; factor < term->factors + term->factor_count; factor++)
            if ((factor->node->op != HX_OP_SLOT || factor->power != 1) &&
                reads_species(network, factor->node))
                return false;
    return true;
}

void hx_channels_add(hx_network *network, int reaction, const hx_sum *law)
{
    const hx_reaction *from = &network->model->reactions[reaction];
    if (law->count == 0)
        return;
    splitter split = {network, reaction, hx_reaction_changes(network, reaction)};
    int first = network->channel_count;
    if (split.changes.count > 0)
        add_law(&split, law, network->model->symbols[from->symbol].rule);
    bool linear = is_multilinear(network, law);
    for (hx_channel *channel = network->channels + first; first < network->channel_count; first++, channel++)
        channel->linear = linear && !channel->signed_rate;
    free(split.changes.items);
    for (int n = 0; n < from->reactant_count; n++)
        add_varying(network, reaction, &from->reactants[n], -1);
    for (int n = 0; n < from->product_count; n++)
        add_varying(network, reaction, &from->products[n], 1);
}
