#include "cli/runner.h"

#include "base/memory.h"
#include "cli/fields.h"
#include "cli/machine.h"
#include "cli/restart.h"
#include "cli/signals.h"
#include "cli/values.h"

#include <math.h>
#include <stdlib.h>

static const double MOST_FAILED_SHARE = 0.005;

static bool is_first_rank(const hx_runner *runner)
{
    return hx_world_rank(runner->world) == 0;
}

const hx_checkpoint *hx_runner_source(const hx_runner *runner)
{
    return runner->job->restart ? runner->job->restart->source : NULL;
}

bool hx_runner_begin(hx_runner *runner, hx_error *error)
{
    if (runner->begun)
        return true;
    runner->begun = true;
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        if (observer->start &&
            !hx_world_agree(runner->world, observer->start(observer->context, runner->job, error), error))
            return false;
    }
    return hx_world_agree(runner->world, !is_first_rank(runner) || hx_tally_replay(&runner->tally, error),
                          error);
}

void hx_runner_make_way(hx_runner *runner)
{
    if (runner->progress.shares_terminal)
        hx_progress_clear(&runner->progress);
}

/* Whether the simulated time, summed over members, has passed another multiple of --checkpoint-every. */
static bool is_due(hx_runner *runner, double members)
{
    const hx_job *job = runner->job;
    double period = hx_time_in_model(job->model, job->options->checkpoint_every);
    if (period <= 0)
        return false;
    double periods = floor(members * job->times[job->time_count - 1] / period * (1 + 1e-12));
    bool due = runner->paused_before ? periods > runner->periods_saved : !hx_runner_source(runner);
    runner->paused_before = true;
    runner->periods_saved = periods;
    return due;
}

bool hx_runner_pause(hx_runner *runner, double members, hx_error *error)
{
    const hx_job *job = runner->job;
    hx_call *call = job->call;
    if (call->notes_told < call->notes.count) {
        hx_progress_clear(&runner->progress);
        hx_call_tell_notes(call);
    }
    hx_progress_show(&runner->progress, members / (double)hx_job_members(job));
    if (!job->restart)
        return true;
    enum { DUE, LATE, SIGNAL, CAUSES };
    uint64_t causes[CAUSES] = {[DUE] = is_first_rank(runner) && is_due(runner, members),
                               [LATE] = job->options->max_wall > 0 &&
                                        hx_clock() - call->started >= job->options->max_wall,
                               [SIGNAL] = (uint64_t)hx_signals_caught()};
    hx_world_maximum(runner->world, causes, CAUSES);
    bool stop = causes[LATE] || causes[SIGNAL];
    if ((stop || causes[DUE]) && !hx_restart_save(runner, error))
        return false;
    return !stop || hx_fail(error, HX_STOPPED, "stopped by %s, %.1f%% done; go on with: hexcyte resume %s",
                            causes[SIGNAL] ? hx_signal_name((int)causes[SIGNAL]) : "--max-wall",
                            100 * members / (double)hx_job_members(job), job->options->checkpoint);
}

static bool watches_lattice(const hx_runner *runner)
{
    bool watches = false;
    for (int n = 0; n < runner->observer_count; n++)
        watches |= runner->observers[n].lattice != NULL;
    return watches && runner->job->settings.solver == HX_SOLVER_LATTICE && runner->job->finished_members == 0;
}

static bool show_lattice(hx_runner *runner, const hx_member *member, hx_error *error)
{
    for (int n = 0; n < runner->observer_count; n++) {
        const hx_observer *observer = &runner->observers[n];
        if (observer->lattice &&
            !hx_world_agree(
                runner->world,
                observer->lattice(observer->context, member->state, member->outcome.rows - 1, error), error))
            return false;
    }
    return true;
}

/* Files are opened only after the first step, so that a run that cannot start leaves them alone. */
static bool step_together(hx_runner *runner, hx_member *member, hx_error *error)
{
    int rows = member->outcome.rows;
    double start = hx_clock();
    bool fine = hx_member_is_finished(member) || hx_member_step(member, error);
    runner->job->seconds += hx_clock() - start;
    if (!hx_world_agree(runner->world, fine, error) || !hx_runner_begin(runner, error))
        return false;
    if (member->outcome.rows > rows)
        hx_runner_make_way(runner);
    fine = !is_first_rank(runner) || hx_tally_peek(&runner->tally, &member->outcome, error);
    return hx_world_agree(runner->world, fine, error) &&
           (member->outcome.rows == rows || !watches_lattice(runner) || show_lattice(runner, member, error));
}

