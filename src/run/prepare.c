#include "run/prepare.h"

#include "base/memory.h"
#include "geometry/geometry.h"
#include "run/layout.h"
#include "run/scan.h"
#include "run/selection.h"
#include "run/times.h"
#include "run/values.h"

#include <math.h>
#include <string.h>

static bool choose_times(hx_job *job, const hx_job_setup *setup, hx_error *error)
{
    if (!setup->times || !setup->time_count)
        return hx_times_choose(job, error);
    for (int n = 0; n < setup->time_count; n++)
        *HX_APPEND(job->times, job->time_count) = setup->times[n];
    job->settings.end_time = job->times[job->time_count - 1];
    return true;
}

/* Compiles the scan's first value, and tries its last too. The ends are usually the extremes, so this finds
 * most faults before anything runs. A job that resumes has been through that. */
static bool compile(hx_job *job, hx_error *error)
{
    hx_world *world = job->host->world;
    if (!hx_job_compile(job, 0, world, &job->first, job->notes, error))
        return false;
    job->run_bytes = hx_compiled_model_memory(&job->first);
    double seconds = job->first.plan->cost.seconds;
    bool fine = true;
    if (job->scan_count > 1 && !job->restart) {
        hx_compiled_model last;
        hx_notes unused = {0};
        fine = hx_job_compile(job, job->scan_count - 1, world, &last, &unused, error);
        if (fine) {
            job->run_bytes = fmax(job->run_bytes, hx_compiled_model_memory(&last));
            double scales[] = {job->first.plan->molecules_per_amount, last.plan->molecules_per_amount};
            if (job->settings.solver != HX_SOLVER_ODE && !job->scan_option &&
                fabs(scales[1] / scales[0] - 1) > 0.01)
                hx_notes_warn(
                    job->notes,
                    "each value of the scan gets its own scale, from %.4g molecules a unit of amount at "
                    "the first to %.4g at the last, so counts and noise do not compare; --volume fixes it",
                    scales[0], scales[1]);
            seconds = (seconds + last.plan->cost.seconds) / 2;
        } else {
            hx_error_prefix(error, "with %s=%g", job->request->scan_id,
                            job->scan_values[job->scan_count - 1]);
        }
        hx_compiled_model_free(&last);
        hx_notes_free(&unused);
    }
    job->cost_seconds = job->first.plan->cost.set_up + seconds * (double)hx_job_runs(job);
    return fine;
}

