#include "fields/conservation.h"

#include "base/memory.h"
#include "wellmixed/moieties.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A larger change than this would be no correction: all that makes up the total is then rounding noise. */
static const double most_change = 0.01, cancelled = 1e-12;

static bool has_varying_numbers(const hx_network *network, const hx_participant *participants, int count,
                                int species)
{
    bool varies = false;
    for (int n = 0; n < count; n++)
        varies |= participants[n].species == species && participants[n].symbol != HX_NONE &&
                  network->varies[participants[n].symbol];
    return varies;
}

/* Whether an unknown can change by more than fixed multiples of the reactions. */
static bool is_open(const hx_unknowns *unknowns, const hx_unknown *unknown)
{
    const hx_model *model = unknowns->model;
    const hx_network *network = unknowns->plan->network;
    const hx_symbol *symbol = &model->symbols[unknown->symbol];
    if (symbol->rate || (unknown->region != HX_NONE && unknown->species == HX_NONE))
        return true;
    int species = symbol->index, factor = model->species[species].conversion_factor;
    bool open = factor != HX_NONE && network->varies[factor];
    for (int n = 0; n < model->spatial->condition_count; n++)
        open |= model->spatial->conditions[n].species == species &&
                hx_boundary_acts(unknowns, &model->spatial->conditions[n]);
    for (const hx_reaction *one = model->reactions; one != model->reactions + model->reaction_count; one++)
        open |= has_varying_numbers(network, one->reactants, one->reactant_count, species) ||
                has_varying_numbers(network, one->products, one->product_count, species);
    return open;
}

/* By unknown: its variable in the equations, or HX_NONE. */
static int *find_variables(const hx_singles *singles, const hx_equations *equations, double *factors)
{
    int *variables = hx_allocate((size_t)singles->unknowns->count, sizeof *variables);
    for (int n = 0; n < singles->unknowns->count; n++) {
        int slot = hx_singles_slot(singles, n, &factors[n]);
        variables[n] = equations->variable_count - 1;
        while (variables[n] >= 0 && equations->variables[variables[n]] != slot)
            variables[n]--;
    }
    return variables;
}

static void add_moieties(hx_conservation *conservation, hx_singles *singles)
{
    const hx_unknowns *unknowns = singles->unknowns;
    size_t count = conservation->unknowns;
    bool *ours = hx_allocate((size_t)unknowns->model->reaction_count, sizeof *ours);
    for (int r = 0; r < unknowns->model->reaction_count; r++)
        ours[r] = unknowns->on_means[r] || unknowns->reaction_regions[r] != HX_NONE;
    hx_equations equations;
    hx_equations_init_some(&equations, &singles->rules, ours);
    double *moieties = hx_moieties_find(&equations), *factors = hx_allocate(count, sizeof *factors);
    int *variables = find_variables(singles, &equations, factors);
    for (size_t n = 0; n < count; n++) {
        double *weights = conservation->weights + conservation->count * count;
        const double *moiety =
            moieties + (size_t)(variables[n] < 0 ? 0 : variables[n] * equations.variable_count);
        if (variables[n] != HX_NONE && moiety[variables[n]] == 0)
            continue;
        for (size_t other = 0; other < count; other++)
            weights[other] = variables[n] == HX_NONE ? other == n
                             : variables[other] == HX_NONE
                                 ? 0
                                 : moiety[variables[other]] * factors[other] / conservation->amounts[other];
        conservation->count++;
    }
    hx_equations_free(&equations);
    free(variables);
    free(factors);
    free(moieties);
    free(ours);
}

/* Leaves the combinations of totals that lack an unknown. */
static void eliminate(hx_conservation *conservation, size_t unknown)
{
    size_t count = conservation->unknowns;
    double *end = conservation->weights + conservation->count * count, *pivot = conservation->weights;
    while (pivot != end && pivot[unknown] == 0)
        pivot += count;
    if (pivot == end)
        return;
    for (double *row = pivot + count; row != end; row += count) {
        double factor = row[unknown] / pivot[unknown];
        for (size_t n = 0; n < count; n++) {
            double rest = row[n] - factor * pivot[n];
            row[n] = fabs(rest) <= cancelled * fabs(row[n]) ? 0 : rest;
        }
    }
    memmove(pivot, end - count, count * sizeof *pivot);
    conservation->count--;
}

hx_conservation hx_conservation_find(hx_singles *singles)
{
    const hx_unknowns *unknowns = singles->unknowns;
    size_t count = (size_t)unknowns->count;
    hx_conservation conservation = {0, count, hx_allocate(count * count, sizeof(double)),
                                    hx_allocate(count, sizeof(double)),
                                    .totals = hx_allocate(count, sizeof(double))};
    for (size_t n = 0; n < count; n++) {
        int species = unknowns->items[n].species;
        conservation.amounts[n] =
            species == HX_NONE ? 1 : hx_amount_per_value(unknowns->model, singles->rules.values, species);
    }
    add_moieties(&conservation, singles);
    for (size_t n = 0; n < count; n++)
        if (is_open(unknowns, &unknowns->items[n]))
            eliminate(&conservation, n);
    conservation.normal = hx_dense_make(conservation.count);
    return conservation;
}

void hx_conservation_free(hx_conservation *conservation)
{
    free(conservation->weights);
    free(conservation->amounts);
    free(conservation->totals);
    hx_dense_free(&conservation->normal);
}

static double total_of(const hx_conservation *conservation, size_t total, const double *means)
{
    double sum = 0;
    for (size_t n = 0; n < conservation->unknowns; n++)
        sum +=
            conservation->weights[total * conservation->unknowns + n] * conservation->amounts[n] * means[n];
    return sum;
}

void hx_conservation_anchor(hx_conservation *conservation, const double *means)
{
    for (size_t total = 0; total < conservation->count; total++)
        conservation->totals[total] = total_of(conservation, total, means);
}

void hx_conservation_restore(hx_conservation *conservation, const double *means, const double *magnitudes,
                             double *shares)
{
    size_t count = conservation->count, unknowns = conservation->unknowns;
    const double *weights = conservation->weights;
    double *defects = hx_allocate(count, sizeof *defects);
    for (size_t total = 0; total < count; total++) {
        defects[total] = conservation->totals[total] - total_of(conservation, total, means);
        for (size_t n = 0; n < unknowns; n++)
            shares[n] = weights[total * unknowns + n] * magnitudes[n];
        for (size_t other = 0; other < count; other++)
            conservation->normal.entries[total * count + other] = total_of(conservation, other, shares);
    }
    hx_dense_solve_symmetric(&conservation->normal, defects, cancelled);
    for (size_t n = 0; n < unknowns; n++) {
        double share = 0;
        for (size_t total = 0; total < count; total++)
            share += defects[total] * weights[total * unknowns + n];
        shares[n] = fmax(-most_change, fmin(share, most_change));
    }
    free(defects);
}
