#include "run/execution/execute.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"
#include "parallel/machine.h"
#include "run/execution/ensemble.h"
#include "run/execution/pause.h"
#include "run/execution/restart.h"
#include "run/layout.h"

/* The user is warned if more than this fraction of the reactions found no room for their products. */
static const double MOST_FAILED_SHARE = 0.005;
/* And if one reaction lost more than this fraction of its firings. */
static const double MOST_LOSS = 0.05;

static bool watches_positions(const hx_runner *runner)
{
    bool watches = false;
    for (int n = 0; n < runner->observer_count; n++)
        watches |= runner->observers[n].moment != NULL;
    return watches && hx_solver_of(runner->job->settings.solver)->locate && runner->job->finished_runs == 0;
}

static bool show_moment(hx_runner *runner, const hx_replicate *replicate, hx_error *error)
{
    hx_moment moment = hx_replicate_moment(replicate);
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        if (observer->moment &&
            !hx_world_agree(runner->world,
                            observer->moment(observer->context, &moment, replicate->result.rows - 1, error),
                            error))
            return false;
    }
    return true;
}

/* Files are opened only after the first step, so that a run that cannot start leaves them alone. */
static bool step_together(hx_runner *runner, hx_replicate *replicate, hx_error *error)
{
    int rows = replicate->result.rows;
    double start = hx_clock();
    bool fine = hx_replicate_is_finished(replicate) || hx_replicate_step(replicate, error);
    runner->job->seconds += hx_clock() - start;
    if (!hx_world_agree(runner->world, fine, error) || !hx_runner_begin(runner, error))
        return false;
    if (replicate->result.rows > rows)
        hx_runner_before_rows(runner);
    fine = !hx_runner_is_first_rank(runner) ||
           hx_statistics_pass_rows(&runner->statistics, &replicate->result, error);
    return hx_world_agree(runner->world, fine, error) &&
           (replicate->result.rows == rows || !watches_positions(runner) ||
            show_moment(runner, replicate, error));
}

/* Does the next run with all ranks and threads working on it together. */
static bool run_together(hx_runner *runner, hx_replicate *replicate, hx_error *error)
{
    hx_job *job = runner->job;
    uint64_t index = job->finished_runs;
    runner->next = index + 1;
    if (!hx_replicate_start(replicate, index, hx_runner_source(runner), error))
        return false;
    for (;;) {
        if (!step_together(runner, replicate, error))
            return false;
        if (hx_replicate_is_finished(replicate))
            break;
        if (!hx_runner_pause(runner, (double)index + hx_replicate_fraction_done(replicate), error))
            return false;
    }
    /* A single run is saved with its solver's state, so that it can be extended. */
    if (job->restart && hx_job_runs(job) == 1 && !hx_restart_save(runner, error))
        return false;
    hx_replicate_measure(replicate);
    hx_runner_before_rows(runner);
    bool fine =
        !hx_runner_is_first_rank(runner) || hx_statistics_add(&runner->statistics, &replicate->result, error);
    job->finished_runs = index + 1;
    hx_replicate_clear(replicate);
    return hx_world_agree(runner->world, fine, error) &&
           (index + 1 == hx_job_runs(job) || hx_runner_pause(runner, (double)index + 1, error));
}

static bool run_all(hx_runner *runner, hx_error *error)
{
    hx_job *job = runner->job;
    hx_replicate replicate = {.job = job, .world = runner->world, .threads = job->threads};
    runner->slots = &replicate;
    runner->slot_count = 1;
    bool fine = true;
    while (fine && job->finished_runs < hx_job_runs(job) && (!job->slots || watches_positions(runner)))
        fine = run_together(runner, &replicate, error);
    if (!fine && error->status == HX_STOPPED) {
        hx_replicate_measure(&replicate);
        hx_performance_add(&job->performance, &replicate.result.performance);
    }
    hx_replicate_free(&replicate);
    runner->slots = NULL;
    runner->slot_count = 0;
    if (fine && job->finished_runs < hx_job_runs(job))
        fine = hx_runner_run_ensemble(runner, error);
    runner->next = hx_job_runs(job);
    return fine && hx_runner_begin(runner, error) &&
           (!job->restart || hx_job_runs(job) == 1 || hx_restart_save(runner, error));
}

static void share_final_values(hx_job *job)
{
    hx_buffer values = {0};
    hx_put_doubles(&values, job->final_values, (size_t)job->model->symbol_count);
    hx_world_broadcast(job->host->world, &values);
    hx_cursor cursor = hx_cursor_over(&values);
    hx_take_doubles(&cursor, job->final_values, (size_t)job->model->symbol_count);
    hx_buffer_free(&values);
}

static void warn_of_failed_firings(const hx_job *job)
{
    double failed = (double)job->performance.counts[HX_FAILED_FIRINGS],
           done = (double)job->performance.counts[HX_FIRINGS];
    const hx_crowding *crowding = &job->performance.crowding;
    if (crowding->worst_loss > MOST_LOSS)
        hx_notes_warn(
            job->notes,
            "exclusion lowered the rate of reaction '%s' by %.3g%%, since its products found no room; "
            "unless the molecules are as large as the voxels, use a smaller --radius",
            job->model->symbols[job->model->reactions[crowding->worst_reaction].symbol].id,
            100 * crowding->worst_loss);
    else if (failed > MOST_FAILED_SHARE * done)
        hx_notes_warn(job->notes,
                      "%.3g%% of the reactions found no vacant voxel for their products and did not happen, "
                      "so their rates were too low; a smaller --radius makes more room",
                      100 * failed / (failed + done));
}

static bool finish_observers(const hx_runner *runner, hx_error *error)
{
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        hx_error cause;
        if (observer->finish &&
            !hx_world_agree(runner->world, observer->finish(observer->context, runner->job->complete, &cause),
                            &cause)) {
            *error = cause;
            return false;
        }
    }
    return true;
}

bool hx_job_run(hx_job *job, const hx_observer *observers, int count, hx_error *error)
{
    if (!hx_job_fits(job, error))
        return false;
    hx_runner runner = {
        .job = job, .world = job->host->world, .observers = observers, .observer_count = count};
    const hx_callbacks *callbacks = &job->host->callbacks;
    if (!job->hides_progress)
        callbacks->start_progress(callbacks->context);
    if (hx_runner_is_first_rank(&runner))
        runner.statistics = hx_statistics_start(job, observers, count);
    job->displacements = hx_allocate((size_t)job->tracked_count, sizeof *job->displacements);
    if (job->keeps_final_values)
        job->final_values = hx_allocate((size_t)job->model->symbol_count, sizeof *job->final_values);

    job->complete =
        (!hx_runner_source(&runner) || hx_restart_load(&runner, error)) && run_all(&runner, error);
    if (!job->hides_progress)
        callbacks->end_progress(callbacks->context);
    hx_statistics_free(&runner.statistics);
    warn_of_failed_firings(job);
    job->peak_bytes = job->peak_rank_bytes = hx_machine_peak_bytes();
    hx_world_sum(runner.world, &job->peak_bytes, 1);
    hx_world_maximum(runner.world, &job->peak_rank_bytes, 1);
    if (job->complete && job->keeps_final_values)
        share_final_values(job);
    return (job->complete || error->status == HX_STOPPED) && finish_observers(&runner, error) &&
           job->complete;
}
