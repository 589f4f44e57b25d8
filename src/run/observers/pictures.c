#include "run/observers/pictures.h"

#include "base/memory.h"
#include "output/file.h"
#include "output/plot.h"
#include "output/report.h"
#include "output/snapshots.h"
#include "run/observers/kymograph.h"
#include "run/observers/reference.h"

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

static bool has_positions(const hx_job *job)
{
    return hx_solver_of(job->first.plan->solver)->locate;
}

static bool samples_trajectories(const hx_job *job)
{
    return job->request->report && has_positions(job);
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
                                          [HX_SOLVER_ODE] = "Differential equations, well mixed",
                                          [HX_SOLVER_PDE] = "Fields on a mesh"};
    const hx_plan *plan = job->first.plan;
    bool coupled = plan->solver == HX_SOLVER_LATTICE && hx_choices_have_fields(plan->choices, plan->network);
    return coupled ? "Particles among fields" : methods[plan->solver];
}

static bool has_log_time(const hx_job *job)
{
    return job->request->log_from.value > 0;
}

/* ---- The report ---- */

static bool save_report(const pictures *self, const hx_reference *reference, bool complete, hx_error *error)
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
                        .reference = reference->job ? &reference->curves : NULL,
                        .reference_name = reference->name,
                        .count_scale = 1,
                        .peak_occupancy = hx_job_peak_occupancy(job),
                        .view = &job->settings.view,
                        .kymographs = &self->recorder.kymographs,
                        .sample = samples_trajectories(job) ? &self->sample : NULL};
    if (reference->job && job->request->units == HX_UNITS_COUNT)
        report.count_scale =
            job->first.plan->molecules_per_amount / reference->job->first.plan->molecules_per_amount;
    hx_report_write(&report, &page);
    bool fine = hx_file_save(job->request->report, page.bytes, page.length, error);
    hx_buffer_free(&page);
    return fine;
}

/* A run that is stopping may have only seconds left, so its report goes without a reference. */
static bool finish_report(const pictures *self, bool complete, hx_error *error)
{
    const hx_job *job = self->job;
    hx_reference reference = {0};
    if (complete)
        hx_reference_run(job, &self->report.shape, &reference);
    bool fine = !hx_host_is_first_rank(job->host) || save_report(self, &reference, complete, error);
    hx_reference_free(&reference);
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
    const hx_lattice *lattice = moment->compiled->plan->solver == HX_SOLVER_LATTICE ? moment->state : NULL;
    int count;
    hx_shown_field *fields = hx_moment_fields(moment, &count);
    if (samples_trajectories(self->job))
        hx_trajectory_sample_add(&self->sample, lattice, fields, count, index);
    /* A run that was asked for on the lattice has its files of molecules, even if they are empty. */
    bool snapshots = self->job->request->snapshots, fine = true;
    if (snapshots && self->job->settings.solver == HX_SOLVER_LATTICE)
        fine = hx_snapshots_take_molecules(&self->snapshots, lattice, index, error);
    if (snapshots && count > 0)
        fine = hx_world_agree(self->job->host->world, fine, error) &&
               hx_snapshots_take_fields(&self->snapshots, fields, count, index, error);
    hx_shown_fields_free(fields, count);
    return fine;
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
    if (request->snapshots && !has_positions(job))
        return hx_fail(
            error, HX_USAGE,
            "--snapshots needs positions, which only --solver lattice has, and pde with a geometry");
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
    if (samples_trajectories(job)) {
        self->sample = hx_trajectory_sample_start(job->first.plan, world);
        self->recorder = hx_kymograph_recorder_start(job);
    }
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
