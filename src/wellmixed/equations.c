#include "wellmixed/equations.h"

#include "base/memory.h"
#include "wellmixed/switches.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Constant terms of one reaction are merged, so that a catalyst's cancel exactly. */
static void add_flux(hx_equations *equations, int first, const hx_reaction *reaction,
                     const hx_participant *participant, double sign)
{
    const hx_model *model = equations->rules->model;
    const hx_species *species = &model->species[participant->species];
    const hx_symbol *symbol = &model->symbols[species->symbol];
    if (species->boundary || symbol->constant || symbol->rule || symbol->rate)
        return;
    hx_flux flux = {participant->species, reaction->symbol, {HX_NONE, HX_NONE, HX_NONE}, sign};
    int count = 0;
    if (participant->symbol != HX_NONE)
        flux.factors[count++] = participant->symbol;
    else
        flux.coefficient *= participant->stoichiometry;
    if (species->conversion_factor != HX_NONE)
        flux.factors[count++] = species->conversion_factor;
    if (reaction->local_compartment != HX_NONE)
        flux.factors[count] = model->compartments[reaction->local_compartment].symbol;
    for (int n = first; n < equations->flux_count; n++) {
        hx_flux *other = &equations->fluxes[n];
        if (other->variable == flux.variable && !memcmp(other->factors, flux.factors, sizeof flux.factors)) {
            other->coefficient += flux.coefficient;
            return;
        }
    }
    *HX_APPEND(equations->fluxes, equations->flux_count) = flux;
}

/* Until here a flux's `variable` was its species. */
static void number_species(hx_equations *equations)
{
    const hx_rules *rules = equations->rules;
    int *numbers = hx_allocate((size_t)rules->model->species_count, sizeof *numbers), kept = 0;
    for (int n = 0; n < equations->flux_count; n++) {
        hx_flux flux = equations->fluxes[n];
        int species = flux.variable;
        if (flux.coefficient == 0)
            continue;
        if (numbers[species] == 0) {
            *HX_APPEND(equations->variables, equations->variable_count) = rules->stores[species];
            numbers[species] = equations->variable_count;
        }
        flux.variable = numbers[species] - 1;
        flux.coefficient /= hx_rules_store_size(rules, species);
        equations->fluxes[kept++] = flux;
    }
    equations->flux_count = kept;
    free(numbers);
}

static void add_reactions(hx_equations *equations, const bool *chosen)
{
    const hx_model *model = equations->rules->model;
    for (int r = 0; r < model->reaction_count; r++) {
        if (chosen && !chosen[r])
            continue;
        const hx_reaction *reaction = &model->reactions[r];
        int first = equations->flux_count;
        for (int n = 0; n < reaction->reactant_count; n++)
            add_flux(equations, first, reaction, &reaction->reactants[n], -1);
        for (int n = 0; n < reaction->product_count; n++)
            add_flux(equations, first, reaction, &reaction->products[n], 1);
    }
    number_species(equations);
}

static void gather_laws(hx_equations *equations, const hx_formulas *rate_rules)
{
    bool *read = hx_rules_flags(equations->rules);
    hx_formulas_flag_reads(rate_rules, read);
    for (int n = 0; n < equations->flux_count; n++) {
        const hx_flux *flux = &equations->fluxes[n];
        read[flux->rate] = true;
        for (size_t f = 0; f < HX_LENGTH(flux->factors) && flux->factors[f] != HX_NONE; f++)
            read[flux->factors[f]] = true;
    }
    equations->laws = hx_formulas_behind(&equations->rules->formulas, read);
    equations->behind_count = equations->laws.count;
    for (int n = 0; n < rate_rules->count; n++)
        hx_formulas_add(&equations->laws, HX_NONE, rate_rules->items[n].expr);
    free(read);
}

static void init(hx_equations *equations, hx_rules *rules, bool reactions, const bool *chosen)
{
    *equations = (hx_equations){.rules = rules};
    const hx_model *model = rules->model;
    hx_formulas rate_rules = {0};
    for (int s = 0; s < model->symbol_count; s++)
        if (model->symbols[s].rate) {
            *HX_APPEND(equations->variables, equations->variable_count) = s;
            hx_formulas_add(&rate_rules, HX_NONE, model->symbols[s].rate);
        }
    equations->rate_rule_count = rate_rules.count;
    if (reactions)
        add_reactions(equations, chosen);
    if (equations->variable_count)
        gather_laws(equations, &rate_rules);
    free(rate_rules.items);
}

