#include "cli/job.h"

#include "base/memory.h"
#include "cli/machine.h"
#include "cli/selection.h"
#include "cli/solver.h"
#include "cli/times.h"
#include "cli/values.h"
#include "cli/variant.h"
#include "geometry/geometry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A member that takes less than this on one core gains little from being shared. */
static const double LARGE_SECONDS = 1;

uint64_t hx_job_members(const hx_job *job)
{
    return (uint64_t)job->variant_count * (uint64_t)job->replicates;
}

static bool choose_scan(hx_job *job, hx_error *error)
{
    const hx_options *options = job->options;
    job->variant_count = 1;
    job->scan_symbol = HX_NONE;
    if (!options->scan_id)
        return true;
    job->scan_symbol = hx_symbol_named(job->model, "--scan", options->scan_id, false, error);
    if (job->scan_symbol == HX_NONE)
        return false;
    for (int n = 0; n < options->change_count; n++)
        if (hx_model_find(job->model, options->changes[n].id) == job->scan_symbol)
            return hx_fail(error, HX_USAGE, "'%s' is both scanned and set; leave out --set",
                           options->scan_id);
    job->variant_count = options->scan.count;
    job->scan_values = hx_allocate((size_t)job->variant_count, sizeof *job->scan_values);
    for (int n = 0; n < job->variant_count; n++) {
        if (!hx_value_in_model(job->model, job->scan_symbol, options->scan.items[n], &job->scan_values[n],
                               error)) {
            hx_error_prefix(error, "--scan");
            return false;
        }
    }
    return true;
}

static bool choose_times(hx_job *job, const hx_job_request *request, hx_error *error)
{
    if (!request->times || !request->time_count)
        return hx_times_choose(job, error);
    for (int n = 0; n < request->time_count; n++)
        *HX_APPEND(job->times, job->time_count) = request->times[n];
    job->settings.end_time = job->times[job->time_count - 1];
    return true;
}

/* A scan's extremes are usually its ends, so trying the last value too finds most faults at once. */
static bool compile(hx_job *job, hx_error *error)
{
    hx_world *world = job->call->world;
    if (!hx_variant_make(job, 0, world, &job->first, job->notes, error))
        return false;
    job->member_bytes = hx_variant_memory(&job->first);
    double seconds = job->first.plan->cost.seconds;
    bool fine = true;
    if (job->variant_count > 1) {
        hx_variant last;
        hx_notes unused = {0};
        fine = hx_variant_make(job, job->variant_count - 1, world, &last, &unused, error);
        if (fine) {
            job->member_bytes = fmax(job->member_bytes, hx_variant_memory(&last));
            double scales[] = {job->first.plan->molecules_per_amount, last.plan->molecules_per_amount};
            if (job->settings.solver != HX_SOLVER_ODE && fabs(scales[1] / scales[0] - 1) > 0.01)
                hx_notes_warn(
                    job->notes,
                    "each value of the scan gets its own scale, from %.4g molecules a unit of amount at "
                    "the first to %.4g at the last, so counts and noise do not compare; --volume fixes it",
                    scales[0], scales[1]);
            seconds = (seconds + last.plan->cost.seconds) / 2;
        } else {
            hx_error_prefix(error, "with %s=%g", job->options->scan_id,
                            job->scan_values[job->variant_count - 1]);
        }
        hx_variant_free(&last);
        hx_notes_free(&unused);
    }
    job->cost_seconds = seconds * (double)hx_job_members(job);
    return fine;
}

/* One member's rows. */
static double table_bytes(const hx_job *job)
{
    return (double)job->time_count * (job->symbol_count + job->tracked_count) * (double)sizeof(double);
}

/* The sums of an ensemble, and every row so far with its two copies on the way to a checkpoint. */
static double first_rank_bytes(const hx_job *job)
{
    double tables = job->averaged ? (double)job->variant_count : (double)hx_job_members(job);
    double kept = tables * job->time_count * job->column_count * (double)sizeof(double);
    return (job->averaged ? 4 * table_bytes(job) : 0) + (job->options->checkpoint ? 3 * kept : 0);
}

/* A member that runs beside others holds its rows, and sends a copy. */
static double slot_bytes(const hx_job *job)
{
    return job->member_bytes + 3 * table_bytes(job);
}

static void choose_layout(hx_job *job)
{
    hx_world *world = job->call->world;
    double members = (double)hx_job_members(job), ranks = hx_world_ranks(world);
    job->threads = hx_machine_threads(world, job->options->threads);
    job->rank_bytes = hx_machine_memory(world);
    double room = floor((job->rank_bytes - first_rank_bytes(job)) / slot_bytes(job));
    job->slots = (int)fmax(0, fmin(fmin(job->threads, ceil(members / ranks)), room));

    bool leaves_idle = fmin(members, job->slots * ranks) < job->threads * ranks;
    bool better_shared = job->options->threading == HX_THREADING_VOXEL_LOCK ||
                         (leaves_idle && job->cost_seconds > LARGE_SECONDS * members);
    uint64_t shared =
        members == 1 || job->slots == 0 || (job->settings.solver == HX_SOLVER_LATTICE && better_shared);
    hx_world_maximum(world, &shared, 1);
    if (shared)
        job->slots = 0;
}

