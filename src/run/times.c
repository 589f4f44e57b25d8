#include "run/times.h"

#include "base/memory.h"
#include "base/number.h"
#include "run/values.h"

#include <math.h>

enum { DEFAULT_STEPS = 100 };

static int steps(const hx_job *job)
{
    return job->request->steps ? job->request->steps : DEFAULT_STEPS;
}

/* The time of a row, rounded as the CSV shows it. So a row is at exactly the time that it states, and the row
 * at 0.3 is the same in runs of any length. */
static double spaced_time(const hx_job *job, int row)
{
    double end = job->settings.end_time, from = hx_time_in_model(job->model, job->request->log_from);
    if (row == steps(job))
        return end;
    long double share = (long double)row / steps(job);
    return hx_number_round((double)(from > 0 ? from * powl((long double)end / from, share) : end * share));
}

static void append(hx_job *job, double time)
{
    *HX_APPEND(job->times, job->time_count) = time;
}

static bool choose_listed(hx_job *job, hx_error *error)
{
    const hx_quantities *listed = &job->request->times;
    for (int n = 0; n < listed->count; n++) {
        double time = hx_time_in_model(job->model, listed->items[n]);
        if (n > 0 && time <= job->times[n - 1])
            return hx_fail(error, HX_USAGE,
                           "--times: %g follows %g; list rising times, with a decimal point (1.5)", time,
                           job->times[n - 1]);
        if (time > job->settings.end_time && job->request->end_given)
            return hx_fail(error, HX_USAGE, "--times: %g is past the end time, %g; leave out -t", time,
                           job->settings.end_time);
        append(job, time);
    }
    return true;
}

bool hx_times_choose(hx_job *job, hx_error *error)
{
    const hx_request *request = job->request;
    if (request->times.count)
        return choose_listed(job, error);
    if (request->end_given && request->end_time.value == 0) {
        append(job, 0);
        return true;
    }
    if (job->settings.end_time == 0)
        return true;
    if (hx_time_in_model(job->model, request->log_from) >= job->settings.end_time)
        return hx_fail(error, HX_USAGE, "--log-from must be before the end time, %g", job->settings.end_time);
    for (int row = 0; row <= steps(job); row++)
        append(job, spaced_time(job, row));
    return true;
}

bool hx_times_extend(hx_job *job, double end, hx_error *error)
{
    bool spaced = !job->request->times.count && job->settings.end_time > 0;
    for (int row = steps(job) + 1; spaced && spaced_time(job, row) < end; row++) {
        if (row > HX_MOST_ROWS)
            return hx_fail(error, HX_REFUSED, "--time: that would pass the limit of %d rows", HX_MOST_ROWS);
        if (spaced_time(job, row) > job->times[job->time_count - 1])
            append(job, spaced_time(job, row));
    }
    append(job, end);
    return true;
}