void hx_equations_init(hx_equations *equations, hx_rules *rules, bool reactions)
{
    init(equations, rules, reactions, NULL);
}

void hx_equations_init_some(hx_equations *equations, hx_rules *rules, const bool *chosen)
{
    init(equations, rules, true, chosen);
}

void hx_equations_free(hx_equations *equations)
{
    free(equations->variables);
    free(equations->laws.items);
    free(equations->fluxes);
}

void hx_equations_place(const hx_equations *equations, double time, const double *state)
{
    double *values = equations->rules->values;
    values[HX_SLOT_TIME] = time;
    for (int n = 0; n < equations->variable_count; n++)
        values[equations->variables[n]] = state[n];
}

void hx_equations_gather(const hx_equations *equations, double *state)
{
    for (int n = 0; n < equations->variable_count; n++)
        state[n] = equations->rules->values[equations->variables[n]];
}

bool hx_equations_derive(const hx_equations *equations, double *derivatives)
{
    double *values = equations->rules->values;
    const hx_formula *laws = equations->laws.items;
    hx_formulas_apply(&(hx_formulas){equations->laws.items, equations->behind_count}, values);
    for (int n = 0; n < equations->variable_count; n++)
        derivatives[n] = n < equations->rate_rule_count
                             ? hx_expr_evaluate(laws[equations->behind_count + n].expr, values)
                             : 0;
    for (int n = 0; n < equations->flux_count; n++)
        derivatives[equations->fluxes[n].variable] += hx_flux_value(&equations->fluxes[n], values);
    for (int n = 0; n < equations->variable_count; n++)
        if (!isfinite(derivatives[n]))
            return false;
    return true;
}

const char *hx_equations_name(const hx_equations *equations, int variable)
{
    const hx_rules *rules = equations->rules;
    int slot = equations->variables[variable];
    for (int s = 0; s < rules->model->species_count; s++)
        if (rules->stores[s] == slot)
            slot = rules->model->species[s].symbol;
    return rules->model->symbols[slot].id;
}

void hx_equations_blame(const hx_equations *equations, const double *derivatives, hx_error *error)
{
    const double *values = equations->rules->values;
    const char *kind = "the rate of change of";
    int variable = 0;
    while (variable < equations->variable_count - 1 && isfinite(derivatives[variable]))
        variable++;
    const char *name = hx_equations_name(equations, variable);
    double rate = derivatives[variable];
    for (int n = equations->flux_count - 1; n >= 0; n--)
        if (!isfinite(values[equations->fluxes[n].rate])) {
            kind = "the rate of reaction";
            name = equations->rules->model->symbols[equations->fluxes[n].rate].id;
            rate = values[equations->fluxes[n].rate];
        }
    hx_error_set(error, HX_FAILED,
                 "%s '%s' is %s at time %g; look in its formula for a division by zero, a root or logarithm "
                 "of a negative value, or a value that grows without bound",
                 kind, name, isnan(rate) ? "NaN" : "infinite", values[HX_SLOT_TIME]);
}

static double least_magnitude(const double *vector, int count)
{
    double least = INFINITY;
    for (int n = 0; n < count; n++)
        if (vector[n] != 0)
            least = fmin(least, fabs(vector[n]));
    return least;
}

double hx_equations_least_scale(const hx_equations *equations)
{
    int count = equations->variable_count;
    double *vector = hx_allocate((size_t)count, sizeof *vector),
           *time = &equations->rules->values[HX_SLOT_TIME];
    hx_equations_gather(equations, vector);
    double least = least_magnitude(vector, count), now = *time;
    for (int later = 0; later <= 1 && least == INFINITY; later++) {
        *time = now + later;
        if (hx_equations_derive(equations, vector))
            least = least_magnitude(vector, count);
    }
    *time = now;
    free(vector);
    return least == INFINITY ? 0 : fmin(least, 1);
}

bool hx_equations_vary_with_time(const hx_equations *equations, const hx_formulas *others)
{
    unsigned char *motions = hx_motions_find(equations->rules, NULL, 0);
    unsigned motion = 0;
    for (int n = equations->behind_count; n < equations->laws.count; n++)
        motion |= hx_motion_of(equations->laws.items[n].expr, motions);
    for (int n = 0; n < equations->flux_count; n++)
        motion |= motions[equations->fluxes[n].rate];
    for (int n = 0; n < others->count; n++)
        motion |= hx_motion_of(others->items[n].expr, motions);
    free(motions);
    return motion & HX_VARIES_SMOOTHLY;
}

double hx_longest_timed_step(double time)
{
    return fmax(time, 0.01) / 200;
}
