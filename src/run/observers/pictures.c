#include "run/observers/pictures.h"

#include "base/memory.h"
#include "output/file.h"
#include "output/plot.h"
#include "output/report.h"
#include "output/snapshots.h"
#include "run/execution/execute.h"
#include "run/observers/kymograph.h"
#include "run/prepare.h"

#include <stdlib.h>

/* The report may hold fewer values than the plot: it embeds every number, while the plot is thinned to its
 * pixels as it is drawn. */
enum { PLOT_SERIES = 240, PLOT_VALUES = 4000000, REPORT_SERIES = 120, REPORT_VALUES = 80000 };

typedef struct {
    const hx_job *job;
    const char *how_to_repeat;
    hx_curves plot, report;
    hx_trajectory_sample sample;
    hx_kymograph_recorder recorder;
    hx_snapshots snapshots;
} pictures;

static bool samples_trajectories(const hx_job *job)
{
    return job->request->report && job->settings.solver == HX_SOLVER_LATTICE;
}

static hx_curves start_curves(const hx_job *job, int most_series, double most_values, bool outcome)
{
    return hx_curves_start(&(hx_curves_shape){job->columns, job->column_count, job->time_count,
                                              job->scan_count, job->replicates, most_series, most_values,
                                              outcome});
}

static const char *title(const hx_job *job)
{
    const hx_model *model = job->model;
    return model->name && *model->name ? model->name : model->id ? model->id : job->request->input;
}

static const char *method(const hx_job *job)
{
    static const char *const methods[] = {[HX_SOLVER_LATTICE] = "Particles on a lattice",
                                          [HX_SOLVER_SSA] = "Gillespie's method, well mixed",
                                          [HX_SOLVER_ODE] = "Differential equations, well mixed"};
    return methods[job->settings.solver];
}

static bool has_log_time(const hx_job *job)
{
    return job->request->log_from.value > 0;
}

/* ---- The report ---- */

/* The same model, times and columns, by differential equations. */
typedef struct {
    hx_request request;
    hx_notes notes;
    hx_job *job;
    hx_curves curves;
} overlay;

static bool take_overlay_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    hx_curves_add(context, values);
    return true;
}

static bool run_overlay(const hx_job *job, overlay *ode, hx_error *error)
{
    const hx_request *given = job->request;
    if (given->scan_id && given->units == HX_UNITS_COUNT)
        return hx_fail(error, HX_REFUSED, "each value of a scan has its own number of molecules a unit");
    ode->request = (hx_request){.input = given->input,
                                .settings = given->settings,
                                .units = given->units,
                                .scan_id = given->scan_id,
                                .scan = given->scan,
                                .threads = given->threads};
    ode->request.settings.solver = HX_SOLVER_ODE;
    ode->request.settings.view = (hx_view){0};
    ode->request.settings.tracked = (hx_id_list){0};
    hx_job_setup setup = {.model = job->model,
                          .times = job->times,
                          .time_count = job->time_count,
                          .symbols = job->symbols,
                          .symbol_count = job->symbol_count,
                          .notes = &ode->notes,
                          .hide_progress = true};
    ode->job = hx_job_prepare(job->host, &ode->request, &setup, error);
    if (!ode->job)
        return false;
    ode->curves = start_curves(ode->job, REPORT_SERIES, REPORT_VALUES, false);
    return hx_job_run(ode->job, &(hx_observer){.context = &ode->curves, .row = take_overlay_row}, 1, error);
}

static bool save_report(const pictures *self, const overlay *ode, bool complete, hx_error *error)
{
    const hx_job *job = self->job;
    hx_buffer page = {0};
    hx_report report = {.title = title(job),
                        .method = method(job),
                        .command = self->how_to_repeat,
                        .seed = job->request->seed,
                        .complete = complete,
                        .log_time = has_log_time(job),
                        .plan = job->first.plan,
                        .notes = job->notes,
                        .times = job->times,
                        .time_count = job->time_count,
                        .curves = &self->report,
                        .reference = ode ? &ode->curves : NULL,
                        .count_scale = 1,
                        .peak_occupancy = hx_job_peak_occupancy(job),
                        .view = &job->settings.view,
                        .kymographs = &self->recorder.kymographs,
                        .sample = samples_trajectories(job) ? &self->sample : NULL};
    if (ode && job->request->units == HX_UNITS_COUNT)
        report.count_scale =
            job->first.plan->molecules_per_amount / ode->job->first.plan->molecules_per_amount;
    hx_report_write(&report, &page);
    bool fine = hx_file_save(job->request->report, page.bytes, page.length, error);
    hx_buffer_free(&page);
    return fine;
}

/* A run that is stopping may have only seconds left, so its report goes without the ODE. */
static bool finish_report(const pictures *self, bool complete, hx_error *error)
{
    const hx_job *job = self->job;
    overlay ode = {0};
    hx_error cause;
    bool wanted = complete && job->settings.solver != HX_SOLVER_ODE && job->symbol_count > 0;
    bool solved = wanted && run_overlay(job, &ode, &cause);
    if (wanted && !solved)
        hx_notes_add(job->notes, "the report has no ODE curves: %s", cause.message);
    bool fine = !hx_host_is_first_rank(job->host) || save_report(self, solved ? &ode : NULL, complete, error);
    hx_curves_free(&ode.curves);
    hx_job_free(ode.job);
    hx_notes_free(&ode.notes);
    return fine;
}