/* Runs the next member with all ranks and threads. */
static bool run_together(hx_runner *runner, hx_member *member, hx_error *error)
{
    hx_job *job = runner->job;
    uint64_t index = job->finished_members;
    runner->next = index + 1;
    if (!hx_member_start(member, index, hx_runner_source(runner), error))
        return false;
    for (;;) {
        if (!step_together(runner, member, error))
            return false;
        if (hx_member_is_finished(member))
            break;
        if (!hx_runner_pause(runner, (double)index + hx_member_share(member), error))
            return false;
    }
    /* A single run is saved with its solver's state, so that it can be extended. */
    if (job->restart && hx_job_members(job) == 1 && !hx_restart_save(runner, error))
        return false;
    hx_member_measure(member);
    hx_runner_make_way(runner);
    bool fine = !is_first_rank(runner) || hx_tally_add(&runner->tally, &member->outcome, error);
    job->finished_members = index + 1;
    hx_member_clear(member);
    return hx_world_agree(runner->world, fine, error) &&
           (index + 1 == hx_job_members(job) || hx_runner_pause(runner, (double)index + 1, error));
}

static bool run_members(hx_runner *runner, hx_error *error)
{
    hx_job *job = runner->job;
    hx_member member = {.job = job, .world = runner->world, .threads = job->threads};
    runner->members = &member;
    runner->member_count = 1;
    bool fine = true;
    while (fine && job->finished_members < hx_job_members(job) && (!job->slots || watches_lattice(runner)))
        fine = run_together(runner, &member, error);
    if (!fine && error->status == HX_STOPPED) {
        hx_member_measure(&member);
        hx_effort_add(&job->effort, &member.outcome.effort);
    }
    hx_member_free(&member);
    runner->members = NULL;
    runner->member_count = 0;
    if (fine && job->finished_members < hx_job_members(job))
        fine = hx_runner_run_ensemble(runner, error);
    runner->next = hx_job_members(job);
    return fine && hx_runner_begin(runner, error) &&
           (!job->restart || hx_job_members(job) == 1 || hx_restart_save(runner, error));
}

static void share_final_values(hx_job *job)
{
    hx_buffer values = {0};
    hx_put_doubles(&values, job->final_values, (size_t)job->model->symbol_count);
    hx_world_broadcast(job->call->world, &values);
    hx_cursor cursor = hx_cursor_over(&values);
    hx_take_doubles(&cursor, job->final_values, (size_t)job->model->symbol_count);
    hx_buffer_free(&values);
}

static void warn_of_failed_firings(const hx_job *job)
{
    double failed = (double)job->effort.counts[HX_FAILED_FIRINGS],
           done = (double)job->effort.counts[HX_FIRINGS];
    if (failed > MOST_FAILED_SHARE * done)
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
    hx_runner runner = {.job = job,
                        .world = job->call->world,
                        .observers = observers,
                        .observer_count = count,
                        .progress = hx_progress_start(job->call, job->options)};
    if (is_first_rank(&runner))
        runner.tally = hx_tally_start(job, observers, count);
    job->displacements = hx_allocate((size_t)job->tracked_count, sizeof *job->displacements);
    if (job->keeps_final_values)
        job->final_values = hx_allocate((size_t)job->model->symbol_count, sizeof *job->final_values);

    job->complete =
        (!hx_runner_source(&runner) || hx_restart_load(&runner, error)) && run_members(&runner, error);
    hx_progress_clear(&runner.progress);
    hx_tally_free(&runner.tally);
    warn_of_failed_firings(job);
    job->peak_bytes = job->peak_rank_bytes = hx_machine_peak_bytes();
    hx_world_sum(runner.world, &job->peak_bytes, 1);
    hx_world_maximum(runner.world, &job->peak_rank_bytes, 1);
    if (job->complete && job->keeps_final_values)
        share_final_values(job);
    return (job->complete || error->status == HX_STOPPED) && finish_observers(&runner, error) &&
           job->complete;
}