double hx_job_memory(const hx_job *job)
{
    double at_once = fmin((double)hx_job_members(job), (double)job->slots * hx_world_ranks(job->call->world));
    return ceil(first_rank_bytes(job) + (job->slots ? at_once * slot_bytes(job) : job->member_bytes));
}

static bool fits_here(const hx_job *job, hx_error *error)
{
    int ranks = hx_world_ranks(job->call->world);
    double rows = first_rank_bytes(job), solver = job->member_bytes / ranks;
    if (rows + solver <= job->rank_bytes)
        return true;
    return hx_fail(error, HX_REFUSED, "the run needs %s of memory%s, and %s is free; %s",
                   hx_show_bytes(rows + solver).text, ranks > 1 ? " for each rank" : "",
                   hx_show_bytes(job->rank_bytes).text,
                   rows > solver ? "ask for fewer rows or columns, with --steps or --select"
                                 : "use a larger --radius or a smaller --volume, or ranks on more machines");
}

bool hx_job_fits(const hx_job *job, hx_error *error)
{
    return hx_world_agree(job->call->world, fits_here(job, error), error);
}

/* Options that are in order, and yet will not do what was probably meant. */
static void warn_of_idle_options(const hx_job *job)
{
    const hx_options *options = job->options;
    const hx_settings *given = &options->settings;
    const struct {
        const char *name;
        bool given;
    } spatial[] = {{"diffusion", given->diffusion_count > 0},
                   {"crowding", given->crowding > 0},
                   {"rates intrinsic", given->rates == HX_RATES_INTRINSIC},
                   {"lattice", given->lattice},
                   {"boundary", given->boundary}};
    for (size_t n = 0; n < HX_LENGTH(spatial); n++)
        if (spatial[n].given && job->settings.solver != HX_SOLVER_LATTICE)
            hx_notes_warn(job->notes, "--%s has no effect on a well-mixed solver", spatial[n].name);
    if (given->thickness > 0 && !job->model->spatial)
        hx_notes_warn(job->notes, "--thickness has no effect on a model without a geometry");
    for (int n = 0; n < given->diffusion_count; n++) {
        const char *id = given->diffusion[n].id;
        if (id && strcmp(id, "crowder") == 0 && job->settings.crowding == 0 &&
            hx_model_find(job->model, id) == HX_NONE)
            hx_notes_warn(job->notes, "-D crowder has no effect without --crowding");
    }
    for (int n = 0; n < options->change_count; n++) {
        const char *id = options->changes[n].id;
        int symbol = hx_model_find(job->model, id);
        if (symbol != HX_NONE && job->model->symbols[symbol].kind == HX_SYMBOL_COMPARTMENT)
            hx_notes_add(job->notes,
                         "--set %s changes that compartment as SBML says, so species given as amounts keep "
                         "them; --volume keeps concentrations",
                         id);
    }
}

static bool prepare(hx_job *job, const hx_job_request *request, hx_error *error)
{
    if (!hx_job_settings(job->options, job->model, request->settings, &job->settings, error))
        return false;
    /* The thickness comes first, since --set converts amounts with the compartments' sizes. */
    if (job->settings.thickness > 0 && job->model->spatial &&
        !hx_geometry_set_thickness(job->model, job->settings.thickness, error))
        return false;
    if (!hx_job_change_model(job->options, job->model, error))
        return false;
    if (!job->settings.solver)
        job->settings.solver = HX_SOLVER_LATTICE;
    warn_of_idle_options(job);
    if (!choose_times(job, request, error))
        return false;
    if (!job->time_count && !(job->options->command & (HX_CHECK | HX_ANNOTATE)))
        return hx_fail(error, HX_USAGE, "the model gives no end time; add one, as in -t 30s");
    return choose_scan(job, error) && hx_selection_make(job, request, error) && compile(job, error);
}

hx_job *hx_job_prepare(hx_call *call, const hx_job_request *request, hx_error *error)
{
    const hx_options *options = request->options ? request->options : call->options;
    hx_job *job = hx_allocate(1, sizeof *job);
    *job = (hx_job){.call = call,
                    .options = options,
                    .notes = request->notes ? request->notes : &call->notes,
                    .model = hx_model_copy(request->model),
                    .replicates = options->replicates ? options->replicates : 1,
                    .first_replicate = request->first_replicate,
                    .averaged = options->replicates && !options->each,
                    .keeps_final_values = request->keep_final_values};
    if (hx_world_agree(call->world, prepare(job, request, error), error)) {
        choose_layout(job);
        return job;
    }
    hx_job_free(job);
    return NULL;
}

void hx_job_free(hx_job *job)
{
    if (!job)
        return;
    for (int n = 0; n < job->column_count; n++) {
        free(job->columns[n].name);
        free(job->columns[n].label);
        free(job->columns[n].unit);
    }
    hx_variant_free(&job->first);
    hx_model_free(job->model);
    hx_settings_free(&job->settings);
    free(job->columns);
    free(job->times);
    free(job->symbols);
    free(job->tracked);
    free(job->scan_values);
    free(job->final_values);
    free(job->displacements);
    free(job);
}
