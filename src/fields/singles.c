#include "fields/singles.h"

#include "base/memory.h"
#include "mesh/uniform_part.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int hx_singles_slot(const hx_singles *singles, int unknown, double *factor)
{
    const hx_unknown *item = &singles->unknowns->items[unknown];
    const hx_symbol *symbol = &singles->unknowns->model->symbols[item->symbol];
    *factor = 1;
    if (item->region != HX_NONE || symbol->rate)
        return item->symbol;
    *factor = 1 / hx_rules_store_size(&singles->rules, symbol->index);
    return singles->rules.stores[symbol->index];
}

bool hx_singles_init(hx_singles *singles, const hx_unknowns *unknowns, hx_error *error)
{
    int first = unknowns->first[unknowns->regions];
    *singles = (hx_singles){unknowns, hx_uniform_part_make(&unknowns->variation), .first = first,
                            .count = unknowns->count - first};
    if (!hx_rules_init(&singles->rules, singles->part->model, unknowns->plan->initial_values, error))
        return false;
    hx_equations_init_some(&singles->equations, &singles->rules, unknowns->on_means);
    singles->derivatives = hx_allocate((size_t)singles->equations.variable_count, sizeof(double));
    singles->variables = hx_allocate((size_t)singles->count, sizeof(int));
    for (int n = 0; n < singles->count; n++) {
        double factor;
        int slot = hx_singles_slot(singles, first + n, &factor),
            variable = singles->equations.variable_count - 1;
        while (variable >= 0 && singles->equations.variables[variable] != slot)
            variable--;
        singles->variables[n] = variable;
    }
    return true;
}

void hx_singles_free(hx_singles *singles)
{
    hx_equations_free(&singles->equations);
    hx_rules_free(&singles->rules);
    hx_uniform_part_free(singles->part);
    free(singles->variables);
    free(singles->derivatives);
}

void hx_singles_adopt(hx_singles *singles, const double *values)
{
    const hx_model *model = singles->unknowns->model;
    memmove(singles->rules.values, values, (size_t)model->symbol_count * sizeof *values);
    for (int s = 0; s < model->species_count; s++)
        if (singles->rules.stores[s] != model->species[s].symbol)
            hx_rules_assign(&singles->rules, model->species[s].symbol, values[model->species[s].symbol]);
}

/* A symbol that every region stores has the mean over all volumes. */
static double share_of_mean(const hx_unknowns *unknowns, const hx_unknown *item)
{
    const hx_space *space = &unknowns->plan->space;
    if (unknowns->variation.homes[item->symbol] != HX_EVERYWHERE || item->region == HX_NONE)
        return 1;
    double whole = 0;
    for (int region = 0; region < space->region_count; region++)
        whole += space->regions[region].membrane ? 0 : space->regions[region].size;
    return space->regions[item->region].membrane ? 0 : space->regions[item->region].size / whole;
}

void hx_singles_place_means(const hx_singles *singles, const double *means, double *values)
{
    const hx_unknowns *unknowns = singles->unknowns;
    for (int n = 0; n < singles->first; n++)
        values[unknowns->items[n].symbol] = 0;
    for (int n = 0; n < singles->first; n++)
        values[unknowns->items[n].symbol] += means[n] * share_of_mean(unknowns, &unknowns->items[n]);
}

void hx_singles_place(hx_singles *singles, double time, const double *means)
{
    double *values = singles->rules.values, factor;
    values[HX_SLOT_TIME] = time;
    hx_singles_place_means(singles, means, values);
    for (int n = singles->first; n < singles->unknowns->count; n++) {
        int slot = hx_singles_slot(singles, n, &factor);
        values[slot] = means[n] * factor;
    }
}

void hx_singles_derive(hx_singles *singles, double *rates)
{
    if (singles->count == 0)
        return;
    (void)hx_equations_derive(&singles->equations, singles->derivatives);
    for (int n = 0; n < singles->count; n++) {
        double factor;
        hx_singles_slot(singles, singles->first + n, &factor);
        rates[n] =
            singles->variables[n] == HX_NONE ? 0 : singles->derivatives[singles->variables[n]] / factor;
    }
}

void hx_singles_jacobian(hx_singles *singles, const double *scales, double *jacobian)
{
    size_t count = (size_t)singles->count;
    double *before = hx_allocate(2 * count, sizeof *before), *after = before + count,
           *values = singles->rules.values;
    hx_singles_derive(singles, before);
    for (size_t column = 0; column < count; column++) {
        double factor;
        int slot = hx_singles_slot(singles, singles->first + (int)column, &factor);
        double old = values[slot], step = 1e-7 * fmax(fabs(old / factor), scales[column]);
        values[slot] += step * factor;
        hx_singles_derive(singles, after);
        values[slot] = old;
        for (size_t row = 0; row < count; row++) {
            double slope = (after[row] - before[row]) / step;
            jacobian[row * count + column] = isfinite(slope) ? slope : 0;
        }
    }
    if (count)
        hx_rules_apply(&singles->rules);
    free(before);
}
