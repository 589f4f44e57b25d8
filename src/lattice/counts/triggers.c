#include "lattice/counts/triggers.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

static int greatest_common_divisor(int a, int b)
{
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static int stride_of(const hx_plan *plan, int species)
{
    int stride = 0;
    for (const hx_rule *rule = plan->rules; rule != plan->rules + plan->rule_count; rule++) {
        int change = 0;
        for (int n = 0; n < rule->reactant_count; n++)
            change -= rule->reactants[n] == species;
        for (int n = 0; n < rule->product_count; n++)
            change += rule->products[n] == species;
        stride = greatest_common_divisor(stride, abs(change));
    }
    const hx_channel_list *writers = &plan->network->writers[species];
    for (int n = 0; n < writers->count; n++) {
        double change = fabs(hx_channel_change(&plan->network->channels[writers->items[n]], species));
        if (plan->treatments[writers->items[n]] == HX_TREAT_NEIGHBOURHOOD)
            stride = greatest_common_divisor(stride, (int)fmin(change, INT32_MAX));
    }
    return stride;
}

int *hx_trigger_strides(const hx_plan *plan)
{
    const hx_model *model = plan->network->model;
    if (model->event_count == 0)
        return NULL;
    bool *read = hx_allocate((size_t)model->symbol_count, sizeof *read), any = false;
    for (int e = 0; e < model->event_count; e++)
        hx_model_mark_reads(model, model->events[e].trigger, read);
    int *strides = hx_allocate((size_t)model->species_count, sizeof *strides);
    for (int s = 0; s < model->species_count; s++) {
        if (read[model->species[s].symbol] && plan->species[s].walk != HX_NONE)
            strides[s] = stride_of(plan, s);
        any |= strides[s] > 0;
    }
    free(read);
    if (any)
        return strides;
    free(strides);
    return NULL;
}

static double census_count(const hx_lattice *lattice, int species)
{
    return (double)(lattice->totals[species] + lattice->unplaced[species]);
}

/* All counts move together, so that what reactions conserve holds at each stage as nearly as it can. */
static bool pass_on_in_stages(hx_lattice *lattice, hx_error *error)
{
    hx_well_mixed *solver = lattice->well_mixed;
    int count = lattice->plan->network->model->species_count;
    double *changes = hx_allocate((size_t)count, sizeof *changes), stages = 1;
    for (int s = 0; s < count; s++) {
        if (lattice->plan->species[s].walk != HX_NONE)
            changes[s] = census_count(lattice, s) - hx_well_mixed_count(solver, s);
        if (lattice->trigger_strides[s])
            stages = fmax(stages, ceil(fabs(changes[s]) / lattice->trigger_strides[s]));
    }
    bool ok = true;
    for (uint64_t stage = 1; (double)stage <= stages && ok; stage++) {
        for (int s = 0; s < count; s++) {
            double change =
                round(changes[s] * (double)stage / stages) - round(changes[s] * (double)(stage - 1) / stages);
            if (change != 0)
                hx_well_mixed_set_count(solver, s, fmax(hx_well_mixed_count(solver, s) + change, 0));
        }
        ok = hx_well_mixed_advance(solver, hx_well_mixed_time(solver), UINT64_MAX, error);
    }
    free(changes);
    return ok;
}

bool hx_pass_on_counts(hx_lattice *lattice, hx_error *error)
{
    bool ok = !lattice->trigger_strides || pass_on_in_stages(lattice, error);
    for (int s = 0; s < lattice->plan->network->model->species_count; s++) {
        if (lattice->plan->species[s].walk != HX_NONE && !lattice->trigger_strides)
            hx_well_mixed_set_count(lattice->well_mixed, s, census_count(lattice, s));
        lattice->unplaced[s] = 0;
    }
    return ok;
}
