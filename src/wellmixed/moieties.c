#include "wellmixed/moieties.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What is left of a sum of terms that cancel, against the terms. */
#define CANCELLED 1e-10

/* A row for each variable: its stoichiometry in each of `processes` columns, then the row of a unit matrix,
 * which records how rows are combined. */
typedef struct {
    double *entries;
    size_t processes, width;
} tableau;

static bool has_constant_factors(const hx_model *model, const hx_flux *flux)
{
    for (size_t n = 0; n < HX_LENGTH(flux->factors) && flux->factors[n] != HX_NONE; n++)
        if (model->symbols[flux->factors[n]].rule || model->symbols[flux->factors[n]].rate)
            return false;
    return true;
}

/* A process is a rate rule, a reaction, or a flux whose stoichiometry varies. */
static tableau stoichiometries(const hx_equations *equations)
{
    const hx_model *model = equations->rules->model;
    size_t count = (size_t)equations->variable_count, rules = (size_t)equations->rate_rule_count;
    tableau table = {.processes = rules + (size_t)model->reaction_count};
    size_t next = table.processes;
    for (int n = 0; n < equations->flux_count; n++)
        table.processes += !has_constant_factors(model, &equations->fluxes[n]);
    table.width = table.processes + count;
    table.entries = hx_allocate(count * table.width, sizeof *table.entries);
    for (size_t n = 0; n < count; n++) {
        table.entries[n * table.width + table.processes + n] = 1;
        if (n < rules)
            table.entries[n * table.width + n] = 1;
    }
    for (int n = 0; n < equations->flux_count; n++) {
        const hx_flux *flux = &equations->fluxes[n];
        double *row = table.entries + (size_t)flux->variable * table.width, change = flux->coefficient;
        for (size_t f = 0; f < HX_LENGTH(flux->factors) && flux->factors[f] != HX_NONE; f++)
            change *= equations->rules->values[flux->factors[f]];
        if (has_constant_factors(model, flux))
            row[rules + (size_t)model->symbols[flux->rate].index] += change;
        else
            row[next++] = 1;
    }
    return table;
}

static void subtract(double *row, const double *pivot_row, size_t pivot, size_t width)
{
    double factor = row[pivot] / pivot_row[pivot];
    for (size_t n = 0; factor != 0 && n < width; n++) {
        double rest = row[n] - factor * pivot_row[n];
        row[n] = fabs(rest) <= CANCELLED * fabs(row[n]) ? 0 : rest;
    }
}

double *hx_moieties_find(const hx_equations *equations)
{
    size_t count = (size_t)equations->variable_count;
    double *totals = hx_allocate(count * count, sizeof *totals);
    tableau table = stoichiometries(equations);
    for (size_t n = 0; n < count; n++) {
        const double *row = table.entries + n * table.width;
        size_t pivot = 0;
        for (size_t column = 1; column < table.processes; column++)
            pivot = fabs(row[column]) > fabs(row[pivot]) ? column : pivot;
        if (row[pivot] == 0)
            memcpy(totals + n * count, row + table.processes, count * sizeof *totals);
        for (size_t later = n + 1; row[pivot] != 0 && later < count; later++)
            subtract(table.entries + later * table.width, row, pivot, table.width);
    }
    free(table.entries);
    return totals;
}
