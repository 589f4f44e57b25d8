#include "run/execution/pause.h"

#include "run/execution/restart.h"
#include "run/values.h"

#include <math.h>

/* Whether the simulated time, summed over runs, has passed another multiple of --checkpoint-every. */
static bool is_due(hx_runner *runner, double runs)
{
    const hx_job *job = runner->job;
    double period = hx_time_in_model(job->model, job->request->checkpoint_every);
    if (period <= 0)
        return false;
    double periods = floor(runs * job->times[job->time_count - 1] / period * (1 + 1e-12));
    bool due = runner->paused_before ? periods > runner->periods_saved : !hx_runner_source(runner);
    runner->paused_before = true;
    runner->periods_saved = periods;
    return due;
}

bool hx_runner_pause(hx_runner *runner, double runs, hx_error *error)
{
    const hx_job *job = runner->job;
    hx_host *host = job->host;
    const hx_callbacks *callbacks = &host->callbacks;
    callbacks->notes(callbacks->context);
    if (!job->hides_progress)
        callbacks->progress(callbacks->context, runs / (double)hx_job_runs(job));
    if (!job->restart)
        return true;
    enum { DUE, LATE, REQUESTED, CAUSES };
    uint64_t causes[CAUSES] = {[DUE] = hx_runner_is_first_rank(runner) && is_due(runner, runs),
                               [LATE] = job->request->max_wall > 0 &&
                                        hx_clock() - host->started >= job->request->max_wall,
                               [REQUESTED] = (uint64_t)callbacks->stop_request(callbacks->context)};
    hx_world_maximum(runner->world, causes, CAUSES);
    bool stop = causes[LATE] || causes[REQUESTED];
    if ((stop || causes[DUE]) && !hx_restart_save(runner, error))
        return false;
    return !stop || hx_fail(error, HX_STOPPED, "stopped by %s, %.1f%% done; go on with: hexcyte resume %s",
                            causes[REQUESTED] ? callbacks->stop_name((int)causes[REQUESTED]) : "--max-wall",
                            100 * runs / (double)hx_job_runs(job), job->request->checkpoint);
}
