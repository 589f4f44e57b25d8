#include "wellmixed/prerun.h"

#include "wellmixed/ode.h"

#include <math.h>
#include <string.h>

/* A step costs in proportion to the model's size, and more where it is densely
 * coupled. */
static long step_allowance(const hx_model *model, double work)
{
    double species = model->species_count;
    return (long)fmax(1000, work / (100 + model->symbol_count + 0.002 * species * species));
}

static void note_peaks(hx_ode *ode, const hx_model *model, double *peaks)
{
    for (int s = 0; s < model->species_count; s++) {
        double amount = hx_ode_amount(ode, s);
        if (amount > peaks[s] && amount < INFINITY)
            peaks[s] = amount;
    }
}

static bool reach(hx_ode *ode, const hx_model *model, double time, long *steps, double *peaks)
{
    do {
        hx_error ignored;
        if (--*steps < 0 || !hx_ode_advance(ode, time, 0, &ignored))
            return false;
        note_peaks(ode, model, peaks);
    } while (hx_ode_time(ode) < time);
    return true;
}

void hx_prerun_integrate(const hx_model *model, hx_prerun *run)
{
    size_t row = (size_t)model->symbol_count;
    run->reached = 0;
    run->steps = 0;
    memset(run->peak_amounts, 0, (size_t)model->species_count * sizeof *run->peak_amounts);
    hx_error ignored;
    hx_ode_setup setup = {.model = model, .initial_values = run->initial_values, .tolerance = run->tolerance};
    hx_ode *ode = hx_ode_create(&setup, &ignored);
    if (!ode)
        return;
    note_peaks(ode, model, run->peak_amounts);
    long allowed = step_allowance(model, run->work) + run->time_count, steps = allowed;
    while (run->reached < run->time_count &&
           reach(ode, model, run->times[run->reached], &steps, run->peak_amounts))
        memcpy(run->values + row * (size_t)run->reached++, hx_ode_values(ode), row * sizeof(double));
    run->steps = allowed - steps;
    hx_ode_free(ode);
}
