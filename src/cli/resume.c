/* The command `resume`. */
#include "base/memory.h"
#include "cli/commands.h"
#include "cli/saved_options.h"
#include "cli/signals.h"
#include "cli/simulation.h"
#include "run/observers/table.h"
#include "run/times.h"
#include "run/values.h"

#include <stdlib.h>
#include <string.h>

static bool load_options(hx_invocation *invocation, const hx_checkpoint *source, hx_saved_options *saved,
                         hx_error *error)
{
    hx_buffer record = {0};
    bool fine = hx_checkpoint_get(source, HX_JOB_RECORD(HX_PART_OPTIONS), &record, error) &&
                hx_saved_options_load(saved, &record, invocation->options, error) &&
                hx_checkpoint_get(source, HX_JOB_RECORD(HX_PART_MODEL), &invocation->host.input, error);
    hx_buffer_free(&record);
    return hx_world_agree(invocation->host.world, fine, error);
}

/* The plan stays the one made for the first end time, since the saved state depends on it. */
static bool choose_times(hx_job *job, hx_saved_options *saved, const hx_options *resume, hx_error *error)
{
    free(job->times);
    job->times = saved->times;
    job->time_count = saved->time_count;
    saved->times = NULL;
    double old_end = job->times[job->time_count - 1];
    double end = resume->request.end_given ? hx_time_in_model(job->model, resume->request.end_time) : old_end;
    if (end < old_end)
        return hx_fail(error, HX_USAGE, "--time: the run goes to %g, and resuming can only extend it",
                       old_end);
    if (end > old_end && hx_job_runs(job) > 1)
        return hx_fail(error, HX_REFUSED,
                       "--time: an ensemble or a scan cannot be extended, since a checkpoint "
                       "keeps only the rows of its finished runs; start it again with the later time");
    return end == old_end || hx_times_extend(job, end, error);
}

static bool go_on(hx_invocation *invocation, hx_saved_options *saved, hx_restart *restart, hx_error *error)
{
    const hx_options *resume = invocation->options;
    invocation->options = &saved->options;
    restart->frozen_edition = saved->frozen_edition;
    hx_job *job = hx_simulation_prepare(invocation, restart, error);
    bool fine = job && choose_times(job, saved, resume, error) &&
                hx_world_agree(invocation->host.world,
                               resume->request.output || !hx_host_is_first_rank(&invocation->host) ||
                                   hx_table_check_own(job, error),
                               error);
    fine = fine && hx_simulation_run(invocation, job, restart, error);
    hx_job_free(job);
    invocation->options = resume;
    return fine;
}

/* Protects the checkpoint from being overwritten by an output, unless the run saves to it again. */
static void protect(hx_invocation *invocation)
{
    const hx_options *options = invocation->options;
    char *source = realpath(options->request.input, NULL),
         *target = options->request.checkpoint ? realpath(options->request.checkpoint, NULL) : NULL;
    if (options->request.checkpoint && !(source && target && strcmp(source, target) == 0))
        hx_claims_protect(&invocation->host.claims, options->request.input);
    free(source);
    free(target);
}

bool hx_resume_command(hx_invocation *invocation, hx_error *error)
{
    hx_signals_catch();
    protect(invocation);
    hx_restart restart = {.source = hx_checkpoint_open(invocation->host.world,
                                                       invocation->options->request.input, true, error)};
    hx_saved_options saved = {0};
    bool fine = (restart.source && load_options(invocation, restart.source, &saved, error)) ||
                hx_host_blame_input(&invocation->host, error);
    fine = fine && go_on(invocation, &saved, &restart, error);
    hx_saved_options_free(&saved);
    hx_checkpoint_close(restart.source);
    return fine;
}
