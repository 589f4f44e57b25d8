#include "run/layout.h"

#include "parallel/machine.h"

#include <math.h>

/* A run that takes less than this on one core gains little from being split over ranks and threads. */
static const double LARGE_SECONDS = 1;

/* The memory for one run's rows. */
static double table_bytes(const hx_job *job)
{
    return (double)job->time_count * (double)hx_job_width(job) * (double)sizeof(double);
}

/* The extra memory of rank 0: an ensemble's sums, and all rows so far, which are copied twice when a
 * checkpoint is written. */
static double first_rank_bytes(const hx_job *job)
{
    double tables = job->averaged ? (double)job->scan_count : (double)hx_job_runs(job);
    double kept = tables * job->time_count * (double)hx_job_row_length(job) * (double)sizeof(double);
    /* One row is held as numbers a few times, and as text. */
    double row = 8.0 * (double)hx_job_row_length(job) * sizeof(double);
    return row + (job->averaged ? 4 * table_bytes(job) : 0) + (job->request->checkpoint ? 3 * kept : 0);
}

/* A run that goes on beside others also holds all its rows, and copies them to send them to rank 0. */
static double slot_bytes(const hx_job *job)
{
    return job->run_bytes + 3 * table_bytes(job);
}

void hx_job_choose_layout(hx_job *job)
{
    hx_world *world = job->host->world;
    double runs = (double)hx_job_runs(job), ranks = hx_world_ranks(world);
    job->threads = hx_machine_threads(world, job->request->threads);
    job->rank_bytes = hx_machine_memory(world);
    double room = floor((job->rank_bytes - first_rank_bytes(job)) / slot_bytes(job));
    job->slots = (int)fmax(0, fmin(fmin(job->threads, ceil(runs / ranks)), room));

    bool leaves_idle = fmin(runs, job->slots * ranks) < job->threads * ranks;
    bool better_shared = job->request->threading == HX_THREADING_VOXEL_LOCK ||
                         (leaves_idle && job->cost_seconds > LARGE_SECONDS * runs);
    uint64_t shared =
        runs == 1 || job->slots == 0 || (hx_solver_is_spatial(job->settings.solver) && better_shared);
    hx_world_maximum(world, &shared, 1);
    if (shared)
        job->slots = 0;
}

double hx_job_memory(const hx_job *job)
{
    double at_once = fmin((double)hx_job_runs(job), (double)job->slots * hx_world_ranks(job->host->world));
    return ceil(first_rank_bytes(job) + (job->slots ? at_once * slot_bytes(job) : job->run_bytes));
}

static bool fits_here(const hx_job *job, hx_error *error)
{
    int ranks = hx_world_ranks(job->host->world);
    double rows = first_rank_bytes(job), solver = job->run_bytes / ranks;
    if (rows + solver <= job->rank_bytes)
        return true;
    return hx_fail(error, HX_REFUSED, "the run needs %s of memory%s, and %s is free; %s",
                   hx_show_bytes(rows + solver).text, ranks > 1 ? " for each rank" : "",
                   hx_show_bytes(job->rank_bytes).text,
                   rows > solver ? "ask for fewer rows or columns, with --steps or --select"
                   : job->first.plan->solver == HX_SOLVER_PDE
                       ? "use a larger --mesh, or ranks on more machines"
                       : "use a larger --radius or a smaller --volume, or ranks on more machines");
}

bool hx_job_fits(const hx_job *job, hx_error *error)
{
    return hx_world_agree(job->host->world, fits_here(job, error), error);
}
