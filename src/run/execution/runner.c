#include "run/execution/runner.h"

bool hx_runner_is_first_rank(const hx_runner *runner)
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
    return hx_world_agree(
        runner->world, !hx_runner_is_first_rank(runner) || hx_statistics_replay(&runner->statistics, error),
        error);
}

void hx_runner_before_rows(hx_runner *runner)
{
    const hx_callbacks *callbacks = &runner->job->host->callbacks;
    callbacks->before_rows(callbacks->context);
}
