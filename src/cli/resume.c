/* The command `resume`. */
#include "base/memory.h"
#include "cli/order.h"
#include "cli/signals.h"
#include "cli/simulation.h"
#include "cli/table.h"
#include "cli/times.h"
#include "cli/values.h"

#include <stdlib.h>
#include <string.h>

static bool load_order(hx_call *call, const hx_checkpoint *source, hx_order *order, hx_error *error)
{
    hx_buffer record = {0};
    bool fine = hx_checkpoint_get(source, HX_JOB_RECORD(HX_PART_ORDER), &record, error) &&
                hx_order_load(order, &record, call->options, error) &&
                hx_checkpoint_get(source, HX_JOB_RECORD(HX_PART_MODEL), &call->input, error);
    hx_buffer_free(&record);
    return hx_world_agree(call->world, fine, error);
}

/* The plan stays the one made for the first end time, since the saved state depends on it. */
static bool choose_times(hx_job *job, hx_order *order, const hx_options *resume, hx_error *error)
{
    free(job->times);
    job->times = order->times;
    job->time_count = order->time_count;
    order->times = NULL;
    double old_end = job->times[job->time_count - 1];
    double end = resume->end_given ? hx_time_in_model(job->model, resume->end_time) : old_end;
    if (end < old_end)
        return hx_fail(error, HX_USAGE, "--time: the run goes to %g, and resuming can only extend it",
                       old_end);
    if (end > old_end && hx_job_members(job) > 1)
        return hx_fail(error, HX_REFUSED,
                       "--time: an ensemble or a scan cannot be extended, since a checkpoint "
                       "keeps only the rows of its finished runs; start it again with the later time");
    return end == old_end || hx_times_extend(job, end, error);
}

static bool go_on(hx_call *call, hx_order *order, hx_restart *restart, hx_error *error)
{
    const hx_options *resume = call->options;
    call->options = &order->options;
    hx_job *job = hx_simulation_prepare(call, error);
    bool fine = job && choose_times(job, order, resume, error) &&
                hx_world_agree(
                    call->world,
                    resume->output || !hx_call_is_first_rank(call) || hx_table_check_own(job, error), error);
    fine = fine && hx_simulation_run(job, restart, error);
    hx_job_free(job);
    call->options = resume;
    return fine;
}

/* The checkpoint is an input, unless the run saves to it again. */
static void protect(hx_call *call)
{
    const hx_options *options = call->options;
    char *source = realpath(options->input, NULL),
         *target = options->checkpoint ? realpath(options->checkpoint, NULL) : NULL;
    if (options->checkpoint && !(source && target && strcmp(source, target) == 0))
        hx_claims_protect(&call->claims, options->input);
    free(source);
    free(target);
}

bool hx_resume_command(hx_call *call, hx_error *error)
{
    hx_signals_catch();
    protect(call);
    hx_restart restart = {.source = hx_checkpoint_open(call->world, call->options->input, true, error)};
    hx_order order = {0};
    bool fine = (restart.source && load_order(call, restart.source, &order, error)) ||
                hx_call_blame_input(call, error);
    fine = fine && go_on(call, &order, &restart, error);
    hx_order_free(&order);
    hx_checkpoint_close(restart.source);
    return fine;
}
