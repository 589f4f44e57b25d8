#include "network/compile.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "network/channels.h"

#include <math.h>
#include <stdlib.h>

static bool reads_any(const hx_expr *expr, const bool *marked)
{
    int count;
    const int *slots = hx_expr_slots(expr, &count);
    for (int n = 0; n < count; n++)
        if (marked[slots[n]])
            return true;
    return false;
}

/* Position reaches a symbol through initial assignments and rules, in any order. */
static void find_patterns(hx_network *network)
{
    const hx_model *model = network->model;
    bool *patterned = network->patterned;
    patterned[HX_SLOT_X] = patterned[HX_SLOT_Y] = patterned[HX_SLOT_Z] = true;
    for (bool spreading = model->spatial != NULL; spreading;) {
        spreading = false;
        for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
            const hx_expr *source =
                model->symbols[n].rule ? model->symbols[n].rule : model->symbols[n].initial;
            if (!patterned[n] && source && reads_any(source, patterned))
                patterned[n] = spreading = true;
        }
    }
}

static void find_given_species(hx_network *network)
{
    const hx_model *model = network->model;
    for (int n = 0; n < model->species_count; n++) {
        const hx_symbol *symbol = &model->symbols[model->species[n].symbol];
        bool given = model->species[n].boundary || symbol->constant || symbol->rule || symbol->rate;
        network->roles[n] = given ? HX_ROLE_GIVEN : HX_ROLE_MOLECULES;
    }
}

/* A concentration changes with its compartment, whose rule may in turn read concentrations. */
static bool spread_change(hx_network *network)
{
    const hx_model *model = network->model;
    bool *varies = network->varies, spread = false;
    for (int n = 0; n < model->rule_count; n++)
        varies[model->rule_order[n]] |= reads_any(model->symbols[model->rule_order[n]].rule, varies);
    for (const hx_species *species = model->species; species < model->species + model->species_count;
         species++)
        if (!varies[species->symbol] && !species->is_amount &&
            varies[model->compartments[species->compartment].symbol])
            varies[species->symbol] = spread = true;
    return spread;
}

static void find_what_varies(hx_network *network)
{
    const hx_model *model = network->model;
    bool *varies = network->varies;
    for (int n = 0; n < model->symbol_count; n++)
        varies[n] = n == HX_SLOT_TIME || network->patterned[n] || model->symbols[n].rate;
    for (int n = 0; n < model->species_count; n++)
        varies[model->species[n].symbol] |= network->roles[n] != HX_ROLE_GIVEN;
    for (int e = 0; e < model->event_count; e++)
        for (int n = 0; n < model->events[e].assignment_count; n++)
            varies[model->events[e].assignments[n].symbol] = true;
    while (spread_change(network))
        continue;
}

static void keep_as_number(hx_network *network, int species, const char *reason, hx_notes *notes)
{
    if (network->roles[species] != HX_ROLE_MOLECULES)
        return;
    network->roles[species] = HX_ROLE_NUMBER;
    hx_notes_add(notes, "species '%s' is a real number, not molecules: %s",
                 hx_species_id(network->model, species), reason);
}

static void find_fractions(hx_network *network, int reaction, hx_notes *notes)
{
    const hx_reaction *from = &network->model->reactions[reaction];
    for (int n = 0; n < from->reactant_count + from->product_count; n++) {
        const hx_participant *one =
            n < from->reactant_count ? &from->reactants[n] : &from->products[n - from->reactant_count];
        if (hx_participant_varies(network, one))
            keep_as_number(network, one->species, "its stoichiometry varies", notes);
    }
    hx_changes changes = hx_reaction_changes(network, reaction);
    for (int n = 0; n < changes.count; n++)
        if (changes.items[n].amount != floor(changes.items[n].amount))
            keep_as_number(network, changes.items[n].species, "reactions change it by fractions", notes);
    free(changes.items);
}

static void find_numbers(hx_network *network, hx_notes *notes)
{
    const hx_model *model = network->model;
    for (int n = 0; n < model->reaction_count; n++)
        find_fractions(network, n, notes);
    for (int n = 0; n < model->species_count; n++)
        if (network->initial_values[model->species[n].symbol] < 0 &&
            !network->patterned[model->species[n].symbol])
            keep_as_number(network, n, "it starts below zero", notes);
}

/* Returns false if the channel was listed already; channels come in rising order. */
static bool add_reader(hx_channel_list *readers, int channel)
{
    if (readers->count > 0 && readers->items[readers->count - 1] == channel)
        return false;
    *HX_APPEND(readers->items, readers->count) = channel;
    return true;
}

/* `pending` has room for all slots and one more; rules may nest too deeply for recursion. */
static void add_reads(hx_network *network, int channel, const hx_expr **pending)
{
    int pending_count = 0;
    pending[pending_count++] = network->channels[channel].rate;
    while (pending_count > 0) {
        int count;
        const int *slots = hx_expr_slots(pending[--pending_count], &count);
        for (int n = 0; n < count; n++) {
            const hx_expr *rule = network->model->symbols[slots[n]].rule;
            if (network->varies[slots[n]] && add_reader(&network->readers[slots[n]], channel) && rule)
                pending[pending_count++] = rule;
        }
    }
}

static void add_writer(hx_network *network, int channel, const hx_term *terms, int count)
{
    for (int n = 0; n < count; n++)
        if (hx_channel_change(&network->channels[channel], terms[n].species) != 0)
            add_reader(&network->writers[terms[n].species], channel);
}

static void find_readers(hx_network *network)
{
    const hx_model *model = network->model;
    const hx_expr **pending = hx_allocate((size_t)model->symbol_count + 1, sizeof *pending);
    for (int c = 0; c < network->channel_count; c++) {
        const hx_channel *channel = &network->channels[c];
        add_reads(network, c, pending);
        for (int n = 0; n < channel->take_count; n++)
            add_reader(&network->readers[model->species[channel->takes[n].species].symbol], c);
        add_writer(network, c, channel->takes, channel->take_count);
        add_writer(network, c, channel->gives, channel->give_count);
    }
    free(pending);
}

hx_network *hx_network_compile(const hx_model *model, hx_notes *notes, hx_error *error)
{
    size_t slots = (size_t)model->symbol_count;
    hx_network *network = hx_allocate(1, sizeof *network);
    *network = (hx_network){.model = model,
                            .roles = hx_allocate((size_t)model->species_count, sizeof(hx_role)),
                            .initial_values = hx_allocate(slots, sizeof(double)),
                            .readers = hx_allocate(slots, sizeof(hx_channel_list)),
                            .writers = hx_allocate((size_t)model->species_count, sizeof(hx_channel_list)),
                            .densest = hx_allocate((size_t)model->species_count, sizeof(double)),
                            .varies = hx_allocate(slots, sizeof(bool)),
                            .patterned = hx_allocate(slots, sizeof(bool))};
    if (!(model->spatial ? hx_geometry_initial_values(model, network->initial_values, network->densest, error)
                         : hx_model_initial_values(model, network->initial_values, error))) {
        hx_network_free(network);
        return NULL;
    }
    find_patterns(network);
    find_given_species(network);
    find_what_varies(network);
    find_numbers(network, notes);
    hx_sum *laws = hx_terms_of_rules(network);
    for (int n = 0; n < model->reaction_count; n++)
        hx_channels_add(network, n, &laws[model->reactions[n].symbol]);
    hx_terms_free(laws, model->symbol_count);
    find_readers(network);
    return network;
}
