/* rateOf(): a symbol's rate of change, from its rate rule or from the reactions that change it. */
#include "sbml/reader.h"

#include "base/memory.h"

#include <stdlib.h>

/* Adds to sums[species], for the species whose rate is asked for. */
static void add_side(const hx_reaction *reaction, const hx_participant *side, int count, hx_op op,
                     hx_builder *sums)
{
    for (int n = 0; n < count; n++) {
        hx_builder *sum = &sums[side[n].species];
        if (sum->count == 0)
            continue;
        hx_builder_slot(sum, reaction->symbol);
        if (side[n].symbol == HX_NONE)
            hx_builder_number(sum, side[n].stoichiometry);
        else
            hx_builder_slot(sum, side[n].symbol);
        hx_builder_apply(sum, HX_OP_MULTIPLY);
        hx_builder_apply(sum, op);
    }
}

/* By species: the net flow through reactions, in units of extent; empty unless its rate is asked for. */
static hx_builder *sum_flows(const hx_reader *reader)
{
    const hx_model *model = reader->model;
    hx_builder *sums = hx_allocate((size_t)model->species_count, sizeof *sums);
    for (int n = 0; n < model->species_count; n++)
        if (!model->species[n].boundary && hx_reader_rate_symbol(reader, model->species[n].symbol) != HX_NONE)
            hx_builder_number(&sums[n], 0);
    for (int n = 0; n < model->reaction_count; n++) {
        const hx_reaction *reaction = &model->reactions[n];
        add_side(reaction, reaction->reactants, reaction->reactant_count, HX_OP_SUBTRACT, sums);
        add_side(reaction, reaction->products, reaction->product_count, HX_OP_ADD, sums);
    }
    return sums;
}

/* For a concentration c = n / V, dc/dt = (dn/dt - c dV/dt) / V. */
static hx_expr *species_rate(const hx_model *model, const hx_species *species, hx_builder *flow)
{
    hx_expr *rate = flow->count > 0 ? hx_builder_finish(flow) : hx_expr_number(0);
    if (species->conversion_factor != HX_NONE)
        rate = hx_expr_binary(HX_OP_MULTIPLY, rate, hx_expr_slot(species->conversion_factor));
    if (species->is_amount)
        return rate;
    int size = model->compartments[species->compartment].symbol;
    if (model->symbols[size].rate) {
        hx_expr *growth = hx_expr_copy(model->symbols[size].rate);
        rate = hx_expr_binary(HX_OP_SUBTRACT, rate,
                              hx_expr_binary(HX_OP_MULTIPLY, hx_expr_slot(species->symbol), growth));
    }
    return hx_expr_binary(HX_OP_DIVIDE, rate, hx_expr_slot(size));
}

/* Why the rate of a symbol without a rate rule cannot be written down, or NULL. */
static const char *obstacle(const hx_model *model, const hx_symbol *symbol, const hx_builder *flows)
{
    enum { NODES_A_TERM = 4 };
    if (symbol->rule)
        return "a rule or kinetic law gives its value";
    if (symbol->kind != HX_SYMBOL_SPECIES)
        return NULL;
    const hx_species *species = &model->species[symbol->index];
    if (!species->is_amount && model->symbols[model->compartments[species->compartment].symbol].rule)
        return "an assignment rule gives the size of its compartment";
    if (model->spatial)
        return "diffusion changes it too";
    return flows[symbol->index].count > NODES_A_TERM * HX_EXPR_MOST_DEPTH ? "too many reactions change it"
                                                                          : NULL;
}

static bool define_rate(hx_reader *reader, const hx_symbol *symbol, hx_builder *flows, hx_expr **rate)
{
    const hx_model *model = reader->model;
    const char *cause = symbol->rate ? NULL : obstacle(model, symbol, flows);
    if (cause)
        return hx_fail(reader->error, HX_REFUSED, "line %d: rateOf(%s) is not supported, because %s",
                       symbol->line, symbol->id, cause);
    if (symbol->rate)
        *rate = hx_expr_copy(symbol->rate);
    else if (symbol->kind == HX_SYMBOL_SPECIES && !symbol->constant)
        *rate = species_rate(model, &model->species[symbol->index], &flows[symbol->index]);
    else
        *rate = hx_expr_number(0);
    return true;
}

bool hx_define_rates_of_change(hx_reader *reader)
{
    hx_model *model = reader->model;
    hx_builder *flows = sum_flows(reader);
    bool done = true;
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count && done; n++) {
        int rate = hx_reader_rate_symbol(reader, n);
        done = rate == HX_NONE || define_rate(reader, &model->symbols[n], flows, &model->symbols[rate].rule);
    }
    for (int n = 0; n < model->species_count; n++)
        hx_builder_free(&flows[n]);
    free(flows);
    return done;
}
