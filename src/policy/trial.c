#include "policy/trial.h"

#include "base/distance.h"
#include "base/memory.h"
#include "policy/tuning.h"
#include "wellmixed/solver.h"

#include <math.h>
#include <stdlib.h>

enum { WORK_BETWEEN_LOOKS = 20000 };

/* No user's run has these replicates, so no run repeats the trial that approved it. */
#define FIRST_TRIAL (UINT64_C(1) << 62)

static double mean_firing_cost(const hx_policy *policy, const hx_choices *choices)
{
    double seconds = 0, extent = 0;
    for (int c = 0; c < policy->network->channel_count; c++) {
        if (choices->treatments[c] == HX_TREAT_CONTINUOUS)
            continue;
        seconds += policy->forecast.extent[c] * policy->firing_costs[c];
        extent += policy->forecast.extent[c];
    }
    bool interrupting = choices->method == HX_METHOD_EXACT && policy->has_smooth_laws;
    return (extent > 0 ? seconds / extent : HX_FIRING_COST) * (interrupting ? HX_INTERRUPTING_FIRINGS : 1);
}

/* The forecast's rows without the early ones. */
static int forecast_row(int row)
{
    return row ? row + HX_EARLY_ROWS : 0;
}

static hx_trial_outcome kind_of_failure(const hx_network *network, hx_well_mixed *solver)
{
    const double *values = hx_well_mixed_values(solver);
    for (int c = 0; c < network->channel_count; c++)
        if (!isfinite(hx_expr_evaluate(network->channels[c].rate, values)))
            return HX_TRIAL_UNDEFINED;
    return HX_TRIAL_FAILED;
}

/* Fills `courses`, by species and then row. */
static hx_trial_outcome simulate(const hx_policy *policy, const hx_choices *choices, hx_well_mixed *solver,
                                 int rows, double most_seconds, hx_trial *trial, double *courses)
{
    const hx_model *model = policy->model;
    double firing_cost = mean_firing_cost(policy, choices), pauses = 0, before_row = 0;
    for (int row = 0; row < rows;) {
        hx_error ignored;
        double time = policy->forecast.times[forecast_row(row)];
        if (!hx_well_mixed_advance(solver, time, WORK_BETWEEN_LOOKS, &ignored))
            return kind_of_failure(policy->network, solver);
        pauses += hx_well_mixed_time(solver) < time;
        trial->steps = (double)hx_well_mixed_steps(solver);
        trial->seconds = fmax(
            (double)hx_well_mixed_firings(solver) * firing_cost + trial->steps * policy->hybrid_step_cost,
            choices->method == HX_METHOD_EXACT ? pauses * WORK_BETWEEN_LOOKS * firing_cost : 0);
        if (trial->seconds > most_seconds || trial->seconds - before_row > HX_STUCK_SHARE * most_seconds)
            return HX_TRIAL_TOO_LONG;
        if (hx_well_mixed_time(solver) < time)
            continue;
        const double *values = hx_well_mixed_values(solver);
        for (int s = 0; s < model->species_count; s++) {
            courses[(size_t)s * (size_t)rows + (size_t)row] = values[model->species[s].symbol];
            trial->peaks[s] = fmax(trial->peaks[s], hx_species_amount(model, values, s));
        }
        before_row = trial->seconds;
        row++;
    }
    return HX_TRIAL_FINISHED;
}

static void compare(const hx_policy *policy, int species, double *course, int rows, hx_trial *trial)
{
    const hx_model *model = policy->model;
    double reference[1 + HX_EVEN_ROWS], peak = 0, offset = 0;
    for (int row = 0; row < rows; row++) {
        reference[row] = policy->forecast.values[(size_t)forecast_row(row) * (size_t)model->symbol_count +
                                                 (size_t)model->species[species].symbol];
        if (!isfinite(reference[row]))
            continue;
        peak = fmax(peak, row % (HX_EVEN_ROWS / HX_USUAL_ROWS) == 0 ? fabs(reference[row]) : 0);
        offset += (course[row] - reference[row]) / rows;
    }
    double distance = hx_sorted_distance(course, reference, (size_t)rows);
    trial->distances[species] = distance > 0 ? distance / peak : 0;
    trial->offsets[species] = offset != 0 ? offset / peak : 0;
}

hx_trial hx_trial_run(const hx_policy *policy, const hx_choices *choices, int number, double most_seconds)
{
    size_t count = (size_t)policy->model->species_count;
    int rows = policy->forecast.row_count > HX_EARLY_ROWS ? policy->forecast.row_count - HX_EARLY_ROWS : 1;
    hx_trial trial = {.outcome = HX_TRIAL_FAILED,
                      .distances = hx_allocate(count, sizeof(double)),
                      .offsets = hx_allocate(count, sizeof(double)),
                      .peaks = hx_allocate(count, sizeof(double))};
    double *courses = hx_allocate(count * (size_t)rows, sizeof *courses);
    hx_error ignored;
    hx_well_mixed *solver =
        hx_well_mixed_create(&(hx_well_mixed_setup){policy->network, choices, policy->plan->initial_values, 0,
                                                    FIRST_TRIAL + (uint64_t)number},
                             &ignored);
    if (solver)
        trial.outcome = simulate(policy, choices, solver, rows, most_seconds, &trial, courses);
    for (size_t s = 0; s < count && trial.outcome == HX_TRIAL_FINISHED; s++)
        compare(policy, (int)s, courses + s * (size_t)rows, rows, &trial);
    hx_well_mixed_free(solver);
    free(courses);
    return trial;
}

void hx_trial_free(hx_trial *trial)
{
    free(trial->distances);
    free(trial->offsets);
    free(trial->peaks);
}
