#include "cli/tally.h"

#include "base/memory.h"
#include "cli/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_WARNINGS = 10 };

static size_t cells(const hx_job *job)
{
    return job->averaged ? (size_t)job->time_count * hx_job_width(job) : 0;
}

hx_tally hx_tally_start(hx_job *job, const hx_observer *observers, int count)
{
    return (hx_tally){.job = job,
                      .observers = observers,
                      .observer_count = count,
                      .row = hx_allocate((size_t)job->column_count, sizeof(double)),
                      .first = hx_allocate(cells(job), sizeof(double)),
                      .sums = hx_allocate(cells(job), sizeof(double)),
                      .squares = hx_allocate(cells(job), sizeof(double))};
}

static bool tell_observers(const hx_tally *tally, hx_error *error)
{
    for (int n = 0; n < tally->observer_count; n++) {
        const hx_observer *observer = &tally->observers[n];
        if (observer->row && !observer->row(observer->context, tally->row, error))
            return false;
    }
    return true;
}

static bool tell(hx_tally *tally, hx_error *error)
{
    if (tally->job->restart && hx_job_members(tally->job) > 1)
        hx_put_doubles(&tally->kept, tally->row, (size_t)tally->job->column_count);
    return tell_observers(tally, error);
}

/* Fills the columns up to the time, and returns the rest. */
static double *start_row(const hx_tally *tally, int index)
{
    const hx_job *job = tally->job;
    uint64_t replicates = (uint64_t)job->replicates;
    double *next = tally->row;
    if (job->scan_values)
        *next++ = job->scan_values[job->finished_members / replicates];
    if (job->options->each)
        *next++ = (double)(job->finished_members % replicates + 1);
    *next++ = job->times[index];
    return next;
}

bool hx_tally_peek(hx_tally *tally, const hx_outcome *outcome, hx_error *error)
{
    const hx_job *job = tally->job;
    for (; !job->averaged && tally->rows_told < outcome->rows; tally->rows_told++) {
        memcpy(start_row(tally, tally->rows_told), hx_outcome_row(job, outcome, tally->rows_told),
               hx_job_width(job) * sizeof(double));
        if (!tell(tally, error))
            return false;
    }
    return true;
}

static bool tell_means(hx_tally *tally, hx_error *error)
{
    const hx_job *job = tally->job;
    double count = job->replicates;
    size_t cell = 0;
    for (int index = 0; index < job->time_count; index++) {
        double *next = start_row(tally, index);
        for (size_t n = 0; n < hx_job_width(job); n++, cell++) {
            double sum = tally->sums[cell],
                   variance = (tally->squares[cell] - sum * sum / count) / (count - 1);
            *next++ = tally->first[cell] + sum / count;
            *next++ = variance < 0 ? 0 : sqrt(variance);
        }
        if (!tell(tally, error))
            return false;
    }
    return true;
}

static bool average(hx_tally *tally, const double *table, hx_error *error)
{
    const hx_job *job = tally->job;
    int replicate = (int)(job->finished_members % (uint64_t)job->replicates);
    for (size_t n = 0, count = cells(job); n < count; n++) {
        if (replicate == 0) {
            tally->first[n] = table[n];
            tally->sums[n] = tally->squares[n] = 0;
        }
        double difference = table[n] == tally->first[n] ? 0 : table[n] - tally->first[n];
        tally->sums[n] += difference;
        tally->squares[n] += difference * difference;
    }
    return replicate + 1 < job->replicates || tell_means(tally, error);
}

static void warn(hx_tally *tally, const hx_notes *warnings)
{
    for (int n = 0; n < warnings->count; n++) {
        const char *text =
            tally->warnings.count < MOST_WARNINGS
                ? warnings->items[n].text
                : "more values of the scan have warnings; 'hexcyte check --set' shows those of one";
        hx_notes_warn(&tally->warnings, "%s", text);
        hx_notes_warn(tally->job->notes, "%s", text);
    }
}

bool hx_tally_add(hx_tally *tally, const hx_outcome *outcome, hx_error *error)
{
    hx_job *job = tally->job;
    if (!(job->averaged ? average(tally, outcome->table, error) : hx_tally_peek(tally, outcome, error)))
        return false;
    tally->rows_told = 0;
    tally->settled = tally->kept.length;
    double members = (double)++job->finished_members;
    for (int n = 0; n < job->tracked_count; n++) {
        hx_displacement *mean = &job->displacements[n];
        for (int axis = 0; axis < 3; axis++) {
            mean->square[axis] += (outcome->displacements[n].square[axis] - mean->square[axis]) / members;
            mean->mean[axis] += (outcome->displacements[n].mean[axis] - mean->mean[axis]) / members;
        }
    }
    if (job->keeps_final_values)
        memcpy(job->final_values, outcome->final_values, (size_t)job->model->symbol_count * sizeof(double));
    hx_effort_add(&job->effort, &outcome->effort);
    warn(tally, &outcome->warnings);
    return true;
}

void hx_tally_save(const hx_tally *tally, hx_buffer *record)
{
    const hx_job *job = tally->job;
    size_t summed = job->finished_members % (uint64_t)job->replicates ? cells(job) : 0;
    hx_put_block(record, tally->kept.bytes, tally->settled);
    hx_put_doubles(record, tally->first, summed);
    hx_put_doubles(record, tally->sums, summed);
    hx_put_doubles(record, tally->squares, summed);
    hx_effort_save(&job->effort, record);
    hx_displacements_save(job->displacements, job->tracked_count, record);
    hx_warnings_save(&tally->warnings, record);
}

void hx_tally_load(hx_tally *tally, hx_cursor *cursor)
{
    hx_job *job = tally->job;
    uint64_t tables = job->finished_members / (job->averaged ? (uint64_t)job->replicates : 1);
    size_t summed = job->finished_members % (uint64_t)job->replicates ? cells(job) : 0;
    hx_cursor rows = hx_take_block(cursor);
    cursor->overrun |=
        (double)rows.left != (double)tables * job->time_count * job->column_count * (double)sizeof(double);
    hx_buffer_add(&tally->kept, rows.bytes, rows.left);
    tally->settled = rows.left;
    hx_take_doubles(cursor, tally->first, summed);
    hx_take_doubles(cursor, tally->sums, summed);
    hx_take_doubles(cursor, tally->squares, summed);
    job->effort = hx_effort_load(cursor);
    hx_displacements_load(job->displacements, job->tracked_count, cursor);
    hx_notes saved = {0};
    hx_warnings_load(&saved, cursor);
    warn(tally, &saved);
    hx_notes_free(&saved);
}

bool hx_tally_replay(hx_tally *tally, hx_error *error)
{
    for (hx_cursor rows = hx_cursor_over(&tally->kept); rows.left;) {
        hx_take_doubles(&rows, tally->row, (size_t)tally->job->column_count);
        if (!tell_observers(tally, error))
            return false;
    }
    return true;
}

void hx_tally_free(hx_tally *tally)
{
    free(tally->row);
    free(tally->first);
    free(tally->sums);
    free(tally->squares);
    hx_buffer_free(&tally->kept);
    hx_notes_free(&tally->warnings);
}
