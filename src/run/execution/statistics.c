#include "run/execution/statistics.h"

#include "base/memory.h"
#include "checkpoint/encoding.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WARNINGS = 10 };

static size_t cells(const hx_job *job)
{
    return job->averaged ? (size_t)job->time_count * hx_job_width(job) : 0;
}

hx_statistics hx_statistics_start(hx_job *job, const hx_observer *observers, int count)
{
    return (hx_statistics){.job = job,
                           .observers = observers,
                           .observer_count = count,
                           .row = hx_allocate(hx_job_row_length(job), sizeof(double)),
                           .first = hx_allocate(cells(job), sizeof(double)),
                           .sums = hx_allocate(cells(job), sizeof(double)),
                           .squares = hx_allocate(cells(job), sizeof(double))};
}

static bool pass_to_observers(const hx_statistics *statistics, hx_error *error)
{
    for (int n = 0; n < statistics->observer_count; n++) {
        const hx_observer *observer = &statistics->observers[n];
        if (observer->row && !observer->row(observer->context, statistics->row, error))
            return false;
    }
    return true;
}

static bool pass_row(hx_statistics *statistics, hx_error *error)
{
    if (statistics->job->restart && hx_job_runs(statistics->job) > 1)
        hx_put_doubles(&statistics->kept, statistics->row, hx_job_row_length(statistics->job));
    return pass_to_observers(statistics, error);
}

/* Fills the row's columns up to and including the time, and returns a pointer to the next column. */
static double *start_row(const hx_statistics *statistics, int index)
{
    const hx_job *job = statistics->job;
    uint64_t replicates = (uint64_t)job->replicates;
    double *next = statistics->row;
    if (job->scan_values)
        *next++ = job->scan_values[job->finished_runs / replicates];
    if (job->request->each)
        *next++ = (double)(job->finished_runs % replicates + 1);
    *next++ = job->times[index];
    return next;
}

bool hx_statistics_pass_rows(hx_statistics *statistics, const hx_run_result *result, hx_error *error)
{
    const hx_job *job = statistics->job;
    for (; !job->averaged && statistics->rows_passed < result->rows; statistics->rows_passed++) {
        memcpy(start_row(statistics, statistics->rows_passed),
               hx_run_result_row(job, result, statistics->rows_passed), hx_job_width(job) * sizeof(double));
        if (!pass_row(statistics, error))
            return false;
    }
    return true;
}

static bool pass_means(hx_statistics *statistics, hx_error *error)
{
    const hx_job *job = statistics->job;
    double count = job->replicates;
    size_t cell = 0;
    for (int index = 0; index < job->time_count; index++) {
        double *next = start_row(statistics, index);
        for (size_t n = 0; n < hx_job_width(job); n++, cell++) {
            double sum = statistics->sums[cell],
                   variance = (statistics->squares[cell] - sum * sum / count) / (count - 1);
            *next++ = statistics->first[cell] + sum / count;
            *next++ = variance < 0 ? 0 : sqrt(variance);
        }
        if (!pass_row(statistics, error))
            return false;
    }
    return true;
}

static bool average(hx_statistics *statistics, const double *table, hx_error *error)
{
    const hx_job *job = statistics->job;
    int replicate = (int)(job->finished_runs % (uint64_t)job->replicates);
    for (size_t n = 0, count = cells(job); n < count; n++) {
        if (replicate == 0) {
            statistics->first[n] = table[n];
            statistics->sums[n] = statistics->squares[n] = 0;
        }
        double difference = table[n] == statistics->first[n] ? 0 : table[n] - statistics->first[n];
        statistics->sums[n] += difference;
        statistics->squares[n] += difference * difference;
    }
    return replicate + 1 < job->replicates || pass_means(statistics, error);
}

static void warn(hx_statistics *statistics, const hx_notes *warnings)
{
    for (int n = 0; n < warnings->count; n++) {
        const char *text =
            statistics->warnings.count < MOST_WARNINGS
                ? warnings->items[n].text
                : "more values of the scan have warnings; 'hexcyte check --set' shows those of one";
        hx_notes_warn(&statistics->warnings, "%s", text);
        hx_notes_warn(statistics->job->notes, "%s", text);
    }
}

bool hx_statistics_add(hx_statistics *statistics, const hx_run_result *result, hx_error *error)
{
    hx_job *job = statistics->job;
    if (!(job->averaged ? average(statistics, result->table, error)
                        : hx_statistics_pass_rows(statistics, result, error)))
        return false;
    statistics->rows_passed = 0;
    statistics->settled = statistics->kept.length;
    double runs = (double)++job->finished_runs;
    for (int n = 0; n < job->tracked_count; n++) {
        hx_displacement *mean = &job->displacements[n];
        for (int axis = 0; axis < 3; axis++) {
            mean->square[axis] += (result->displacements[n].square[axis] - mean->square[axis]) / runs;
            mean->mean[axis] += (result->displacements[n].mean[axis] - mean->mean[axis]) / runs;
        }
    }
    if (job->keeps_final_values)
        memcpy(job->final_values, result->final_values, (size_t)job->model->symbol_count * sizeof(double));
    hx_performance_add(&job->performance, &result->performance);
    warn(statistics, &result->warnings);
    return true;
}

void hx_statistics_save(const hx_statistics *statistics, hx_buffer *record)
{
    const hx_job *job = statistics->job;
    size_t summed = job->finished_runs % (uint64_t)job->replicates ? cells(job) : 0;
    hx_put_block(record, statistics->kept.bytes, statistics->settled);
    hx_put_doubles(record, statistics->first, summed);
    hx_put_doubles(record, statistics->sums, summed);
    hx_put_doubles(record, statistics->squares, summed);
    hx_performance_save(job, &job->performance, record);
    hx_displacements_save(job->displacements, job->tracked_count, record);
    hx_warnings_save(&statistics->warnings, record);
}

void hx_statistics_load(hx_statistics *statistics, hx_cursor *cursor)
{
    hx_job *job = statistics->job;
    uint64_t tables = job->finished_runs / (job->averaged ? (uint64_t)job->replicates : 1);
    size_t summed = job->finished_runs % (uint64_t)job->replicates ? cells(job) : 0;
    hx_cursor rows = hx_take_block(cursor);
    cursor->overrun |= (double)rows.left != (double)tables * job->time_count *
                                                (double)hx_job_row_length(job) * (double)sizeof(double);
    hx_buffer_add(&statistics->kept, rows.bytes, rows.left);
    statistics->settled = rows.left;
    hx_take_doubles(cursor, statistics->first, summed);
    hx_take_doubles(cursor, statistics->sums, summed);
    hx_take_doubles(cursor, statistics->squares, summed);
    job->performance = hx_performance_load(job, cursor);
    hx_displacements_load(job->displacements, job->tracked_count, cursor);
    hx_notes saved = {0};
    hx_warnings_load(&saved, cursor);
    warn(statistics, &saved);
    hx_notes_free(&saved);
}

bool hx_statistics_replay(hx_statistics *statistics, hx_error *error)
{
    for (hx_cursor rows = hx_cursor_over(&statistics->kept); rows.left;) {
        hx_take_doubles(&rows, statistics->row, hx_job_row_length(statistics->job));
        if (!pass_to_observers(statistics, error))
            return false;
    }
    return true;
}

void hx_statistics_free(hx_statistics *statistics)
{
    free(statistics->row);
    free(statistics->first);
    free(statistics->sums);
    free(statistics->squares);
    hx_buffer_free(&statistics->kept);
    hx_notes_free(&statistics->warnings);
}
