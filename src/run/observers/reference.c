#include "run/observers/reference.h"

#include "policy/tuning.h"
#include "run/execution/execute.h"
#include "run/prepare.h"

#include <math.h>

static bool take_row(void *curves, const double *values, hx_error *error)
{
    (void)error;
    hx_curves_add(curves, values);
    return true;
}

static bool prepare(const hx_job *job, hx_solver_kind solver, hx_reference *reference, hx_error *error)
{
    const hx_request *given = job->request;
    if (given->scan_id && given->units == HX_UNITS_COUNT)
        return hx_fail(error, HX_REFUSED, "each value of a scan has its own number of molecules a unit");
    reference->request = (hx_request){.input = given->input,
                                      .settings = given->settings,
                                      .units = given->units,
                                      .scan_id = given->scan_id,
                                      .scan = given->scan,
                                      .threads = given->threads};
    hx_settings *settings = &reference->request.settings;
    settings->solver = solver;
    settings->view = (hx_view){0};
    settings->tracked = settings->particles = (hx_id_list){0};
    hx_job_setup setup = {.model = job->model,
                          .times = job->times,
                          .time_count = job->time_count,
                          .symbols = job->symbols,
                          .symbol_count = job->symbol_count,
                          .notes = &reference->notes,
                          .hide_progress = true};
    reference->job = hx_job_prepare(job->host, &reference->request, &setup, error);
    if (!reference->job)
        return false;
    double seconds = reference->job->cost_seconds;
    return solver == HX_SOLVER_ODE ||
           seconds <= fmax(HX_SECONDS_FOR_REFERENCE, HX_SHARE_FOR_REFERENCE * job->cost_seconds) ||
           hx_fail(error, HX_REFUSED, "they would take about %s; --solver pde gives them",
                   hx_show_duration(seconds).text);
}

static bool solve(const hx_job *job, hx_solver_kind solver, hx_curves_shape shape, hx_reference *reference)
{
    hx_error cause;
    reference->name = solver == HX_SOLVER_PDE ? "PDE" : "ODE";
    if (prepare(job, solver, reference, &cause)) {
        shape.columns = reference->job->columns;
        shape.column_count = reference->job->column_count;
        shape.replicates = 1;
        reference->curves = hx_curves_start(&shape);
        if (hx_job_run(reference->job, &(hx_observer){.context = &reference->curves, .row = take_row}, 1,
                       &cause))
            return true;
    }
    hx_notes_add(job->notes, "the report has no %s curves: %s", reference->name, cause.message);
    hx_reference_free(reference);
    return false;
}

void hx_reference_run(const hx_job *job, const hx_curves_shape *shape, hx_reference *reference)
{
    const hx_plan *plan = job->first.plan;
    if (plan->solver == HX_SOLVER_ODE || job->symbol_count == 0)
        return;
    /* Where nothing varies in space, the two are the same. */
    bool spatial = plan->solver == HX_SOLVER_LATTICE && job->model->spatial && plan->choices->box_count == 0;
    if (!spatial || !solve(job, HX_SOLVER_PDE, *shape, reference))
        solve(job, HX_SOLVER_ODE, *shape, reference);
}

void hx_reference_free(hx_reference *reference)
{
    hx_curves_free(&reference->curves);
    hx_job_free(reference->job);
    hx_notes_free(&reference->notes);
    *reference = (hx_reference){0};
}
