#include "run/observers/departure.h"

#include "base/distance.h"
#include "base/memory.h"
#include "plan/describe.h"
#include "wellmixed/prerun.h"

#include <math.h>
#include <stdlib.h>

/* A species is far from the ODE if its sorted rows differ from the ODE's by this share of its peak. */
#define TOLERANCE 0.1
/* A count that the user or the model chose may also differ by this many of its Poisson deviations. */
#define DEVIATIONS 2
/* With at least this many molecules at its peak, a species owes a departure to space rather than to noise. */
#define QUIET_COUNT 100
#define ODE_TOLERANCE 1e-7
#define ODE_WORK 3e7
enum { MOST_ROWS = 400, FEWEST_TO_SHOW_PEAKS = 20, MOST_NAMED = 4 };

typedef struct {
    const hx_job *job;
    int stride, rows; /* every `stride`th time is kept */
    uint64_t rows_seen;
    double *sums; /* by column and kept row, over the replicates that --each gives */
} departure;

static uint64_t tables(const hx_job *job)
{
    return job->averaged ? 1 : (uint64_t)job->replicates;
}

static bool take_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    departure *self = context;
    const hx_job *job = self->job;
    uint64_t index = self->rows_seen++;
    int time = (int)(index % (uint64_t)job->time_count);
    if (index / (uint64_t)job->time_count >= tables(job) || time % self->stride != 0)
        return true;
    for (int n = 0; n < job->column_count; n++)
        self->sums[(size_t)n * (size_t)self->rows + (size_t)(time / self->stride)] +=
            values[n] / (double)tables(job);
    return true;
}

typedef struct {
    int species;
    double distance; /* as a share of its peak; 0 if it is near the ODE */
    double count;    /* its molecules at the peak */
} comparison;

static bool is_rescaled_automatically(const hx_job *job)
{
    const hx_settings *settings = &job->settings;
    return hx_plan_scale(job->first.plan) != 1 && !job->scan_option && !settings->molecules &&
           !settings->volume && !settings->size[0] && !settings->radius && !job->model->spatial;
}

static comparison compare(const departure *self, const hx_prerun *ode, int column)
{
    const hx_job *job = self->job;
    const hx_model *model = job->first.model;
    int symbol = job->columns[column].symbol, species = model->symbols[symbol].index;
    hx_moment moment = {.compiled = &job->first, .solver = &hx_ode_solver};
    double reference[MOST_ROWS], peak = 0, amount = 0;
    for (int row = 0; row < ode->reached; row++) {
        const double *values = ode->values + (size_t)row * (size_t)model->symbol_count;
        reference[row] = hx_moment_value(&moment, values, symbol, job->request->units);
        peak = fmax(peak, isfinite(reference[row]) ? fabs(reference[row]) : 0);
        amount = fmax(amount, fabs(hx_species_amount(model, values, species)));
    }
    if (ode->reached < FEWEST_TO_SHOW_PEAKS && ode->peak_amounts[species] > amount && amount > 0) {
        peak *= ode->peak_amounts[species] / amount;
        amount = ode->peak_amounts[species];
    }
    comparison found = {species, .count = amount * job->first.plan->molecules_per_amount};
    double distance =
        hx_sorted_distance(self->sums + (size_t)column * (size_t)self->rows, reference, (size_t)ode->reached);
    double noise = is_rescaled_automatically(job) ? 0 : DEVIATIONS / sqrt(found.count * job->replicates);
    found.distance = distance > (TOLERANCE + noise) * peak ? distance / peak : 0;
    return found;
}

static const char *likely_cause(const hx_job *job, const comparison *worst)
{
    const hx_plan *plan = job->first.plan;
    if (plan->solver == HX_SOLVER_LATTICE && plan->choices->space.effect == HX_SPACE_POSSIBLE &&
        (worst->count >= QUIET_COUNT || job->model->spatial))
        return "space, which the ODE leaves out; --solver ssa shows the noise alone";
    if (hx_plan_scale(plan) != 1 && !(job->settings.volume && !job->settings.molecules))
        return "scale: the run has other numbers of molecules than the model; raise --molecules, or use "
               "--solver ode";
    return "noise, which so few molecules really have; --replicates shows its spread";
}

static void judge(const departure *self, const hx_prerun *ode)
{
    const hx_job *job = self->job;
    hx_buffer names = {0};
    comparison worst = {0};
    int count = 0;
    for (int n = 0; n < job->column_count; n++) {
        const hx_column *column = &job->columns[n];
        if ((column->kind != HX_COLUMN_VALUE && column->kind != HX_COLUMN_MEAN) ||
            column->symbol == HX_NONE || column->region ||
            job->model->symbols[column->symbol].kind != HX_SYMBOL_SPECIES)
            continue;
        comparison one = compare(self, ode, n);
        if (one.distance > 0 && count++ < MOST_NAMED)
            hx_buffer_print(&names, "%s'%s'", count > 1 ? ", " : "", hx_species_id(job->model, one.species));
        worst = one.distance > worst.distance ? one : worst;
    }
    /* A geometry is there to make a difference. */
    bool expected = job->model->spatial && job->first.plan->choices->space.effect == HX_SPACE_POSSIBLE;
    if (count > 0)
        (expected ? hx_notes_add : hx_notes_warn)(job->notes,
                                                  "the run is far from the well-mixed ODE in %s%s, by up to "
                                                  "%.2g times the peak. The likely cause is %s",
                                                  names.bytes, count > MOST_NAMED ? " and others" : "",
                                                  worst.distance, likely_cause(job, &worst));
    hx_buffer_free(&names);
}

static bool finish(void *context, bool complete, hx_error *error)
{
    (void)error;
    const departure *self = context;
    const hx_job *job = self->job;
    if (!complete || !hx_host_is_first_rank(job->host))
        return true;
    double times[MOST_ROWS];
    for (int row = 0; row < self->rows; row++)
        times[row] = job->times[(size_t)row * (size_t)self->stride];
    const hx_model *model = job->first.model;
    hx_prerun ode = {job->first.network->initial_values,
                     times,
                     self->rows,
                     ODE_TOLERANCE,
                     ODE_WORK,
                     .values = hx_allocate((size_t)self->rows * (size_t)model->symbol_count, sizeof(double)),
                     .peak_amounts = hx_allocate((size_t)model->species_count, sizeof(double))};
    hx_prerun_integrate(model, &ode);
    judge(self, &ode);
    free(ode.values);
    free(ode.peak_amounts);
    return true;
}

static void release(void *context)
{
    free(((departure *)context)->sums);
    free(context);
}

hx_observer hx_departure_observer(const hx_job *job)
{
    bool is_ode = job->settings.solver == HX_SOLVER_ODE || job->first.choices->method >= HX_METHOD_ODE;
    if (is_ode || job->times[job->time_count - 1] == 0)
        return (hx_observer){0};
    departure *self = hx_allocate(1, sizeof *self);
    *self = (departure){job, .stride = (job->time_count + MOST_ROWS - 1) / MOST_ROWS};
    self->rows = (job->time_count + self->stride - 1) / self->stride;
    self->sums = hx_allocate((size_t)self->rows * (size_t)job->column_count, sizeof *self->sums);
    return (hx_observer){.context = self, .row = take_row, .finish = finish, .free = release};
}