/* Warns of options that are valid, but will not do what the user probably meant. */
static void warn_of_idle_options(const hx_job *job)
{
    const hx_request *request = job->request;
    const hx_settings *given = &request->settings;
    const struct {
        const char *name;
        bool given;
    } spatial[] = {{"diffusion", given->diffusion_count > 0},
                   {"crowding", given->crowding > 0},
                   {"rates intrinsic", given->rates == HX_RATES_INTRINSIC},
                   {"mesh", given->mesh > 0},
                   {"lattice", given->lattice},
                   {"boundary", given->boundary}};
    for (size_t n = 0; n < HX_LENGTH(spatial); n++)
        if (spatial[n].given && !hx_solver_is_spatial(job->settings.solver))
            hx_notes_warn(job->notes, "--%s has no effect on a well-mixed solver", spatial[n].name);
    const struct {
        const char *name;
        bool given;
    } molecular[] = {
        {"crowding", given->crowding > 0 || given->scans_crowding},
        {"rates intrinsic", given->rates == HX_RATES_INTRINSIC},
        {"lattice", given->lattice},
        {"size", given->size[0] > 0},
        {"volume", given->volume > 0 || (job->scan_option && job->scan_option->dimension.length == 3)},
        {"molecules", given->molecules > 0}};
    for (size_t n = 0; n < HX_LENGTH(molecular); n++)
        if (molecular[n].given && job->settings.solver == HX_SOLVER_PDE)
            hx_notes_warn(job->notes, "--%s has no effect on fields", molecular[n].name);
    if (job->settings.solver != HX_SOLVER_LATTICE &&
        (given->particles.count || (given->fields.count && job->settings.solver != HX_SOLVER_PDE)))
        hx_notes_warn(job->notes, "--field and --particles have an effect only with --solver lattice");
    if (given->mesh > 0 && !job->model->spatial)
        hx_notes_warn(job->notes, "--mesh has no effect on a model without a geometry");
    bool scans_volume = job->scan_option && job->scan_option->dimension.length == 3;
    if (job->scan_option && !scans_volume && !hx_solver_is_spatial(job->settings.solver))
        hx_notes_warn(job->notes, "--scan %s has no effect on a well-mixed solver", request->scan_id);
    if (given->thickness > 0 && !job->model->spatial)
        hx_notes_warn(job->notes, "--thickness has no effect on a model without a geometry");
    for (int n = 0; n < given->diffusion_count; n++) {
        const char *id = given->diffusion[n].id;
        if (id && strcmp(id, "crowder") == 0 && job->settings.crowding == 0 &&
            !job->settings.scans_crowding && hx_model_find(job->model, id) == HX_NONE)
            hx_notes_warn(job->notes, "-D crowder has no effect without --crowding");
    }
    for (int n = 0; n < request->change_count; n++) {
        const char *id = request->changes[n].id;
        int symbol = hx_model_find(job->model, id);
        if (symbol != HX_NONE && job->model->symbols[symbol].kind == HX_SYMBOL_COMPARTMENT)
            hx_notes_add(job->notes,
                         "--set %s changes that compartment as SBML says, so species given as amounts keep "
                         "them; --volume keeps concentrations",
                         id);
    }
}

static bool prepare(hx_job *job, const hx_job_setup *setup, hx_error *error)
{
    hx_settings between = setup->settings ? *setup->settings : (hx_settings){0};
    if (!hx_scan_choose_option(job, &between, error) ||
        !hx_request_settings(job->request, job->model, &between, &job->settings, error))
        return false;
    /* The thickness comes first, since --set converts amounts with the compartments' sizes. */
    if (job->settings.thickness > 0 && job->model->spatial &&
        !hx_geometry_set_thickness(job->model, job->settings.thickness, error))
        return false;
    if (!hx_request_change_model(job->request, job->model, error))
        return false;
    if (!job->settings.solver)
        job->settings.solver = HX_SOLVER_LATTICE;
    if (job->settings.solver == HX_SOLVER_PDE && !job->model->spatial) {
        hx_notes_add(job->notes, "the model has no geometry, so --solver pde is --solver ode");
        job->settings.solver = HX_SOLVER_ODE;
    }
    job->settings.shows_positions |= job->request->report || job->request->snapshots;
    warn_of_idle_options(job);
    if (!choose_times(job, setup, error))
        return false;
    if (!job->time_count && !job->request->plan_only)
        return hx_fail(error, HX_USAGE, "the model gives no end time; add one, as in -t 30s");
    return hx_scan_choose_symbol(job, error) && hx_selection_make(job, setup, error) && compile(job, error) &&
           hx_selection_survey(job, error);
}

hx_job *hx_job_prepare(hx_host *host, const hx_request *request, const hx_job_setup *setup, hx_error *error)
{
    hx_job *job = hx_allocate(1, sizeof *job);
    *job = (hx_job){.host = host,
                    .request = request,
                    .restart = setup->restart,
                    .notes = setup->notes ? setup->notes : &host->notes,
                    .model = hx_model_copy(setup->model),
                    .replicates = request->replicates ? request->replicates : 1,
                    .first_replicate = setup->first_replicate,
                    .averaged = request->replicates && !request->each,
                    .keeps_final_values = setup->keep_final_values,
                    .hides_progress = setup->hide_progress};
    if (hx_world_agree(host->world, prepare(job, setup, error), error)) {
        hx_job_choose_layout(job);
        return job;
    }
    hx_job_free(job);
    return NULL;
}
