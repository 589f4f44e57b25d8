#include "policy/tolerance.h"

#include "base/memory.h"
#include "policy/tuning.h"
#include "wellmixed/prerun.h"

#include <math.h>
#include <stdlib.h>

/* Even rows over the whole run. The caller frees the values and the peaks. */
static hx_prerun integrate(const hx_policy *policy, double tolerance)
{
    const hx_model *model = policy->model;
    double times[HX_EVEN_ROWS];
    for (int row = 0; row < HX_EVEN_ROWS; row++)
        times[row] = policy->settings->end_time * (row + 1) / HX_EVEN_ROWS;
    hx_prerun run = {.initial_values = policy->network->initial_values,
                     .times = times,
                     .time_count = HX_EVEN_ROWS,
                     .tolerance = tolerance,
                     .work = HX_TOLERANCE_WORK,
                     .values = hx_allocate(HX_EVEN_ROWS * (size_t)model->symbol_count, sizeof(double)),
                     .peak_amounts = hx_allocate((size_t)model->species_count, sizeof(double))};
    hx_prerun_integrate(model, &run);
    run.times = NULL;
    return run;
}

/* A species' amount, or another symbol's value. */
static double level_of(const hx_model *model, const hx_prerun *run, int row, int slot)
{
    const double *values = run->values + (size_t)row * (size_t)model->symbol_count;
    const hx_symbol *symbol = &model->symbols[slot];
    return symbol->kind == HX_SYMBOL_SPECIES ? hx_species_amount(model, values, symbol->index) : values[slot];
}

/* The root mean square of a symbol's differences in the rows that both runs reached, over its peak. */
static double gap_in(const hx_model *model, const hx_prerun *loose, const hx_prerun *tight, int slot)
{
    const hx_symbol *symbol = &model->symbols[slot];
    int rows = loose->reached < tight->reached ? loose->reached : tight->reached;
    double squares = 0, peak = symbol->kind == HX_SYMBOL_SPECIES ? tight->peak_amounts[symbol->index]
                                                                 : fabs(tight->initial_values[slot]);
    for (int row = 0; row < rows; row++) {
        double level = level_of(model, tight, row, slot);
        peak = fmax(peak, fabs(level));
        squares += pow(level_of(model, loose, row, slot) - level, 2);
    }
    return rows > 0 && peak > 0 ? sqrt(squares / rows) / peak : 0;
}

typedef struct {
    int symbol;
    double gap;
    double steps; /* of the looser run, carried on to the end */
} stray;

/* The variable that this tolerance leaves furthest from a much tighter run. */
static stray find_stray(const hx_policy *policy, double tolerance)
{
    const hx_model *model = policy->model;
    hx_prerun loose = integrate(policy, HX_ODE_OVER_FIELD_TOLERANCE * tolerance);
    hx_prerun tight = integrate(policy, tolerance / 100);
    stray worst = {HX_NONE, 0, (double)(loose.steps - loose.reached) * HX_EVEN_ROWS / fmax(loose.reached, 1)};
    for (int n = HX_FIRST_SYMBOL; n < model->symbol_count; n++) {
        const hx_symbol *symbol = &model->symbols[n];
        double gap = symbol->kind == HX_SYMBOL_SPECIES || symbol->rate ? gap_in(model, &loose, &tight, n) : 0;
        if (gap > worst.gap)
            worst = (stray){n, gap, worst.steps};
    }
    free(loose.values);
    free(loose.peak_amounts);
    free(tight.values);
    free(tight.peak_amounts);
    return worst;
}

double hx_choose_field_tolerance(hx_policy *policy, double loosest)
{
    if (!(policy->settings->end_time > 0))
        return loosest;
    double tolerance = loosest;
    stray worst;
    while ((worst = find_stray(policy, tolerance)).gap > HX_ERROR_IN_TIME &&
           tolerance > HX_LEAST_FIELD_TOLERANCE)
        tolerance = tolerance < 20 * HX_LEAST_FIELD_TOLERANCE ? HX_LEAST_FIELD_TOLERANCE : tolerance / 10;
    policy->ode_steps = worst.steps;
    if (worst.gap > HX_LOST_IN_TIME)
        hx_notes_warn(
            policy->notes,
            "the kinetics magnify small errors so much that the timing of '%s' may be wrong in late "
            "rows; see whether a --tolerance below %g changes it",
            policy->model->symbols[worst.symbol].id, tolerance);
    else if (tolerance < loosest)
        hx_notes_add(policy->notes,
                     "the kinetics magnify small errors, so the fields' default --tolerance is %g",
                     tolerance);
    return tolerance;
}