static bool finish_plot(const pictures *self, hx_error *error)
{
    const hx_job *job = self->job;
    hx_buffer svg = {0};
    hx_curves_plot(&self->plot, title(job), method(job), has_log_time(job), &svg);
    bool fine = hx_file_save(job->request->plot, svg.bytes, svg.length, error);
    hx_buffer_free(&svg);
    return fine;
}

/* ---- The observer ---- */

static bool start(void *context, const hx_job *job, hx_error *error)
{
    pictures *self = context;
    return !job->request->snapshots || hx_snapshots_start(&self->snapshots, error);
}

static bool take_row(void *context, const double *values, hx_error *error)
{
    (void)error;
    pictures *self = context;
    if (self->job->request->plot)
        hx_curves_add(&self->plot, values);
    if (self->job->request->report)
        hx_curves_add(&self->report, values);
    return true;
}

static bool take_moment(void *context, const hx_moment *moment, int index, hx_error *error)
{
    pictures *self = context;
    hx_kymograph_recorder_take(&self->recorder, moment, index);
    if (samples_trajectories(self->job))
        hx_trajectory_sample_add(&self->sample, moment->state, index);
    return !self->job->request->snapshots || hx_snapshots_take(&self->snapshots, moment->state, index, error);
}

static void save(void *context, hx_buffer *state)
{
    const pictures *self = context;
    hx_trajectory_sample_save(&self->sample, state);
    hx_kymographs_save(&self->recorder.kymographs, state);
}

static bool load(void *context, hx_cursor *state, hx_error *error)
{
    pictures *self = context;
    if (!hx_trajectory_sample_load(&self->sample, state, error))
        return false;
    /* Format versions 1 and 2 end here, and their reports go without kymographs. */
    if (state->left)
        hx_kymographs_load(&self->recorder.kymographs, state);
    return !state->overrun || hx_fail(error, HX_INVALID, "the kymographs saved for the report are damaged");
}

static bool finish(void *context, bool complete, hx_error *error)
{
    pictures *self = context;
    const hx_job *job = self->job;
    return (!job->request->report || finish_report(self, complete, error)) &&
           (!job->request->plot || !hx_host_is_first_rank(job->host) || finish_plot(self, error));
}

static void release(void *context)
{
    pictures *self = context;
    hx_curves_free(&self->plot);
    hx_curves_free(&self->report);
    hx_trajectory_sample_free(&self->sample);
    hx_kymograph_recorder_free(&self->recorder);
    free(self);
}

static bool claim_paths(const hx_job *job, hx_error *error)
{
    const hx_request *request = job->request;
    hx_claims *claims = &job->host->claims;
    return (!request->plot || hx_claims_add(claims, request->plot, error)) &&
           (!request->report || hx_claims_add(claims, request->report, error)) &&
           (!request->snapshots || hx_claims_check_folder(request->snapshots, error));
}

bool hx_pictures_observer(const hx_job *job, const char *how_to_repeat, hx_observer *observer,
                          hx_error *error)
{
    const hx_request *request = job->request;
    hx_world *world = job->host->world;
    *observer = (hx_observer){0};
    if (!request->plot && !request->report && !request->snapshots)
        return true;
    if (request->snapshots && job->settings.solver != HX_SOLVER_LATTICE)
        return hx_fail(error, HX_USAGE, "--snapshots needs positions, which only --solver lattice has");
    if (!hx_world_agree(world, !hx_host_is_first_rank(job->host) || claim_paths(job, error), error))
        return false;
    if (request->snapshots && (job->scan_count > 1 || job->replicates > 1))
        hx_notes_add(job->notes, "the snapshots show the first of the runs");

    pictures *self = hx_allocate(1, sizeof *self);
    self->job = job;
    self->how_to_repeat = how_to_repeat;
    self->plot = start_curves(job, PLOT_SERIES, PLOT_VALUES,
                              job->scan_option || (request->scan_id && job->time_count == 1));
    self->report = start_curves(job, REPORT_SERIES, REPORT_VALUES, false);
    self->snapshots = (hx_snapshots){
        .folder = request->snapshots, .plan = job->first.plan, .times = job->times, .world = world};
    if (samples_trajectories(job))
        self->sample = hx_trajectory_sample_start(job->first.plan, world);
    if (request->report && hx_solver_of(job->settings.solver)->locate)
        self->recorder = hx_kymograph_recorder_start(job);
    *observer = (hx_observer){.context = self,
                              .start = start,
                              .row = take_row,
                              .moment = request->snapshots || request->report ? take_moment : NULL,
                              .save = save,
                              .load = load,
                              .finish = finish,
                              .free = release};
    return true;
}
